package explain

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"monthend/calc/index"
	"monthend/internal/production"
)

func ofIndex(t *production.Trace) []Section {
	if t.Result.Currencies != nil {
		return ofCurrencies(t)
	}
	if t.Result.Definition.Type != index.Bonds {
		return append(ofOther(t), construction(t)...)
	}
	sections, inMeasure := []Section{universes(t)}, ", measure: "+string(t.Result.Definition.Duration)
	if t.Result.Scales != nil {
		sections = append(sections, scales(t))
	}
	if t.Base != nil {
		sections = append(sections, localReturn(t.Result))
		for _, s := range t.Result.Returns {
			sections = append(sections, seriesReturn(t, s))
		}
		sections = append(sections, contributors(t), extension("Duration extension"+inMeasure, t.Result.Extension), turnover(t))
	}
	if f := t.Result.Forecast; f != nil {
		sections = append(sections, extension("Forecast extension for "+f.MonthEnd.String()+", at unchanged yields"+inMeasure, f.Extension))
	}
	sections = append(sections, indexOnCurves(t)...)
	return append(append(sections, hedges(t.Result)), construction(t)...)
}

func universes(t *production.Trace) Section {
	r, s := t.Result, Section{Title: "Universes"}
	if t.Base != nil {
		s.add("returns", fmt.Sprintf("%d bonds worth %s %s on %s",
			t.Base.Statistics.Count, r.Definition.Currency, money(r.Turnover.OpeningValue), t.Base.Date))
	}
	s.add("projected", fmt.Sprintf("%d bonds worth %s %s today", r.Statistics.Count, r.Definition.Currency, money(r.Statistics.MarketValue)))
	if r.Drifting {
		s.add("", "this month ends with no rebalance: the index keeps the bonds and amounts that it has")
	}
	return s
}

func localReturn(r *index.Result) Section {
	s := Section{Title: "Local return, month to date: each currency's bonds, weighted by their value on " + r.Opened.String()}
	s.add("currency", "weight", "price", "coupon", "paydown", "local")
	var all index.Exposure
	for _, e := range r.Exposures {
		s.add(string(e.Currency), percent(e.Weight), percent(e.Price), percent(e.Coupon), percent(e.Paydown), percent(e.Local()))
		all.Price += e.Weight / 100 * e.Price
		all.Coupon += e.Weight / 100 * e.Coupon
		all.Paydown += e.Weight / 100 * e.Paydown
	}
	s.add("all", "", percent(all.Price), percent(all.Coupon), percent(all.Paydown), percent(all.Local()))
	return s
}

func seriesReturn(t *production.Trace, series index.SeriesReturn) Section {
	s := Section{Title: "Series " + string(series.Series)}
	for _, leg := range t.Legs[series.Series] {
		if series.Series.IsNet() {
			s.add(string(leg.Currency)+" tax", fmt.Sprintf("coupon %s - withheld %s = %s", percent(leg.Coupon+leg.Tax), percent(leg.Tax), percent(leg.Coupon)))
		}
		if series.Series.Currency() == "" || leg.Currency == series.Series.Currency() {
			continue
		}
		s.add(string(leg.Currency)+" spot", fmt.Sprintf("(1 + %s) x (%s / %s - 1) = %s, at weight %s",
			percent(leg.Local()), rate(leg.Rate), rate(leg.OpeningRate), percent(leg.Unhedged), percent(leg.Weight)))
		if leg.Forward != 0 {
			s.add(string(leg.Currency)+" hedge", fmt.Sprintf("%g x %s x (%s - %s) / %s = %s (%s; forward dealt at %s)",
				series.Series.HedgedShare(), figure(leg.HedgeRatio), rate(leg.Sold), rate(leg.Bought), rate(leg.OpeningRate),
				percent(leg.Hedge), t.Result.Definition.HedgeMethod, rate(leg.Forward)))
		}
	}
	month := series.MonthToDate
	start, _ := t.Base.Series(series.Series)
	s.add("total", fmt.Sprintf("price %s + coupon %s + paydown %s + currency %s = %s",
		percent(month.Price), percent(month.Coupon), percent(month.Paydown), percent(month.Currency), percent(month.Total)))
	if t.Result.MonthEnd && series.Series.HedgedShare() > 0 {
		s.add("currency", fmt.Sprintf("expected %s + residual %s", percent(series.Expected), percent(month.Currency-series.Expected)))
	}
	if series.CleanLevel != 0 {
		s.add("clean price level", priceLevel(start.CleanLevel, series.CleanLevel))
		s.add("gross price level", priceLevel(start.GrossLevel, series.GrossLevel))
	}
	s.add("level", fmt.Sprintf("%s x (1 + %s) = %s", figure(start.Level), percent(month.Total), figure(series.Level)))
	return s
}

func priceLevel(from, to float64) string {
	return fmt.Sprintf("%s x (1 + %s) = %s", figure(from), percent((to/from-1)*100), figure(to))
}

// scales shows how a weighting moved the heaviest groups.
func scales(t *production.Trace) Section {
	const shown = 20
	w := t.Result.Definition.Weighting
	weights := map[string]float64{}
	for i := range t.Constituents {
		if c := &t.Constituents[i]; c.Flag.InProjected() {
			weights[w.By.Of(&c.Description)] += c.ProjectedWeight
		}
	}
	groups := slices.SortedFunc(maps.Keys(weights), func(a, b string) int {
		return cmp.Or(cmp.Compare(math.Round(weights[b]*1e9), math.Round(weights[a]*1e9)), cmp.Compare(a, b))
	})
	s := Section{Title: fmt.Sprintf("Weighting: %s by %s, the %d heaviest of %d", w.Method, w.By, min(shown, len(groups)), len(groups))}
	s.add(string(w.By), "market weight", "x scale", "= weight", w.Score)
	for _, group := range groups[:min(shown, len(groups))] {
		market, score := "", ""
		if scale := t.Result.Scales[group]; scale != 0 && !t.Result.Drifting {
			market = percent(weights[group] / scale)
		}
		if value, ok := t.Period.Closing.Scores[w.Score][group]; ok {
			score = rate(value)
		}
		s.add(group, market, figure(t.Result.Scales[group]), percent(weights[group]), score)
	}
	return s
}

func contributors(t *production.Trace) Section {
	const shown = 5
	contribution := func(c index.Constituent) float64 { return c.ReturnsWeight / 100 * c.Return.Local() }
	held := slices.DeleteFunc(slices.Clone(t.Constituents), func(c index.Constituent) bool { return !c.Flag.InReturns() })
	slices.SortStableFunc(held, func(a, b index.Constituent) int {
		return cmp.Compare(math.Abs(contribution(b)), math.Abs(contribution(a)))
	})
	s := Section{Title: "Largest contributions to the local return (--id explains one bond)"}
	for _, c := range held[:min(shown, len(held))] {
		s.add(c.ID, fmt.Sprintf("%s x %s = %s", percent(c.ReturnsWeight), percent(c.Return.Local()), percent(contribution(c))), c.Name)
	}
	return s
}

func extension(title string, e index.Extension) Section {
	s := Section{Title: title + " (years)"}
	s.add("returns duration", "", figure(e.ReturnsDuration))
	reached := e.ReturnsDuration
	step := func(name string, change float64) {
		reached += change
		s.add(name, figure(change), figure(reached))
	}
	step("remove the cash", e.Cash)
	step("remove the drops", e.Drops)
	step("move to today's amounts", e.Amounts)
	step("add the additions", e.Additions)
	s.add("extension, and projected duration", figure(e.Total), figure(e.ProjectedDuration))
	return s
}

func turnover(t *production.Trace) Section {
	const shown = 20
	v := t.Result.Turnover
	s := Section{Title: fmt.Sprintf("Turnover: (drops %s + additions %s) / %s = %s",
		money(v.Drops), money(v.Additions), money(v.OpeningValue), percent(v.Percent))}
	for _, c := range t.Constituents {
		switch {
		case len(s.Rows) == shown:
		case c.Flag == index.Leaving:
			s.add("drop", c.ID, money(c.OpeningValue), c.Reason)
		case c.Flag == index.Joining:
			s.add("add", c.ID, money(c.MarketValue), c.Reason)
		}
	}
	if more := v.DropCount + v.AdditionCount - len(s.Rows); more > 0 {
		s.add(fmt.Sprintf("and %d more: `monthend show changes` lists them all", more))
	}
	return s
}

func hedges(r *index.Result) Section {
	s := Section{Title: "Hedge market values: the Projected Universe's value x its mean hedge ratio"}
	for _, h := range r.Hedges {
		if h.MarketValue != 0 { // a weighting can leave a currency with none
			s.add(string(h.Currency), fmt.Sprintf("%s x %s = %s", money(h.MarketValue), figure(h.HedgeValue/h.MarketValue), money(h.HedgeValue)))
		}
	}
	return s
}
