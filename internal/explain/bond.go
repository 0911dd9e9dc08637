package explain

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/index"
	"monthend/internal/production"
)

func ofBond(t *production.Trace, id string) []Section {
	position, valued := t.Period.Closing.Find(id)
	if !valued {
		absent := Section{Title: id + ": " + string(index.InNeither)}
		absent.add("it was redeemed in an earlier month, or its terms start later")
		return []Section{absent, inputRows(t)}
	}
	start, end := t.Period.OpeningMark(position), &t.Period.Closing.Marks[position]
	c := index.Constituent{Flag: index.InNeither}
	if i := slices.IndexFunc(t.Constituents, func(c index.Constituent) bool { return c.ID == id }); i >= 0 {
		c = t.Constituents[i]
	}
	sections := []Section{standing(end, c), rules("Projected Universe", t.Result, t.Projected)}
	if start != nil && !c.Flag.InReturns() {
		sections = append(sections, rules("Returns Universe", t.Base, t.Returns))
	}
	if !end.PriceDate.IsZero() {
		sections = append(sections, valuation(t, start, end))
	}
	if end.Remarks&index.Generic != 0 {
		sections = append(sections, pools(t, end))
	}
	if c.Flag.InReturns() {
		sections = append(sections, bondReturn(start, end, c.Return))
	}
	sections = append(sections, bondOnCurves(t, start, end, c)...)
	if c.Flag != index.InNeither {
		sections = append(sections, weights(t.Result, c))
	}
	if len(t.Inputs) == 0 {
		return sections
	}
	return append(sections, inputRows(t))
}

func standing(m *index.Mark, c index.Constituent) Section {
	s := Section{Title: strings.TrimSpace(m.ID+" "+m.Name) + ": " + string(c.Flag)}
	s.add(map[index.Flag]string{
		index.InBoth:    "it is in this month's returns, and stays",
		index.Leaving:   "it is in this month's returns, and leaves at month-end: " + c.Reason,
		index.Joining:   "it is not in this month's returns, and joins at month-end: " + c.Reason,
		index.InNeither: "it is in neither universe",
	}[c.Flag])
	if m.Fault != "" {
		s.add("it cannot be valued: " + m.Fault)
	}
	return s
}

func rules(universe string, r *index.Result, checks []index.Check) Section {
	s := Section{Title: fmt.Sprintf("%s: the rules on %s", universe, r.Date)}
	for _, check := range checks {
		verdict := "FAILS"
		if check.Passed {
			verdict = "passes"
		}
		s.add(verdict, check.Rule, check.Finding)
	}
	return s
}

func valuation(t *production.Trace, start, end *index.Mark) Section {
	s := Section{Title: "Valuation, per 100 of par" + when(end.IndexRatio != 0, ", in real terms")}
	marks := []*index.Mark{end}
	if start != nil && !start.PriceDate.IsZero() {
		marks = []*index.Mark{start, end}
		s.add("", t.Base.Date.String(), t.Result.Date.String())
	}
	row := func(name string, cell func(*index.Mark) string) {
		cells := []string{name}
		for _, m := range marks {
			cells = append(cells, cell(m))
		}
		if strings.Join(cells[1:], "") != "" {
			s.add(cells...)
		}
	}
	row("identifier", func(m *index.Mark) string {
		if start == nil || start.ID == end.ID {
			return ""
		}
		return m.ID
	})
	row("settles", func(m *index.Mark) string { return m.Settlement.String() })
	row("clean price", func(m *index.Mark) string { return figure(m.Price) })
	row("price of", priceSource)
	row("side", func(m *index.Mark) string { return m.Side.String() })
	row("accrued", func(m *index.Mark) string { return figure(m.Accrued) })
	row("ex-dividend for", func(m *index.Mark) string { return m.Owed.String() })
	row("yield to worst", func(m *index.Mark) string { return percent(m.Yield) })
	row("worst date", func(m *index.Mark) string { return m.Worst.String() })
	row("yield to maturity", func(m *index.Mark) string { return percent(m.YieldToMaturity) })
	row("ISMA yield", func(m *index.Mark) string { return percent(m.ISMAYield) })
	row("current yield", func(m *index.Mark) string { return percent(m.CurrentYield) })
	row("Macaulay duration", func(m *index.Mark) string { return figure(m.Macaulay) })
	row("modified duration", func(m *index.Mark) string { return figure(m.Modified) })
	row("ISMA duration", func(m *index.Mark) string { return figure(m.ISMADuration) })
	row("convexity", func(m *index.Mark) string { return when(m.Remarks&index.NoConvexity == 0, figure(m.Convexity)) })
	row("DV01", func(m *index.Mark) string { return figure(m.DV01) })
	row("average life", func(m *index.Mark) string { return figure(m.AverageLife) })
	kindRows(row)
	row("index rating", func(m *index.Mark) string {
		if t.Result.Definition.DBRS {
			return m.RatingDBRS.String()
		}
		return m.Rating.String()
	})
	row("rating is the", func(m *index.Mark) string { return string(m.RatingSource) })
	row("amount", func(m *index.Mark) string { return money(m.Amount) })
	row("from the vendor", func(m *index.Mark) string { return m.Vendor.String() })
	return s
}

func priceSource(m *index.Mark) string {
	switch {
	case !m.Redeemed.IsZero():
		return "redemption on " + m.Redeemed.String()
	case m.Stale:
		return m.PriceDate.String() + " (stale)"
	}
	return m.PriceDate.String()
}

func weights(r *index.Result, c index.Constituent) Section {
	s := Section{Title: "Weights, by market value in " + string(r.Definition.Currency)}
	if c.Flag.InReturns() {
		s.add("returns", fmt.Sprintf("%s / %s = %s, on par of %s %s",
			money(c.OpeningValue), money(r.Turnover.OpeningValue), percent(c.ReturnsWeight), c.Currency, money(c.OpeningAmount)))
	}
	if c.Flag.InProjected() {
		s.add("projected", fmt.Sprintf("%s / %s = %s, on par of %s %s",
			money(c.MarketValue), money(r.Statistics.MarketValue), percent(c.ProjectedWeight), c.Currency, money(c.IndexAmount)))
	}
	if w := r.Definition.Weighting; w != nil && c.Flag.InProjected() {
		s.add("scale", fmt.Sprintf("that par is its own times %s, the %s scale of %s %s", figure(c.Scale), w.Method, w.By, w.By.Of(&c.Description)))
	}
	return s
}

func inputRows(t *production.Trace) Section {
	s := Section{Title: "Inputs"}
	for _, row := range t.Inputs {
		var stated []string
		for i, column := range row.Kind.Columns {
			if text := row.Cells[i].String; text != "" && column.Name != "id" {
				stated = append(stated, column.Name+"="+text)
			}
		}
		s.add(row.Kind.Name, strings.Join(stated, " "))
		s.add("", fmt.Sprintf("  from %s, row %d; batch %d, loaded by %s on %s",
			row.FileName, row.Line, row.Batch, row.Loaded.Actor, row.Loaded.At.Format("2006-01-02")))
	}
	return s
}
