package config

import (
	"fmt"
	"math"

	"monthend/calc/index"
)

var grouping = oneOf(index.Groupings()...)

// weighting reads a bond index's [index.weighting] table.
func weighting(v value) (*index.Weighting, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	w := &index.Weighting{}
	required(t, "by", &w.By, grouping)
	switch {
	case !required(t, "method", &w.Method, oneOf(index.Capped, index.Targeted, index.Tilted)):
		t.asked = t.asked.with("cap").with("score")
	case w.Method == index.Capped:
		required(t, "cap", &w.Cap, number("above 0 and at most 100", func(n float64) bool { return n > 0 && n <= 100 }))
	default:
		required(t, "score", &w.Score, text)
	}
	return w, true
}

// riskWeighting reads a composite's [index.weighting] table.
func riskWeighting(v value) (*index.RiskWeighting, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	w := &index.RiskWeighting{Months: 36}
	required(t, "method", &w.Method, oneOf(index.InverseVolatility, index.EqualRisk, index.LeastVolatility))
	optional(t, "months", &w.Months, wholeBetween(3, 600))
	return w, true
}

func wholeBetween(least, most int) reader[int] {
	read := number(fmt.Sprintf("a whole number from %d to %d", least, most), func(n float64) bool {
		return n == math.Trunc(n) && n >= float64(least) && n <= float64(most)
	})
	return func(v value) (int, bool) {
		n, ok := read(v)
		return int(n), ok
	}
}
