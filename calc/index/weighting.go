package index

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/fx"
)

// Weighting scales the amounts of groups of bonds, and leaves the index's market value as it was.
type Weighting struct {
	Method WeightMethod `json:"method"`
	By     Grouping     `json:"by"`
	Cap    float64      `json:"cap,omitempty"` // percent
	Score  string       `json:"score,omitempty"`
}

// WeightMethod is a way to set groups' weights.
type WeightMethod string

// The methods.
const (
	Capped   WeightMethod = "cap"    // market value, with no group above the cap
	Targeted WeightMethod = "target" // in proportion to the score
	Tilted   WeightMethod = "tilt"   // in proportion to market value times the score
)

// scales returns each group's scale, which takes its market weight to the one that the weighting wants.
func (k *desk) scales(f *portfolio) (map[string]float64, error) {
	w, s := f.result.Definition.Weighting, f.period.closing
	groups, err := s.groups(w.By, f.projected.members)
	if err != nil || len(groups) == 0 {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(groups))
	market := make([]float64, len(names))
	for g, name := range names {
		for _, i := range groups[name] {
			market[g] += f.lines.bonds[i].value * k.spot(fx.Pair{Base: s.marks[i].Currency, Quote: f.result.Definition.Currency})
		}
	}
	normalise(market)
	wanted, err := w.weights(names, market, s.valuation)
	if err != nil {
		return nil, err
	}
	scales := make(map[string]float64, len(names))
	for g, name := range names {
		scales[name] = ratio(wanted[g], market[g])
	}
	return scales, nil
}

func (w *Weighting) weights(names []string, market []float64, v *Valuation) ([]float64, error) {
	if w.Method == Capped {
		if float64(len(names))*w.Cap < 100-1e-9 {
			return nil, fmt.Errorf("a cap of %g%% by %s cannot be met: there are only %d, which reach %g%%", w.Cap, w.By, len(names), float64(len(names))*w.Cap)
		}
		return capWeights(market, w.Cap/100), nil
	}
	scores, err := v.score(w.Score, slices.Clone(names))
	if err != nil {
		return nil, err
	}
	wanted := make([]float64, len(names))
	for g, name := range names {
		if wanted[g] = scores[name]; wanted[g] < 0 {
			return nil, fmt.Errorf("the score %q is %g for %s, and a weight cannot be negative", w.Score, wanted[g], name)
		}
		if w.Method == Tilted {
			wanted[g] *= market[g]
		}
	}
	if normalise(wanted) == 0 {
		return nil, fmt.Errorf("the score %q is zero for every %s in the index", w.Score, w.By)
	}
	return wanted, nil
}

// capWeights cuts weights to the limit, shares the excess pro rata, and repeats until none is over.
func capWeights(market []float64, limit float64) []float64 {
	weights, capped := slices.Clone(market), make([]bool, len(market))
	for again := true; again; {
		again = false
		left, free := 1.0, 0.0
		for g := range weights {
			if !capped[g] && weights[g] > limit {
				capped[g], again = true, true
			}
			if capped[g] {
				left -= limit
			} else {
				free += market[g]
			}
		}
		for g := range weights {
			if weights[g] = limit; !capped[g] {
				weights[g] = ratio(market[g], free) * left
			}
		}
	}
	return weights
}

// normalise scales values to sum to one, and returns what they summed to.
func normalise(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	for i := range values {
		values[i] = ratio(values[i], total)
	}
	return total
}
