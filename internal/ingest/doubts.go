package ingest

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"monthend/db"
)

// doubts counts the values that are allowed, but look as if they are in the wrong unit.
type doubts struct {
	kind  *db.Kind
	tests []*doubt
	spots spotRates
	rates []*doubt // one for each pair and suspicion
}

type doubt struct {
	column  string
	place   int
	suspect func(size float64) bool
	// everyValue is set where some real values look the same, so that only a whole column is a sign.
	everyValue bool
	advice     string

	values, suspects int64 // not counting zeros
	firstLine        int
	firstValue       string
}

func (l *loader) newDoubts(ctx context.Context, layout *layout) (*doubts, error) {
	d := &doubts{kind: layout.Kind}
	fields := layout.allFields()
	for place := range layout.Kind.Columns {
		c := &layout.Kind.Columns[place]
		if !slices.ContainsFunc(fields, func(f *field) bool { return f.place == place }) {
			continue
		}
		add := func(everyValue bool, suspect func(float64) bool, advice string) {
			d.tests = append(d.tests, &doubt{column: c.Name, place: place, suspect: suspect, everyValue: everyValue, advice: advice})
		}
		switch measure := measureOf(layout.Kind, c); {
		case c.Type == db.Price:
			add(true, func(x float64) bool { return x < 2 }, "a fraction of par, where a price is per 100")
			add(false, func(x float64) bool { return x >= 1000 }, "a value in money, where a price is per 100")
		case measure == money:
			add(true, func(x float64) bool { return x < 1e6 }, "thousands or millions, where an amount is in whole units")
			add(false, func(x float64) bool { return x >= 3e14 }, "whole units that have been scaled again")
		case c.Name == "coupon":
			add(false, func(x float64) bool { return x < 0.1 }, "a fraction, where 4.5 means 4.5%")
			add(false, func(x float64) bool { return x >= 50 }, "basis points, where 4.5 means 4.5%")
		case c.Name == "margin":
			add(false, func(x float64) bool { return x >= 15 }, "basis points, where 0.35 means 35bp")
		case c.Name == "oas":
			add(false, func(x float64) bool { return x >= 50 }, "basis points, where 0.35 means 35bp")
		case c.Name == "volatility":
			add(false, func(x float64) bool { return x < 1 }, "a fraction, where 15 means 15%")
			add(true, func(x float64) bool { return x >= 100 }, "basis points, where 15 means 15% of the rate")
		case c.Name == "factor":
			add(false, func(x float64) bool { return x >= 10 }, "a percentage, where 1 means the whole")
		case measure == percent && c.Name != "percent": // a sinking fund may redeem any share
			add(true, func(x float64) bool { return x < 0.1 }, "a fraction, where 4.5 means 4.5%")
			add(true, func(x float64) bool { return x >= 100 }, "basis points, where 4.5 means 4.5%")
		}
	}
	if layout.Kind != db.FX {
		return d, nil
	}
	var err error
	if l.spots == nil {
		l.spots = spotRates{}
		err = l.staging.LatestSpots(ctx, func(pair string, date db.Day, rate string) { l.spots[pair] = spotRate{date.Date, size(rate)} })
	}
	d.spots = l.spots
	return d, err
}

// size returns a canonical number without its sign; 0 for none.
func size(number string) float64 {
	x, _ := strconv.ParseFloat(number, 64)
	return math.Abs(x)
}

func (d *doubts) weigh(row db.Row) {
	for _, t := range d.tests {
		if text := row.Cells[t.place].String; text != "" {
			if x := size(text); x != 0 {
				if t.values++; t.suspect(x) {
					t.count(row.Line, text)
				}
			}
		}
	}
	if d.kind != db.FX {
		return
	}
	f := fields{db.FX, row.Cells}
	advice := d.spots.judge(f.text("pair"), f.text("tenor") == "SPOT", spotRate{f.date("date"), size(f.text("rate"))})
	if advice == "" {
		return
	}
	i := slices.IndexFunc(d.rates, func(t *doubt) bool { return t.advice == advice })
	if i < 0 {
		i, d.rates = len(d.rates), append(d.rates, &doubt{column: "rate", advice: advice})
	}
	d.rates[i].count(row.Line, f.text("rate"))
}

func (t *doubt) count(line int, value string) {
	if t.suspects++; t.suspects == 1 {
		t.firstLine, t.firstValue = line, value
	}
}

func (d *doubts) warnings() []string {
	var warnings []string
	for _, t := range slices.Concat(d.tests, d.rates) {
		if t.suspects == 0 || t.everyValue && t.suspects < t.values {
			continue
		}
		others := ""
		if t.suspects > 1 {
			others = fmt.Sprintf(" (and %d more)", t.suspects-1)
		}
		warnings = append(warnings, fmt.Sprintf("row %d: the %s %s%s looks like %s", t.firstLine, t.column, t.firstValue, others, t.advice))
	}
	return warnings
}
