package index

import (
	"fmt"
	"math"
	"slices"
)

// RiskWeighting sets a composite's weights from its parts' trailing monthly returns. Until it has seen
// that many months, the definition's weights hold.
type RiskWeighting struct {
	Method RiskMethod `json:"method"`
	Months int        `json:"months"`
}

// RiskMethod is a way to turn risk into weights. None gives a negative weight.
type RiskMethod string

// The methods.
const (
	InverseVolatility RiskMethod = "inverse-volatility"
	EqualRisk         RiskMethod = "equal-risk"
	LeastVolatility   RiskMethod = "least-volatility"
)

// reweight adds the month's returns to the parts' records, and sets their next weights.
func (w *RiskWeighting) reweight(parts []Part) error {
	for i := range parts {
		trailing := append(slices.Clip(parts[i].Trailing), parts[i].Returns[0].Total)
		parts[i].Trailing = trailing[max(0, len(trailing)-w.Months):]
	}
	if len(parts[0].Trailing) < w.Months {
		return nil
	}
	risk := make([][]float64, len(parts))
	for i := range parts {
		for j := range parts {
			risk[i] = append(risk[i], covariance(parts[i].Trailing, parts[j].Trailing))
		}
		if risk[i][i] == 0 {
			return fmt.Errorf("its part %s has had no volatility for %d months, so it has no risk weight", parts[i].Index, w.Months)
		}
	}
	weights, settled := w.Method.solve(risk)
	if !settled {
		return fmt.Errorf("no %s weights exist: over the last %d months its parts offset each other exactly", w.Method, w.Months)
	}
	for i := range parts {
		parts[i].Next = weights[i] * 100
	}
	return nil
}

// solve returns weights that sum to one. Both harder problems are convex once the weights' sum is left free,
// so solving for one weight at a time converges.
func (m RiskMethod) solve(risk [][]float64) (weights []float64, settled bool) {
	const mostRounds, tolerance = 1_000_000, 1e-14
	weights = make([]float64, len(risk))
	for i := range risk {
		weights[i] = 1 / math.Sqrt(risk[i][i])
	}
	settled = m == InverseVolatility
	for round := 0; !settled && round < mostRounds; round++ {
		var moved, total float64
		for i, row := range risk {
			var others float64
			for j, weight := range weights {
				if j != i {
					others += row[j] * weight
				}
			}
			next := max(0, (1-others)/row[i]) // minimises w'Cw/2 - sum(w)
			if m == EqualRisk {               // minimises w'Cw/2 - sum(log w)
				next = (math.Sqrt(others*others+4*row[i]) - others) / (2 * row[i])
			}
			moved, total, weights[i] = moved+math.Abs(next-weights[i]), total+next, next
		}
		settled = moved <= tolerance*total
	}
	normalise(weights)
	return weights, settled
}

// covariance is that of a sample.
func covariance(a, b []float64) (sum float64) {
	meanA, meanB := mean(a), mean(b)
	for i := range a {
		sum += (a[i] - meanA) * (b[i] - meanB)
	}
	return sum / float64(len(a)-1)
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// addRisk works out a series' volatility and Sharpe ratio from its latest whole months.
func (r *Record) addRisk(p *Performance) {
	const fewest, most = 12, 36
	var returns, excess []float64
	add := func(month *Result) {
		if s, ok := month.Series(p.Series); ok && month.MonthEnd && !month.Opened.IsZero() && month.Opened.Month() < month.Date.Month() && len(returns) < most {
			if returns = append(returns, s.MonthToDate.Total); s.Cash != nil {
				excess = append(excess, s.MonthToDate.Total-*s.Cash)
			}
		}
	}
	add(&r.Result)
	for i := len(r.History) - 1; i >= 0; i-- {
		add(r.History[i])
	}
	if len(returns) < fewest {
		return
	}
	p.RiskMonths, p.Volatility = len(returns), new(math.Sqrt(12*covariance(returns, returns)))
	if len(excess) == len(returns) && *p.Volatility > 0 {
		p.Sharpe = new(12 * mean(excess) / math.Sqrt(12*covariance(excess, excess)))
	}
}
