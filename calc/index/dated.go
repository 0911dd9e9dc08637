package index

import (
	"slices"

	"monthend/calc/dates"
)

// Reweighting replaces an index's weighting in the Projected Universe from a month on. Nil is market value.
type Reweighting struct {
	From      dates.Month `json:"from"`
	Weighting *Weighting  `json:"weighting,omitempty"`
}

// PartChange sets a part's weight, in percent, at the end of a month. At zero it is no longer a part.
type PartChange struct {
	From   dates.Month `json:"from"`
	Weight float64     `json:"weight"`
}

// AsOf returns the definition that a month's results are stored with. It has no trace of the changes that take
// effect later, so that announcing one does not alter earlier results. It serves that month only.
func (d *Definition) AsOf(month dates.Month) *Definition {
	if d.Currencies != nil {
		then := *d
		then.Currencies = d.Currencies.AsOf(month)
		return &then
	}
	later := func(r Rules) bool { return !r.From.IsZero() && r.From.Month() > month }
	if len(d.Parts) == 0 && d.Reweightings == nil && !slices.ContainsFunc(d.Rules, later) {
		return d
	}
	then := *d
	then.Rules, then.Parts, then.Reweightings = slices.DeleteFunc(slices.Clone(d.Rules), later), d.PartsIn(month), nil
	for i := range then.Parts {
		then.Parts[i].Definition = *then.Parts[i].Definition.AsOf(month)
	}
	for _, change := range d.Reweightings {
		if change.From <= month {
			then.Weighting = change.Weighting
		}
	}
	return &then
}

// PartsIn returns the parts that an index holds in a month or takes on at its end, each with that month's weight
// and no change but that month's.
func (d *Definition) PartsIn(month dates.Month) (parts []PartDefinition) {
	for _, part := range d.Parts {
		changes := part.Changes
		part.Changes = nil
		for _, change := range changes {
			if change.From < month {
				part.Weight = change.Weight
			} else if change.From == month {
				part.Changes = []PartChange{change}
			}
		}
		if changes == nil || part.Weight > 0 || part.next() > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

// next returns the weight after the month's end, of a part that PartsIn gave.
func (p *PartDefinition) next() float64 {
	if len(p.Changes) > 0 {
		return p.Changes[0].Weight
	}
	return p.Weight
}

// startFrom gives a composite's parts the weights that the previous month-end announced, which differ from the
// definition's only if that was edited after the month-end was published. It cannot if the edit removed a part.
func startFrom(announced, parts []Part) {
	weights := make([]float64, len(parts))
	for _, was := range announced {
		if at := slices.IndexFunc(parts, func(p Part) bool { return p.Index == was.Index }); at >= 0 {
			weights[at] = was.Next
		} else if was.Next > 0 {
			return
		}
	}
	for i := range parts {
		parts[i].Weight = weights[i]
	}
}
