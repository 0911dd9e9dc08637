package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/reports/document"
)

func (e *Edition) notes() document.Section {
	s := document.Section{ID: "notes", Title: "Notes", Facts: []document.Facts{e.about(), e.withCurrencyMethods(e.methods())}}
	tables := []*Table{definitionsTable(e.Indices), stalePricesTable(e.Indices), flaggedRatesTable(e.Indices), inputsTable(e.Inputs)}
	for _, t := range append(tables, provisionalTables(e.Indices)...) {
		s.Sheets = append(s.Sheets, document.Sheet{Name: t.Title, Table: t})
		s.Views = append(s.Views, firstRows(t.Compact(), pageListRows))
	}
	return s
}

func timestamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02 15:04:05 UTC")
}

func (e *Edition) about() document.Facts {
	facts := []document.Fact{
		{Label: "Publication", Text: e.ID},
		{Label: "Period", Text: e.periodInWords()},
		{Label: "Status", Text: statusWords[e.Status]},
		{Label: "Version", Text: strconv.Itoa(e.Version)},
		{Label: "Published", Text: timestamp(e.PublishedAt)},
		{Label: "Program", Text: e.Program},
		{Label: "Inputs", Text: fmt.Sprintf("As known at batch %d", e.Batch)},
		{Label: "Audit log head", Text: e.AuditHead},
		{Label: "Coverage", Text: e.coverage()},
	}
	return document.Facts{Title: "This edition", Items: slices.DeleteFunc(facts, func(f document.Fact) bool { return f.Text == "" })}
}

func (e *Edition) coverage() string {
	if len(e.Indices) <= profiledIndices {
		return ""
	}
	return fmt.Sprintf("The first %d of %s indices have charts and a profile. The others are only tabled: the workbook and the CSV files hold every one.",
		profiledIndices, document.Grouped(float64(len(e.Indices)), 0))
}

func (e *Edition) methods() document.Facts {
	facts := document.Facts{Title: "Methods"}
	add := func(applies bool, label, text string) {
		if applies {
			facts.Items = append(facts.Items, document.Fact{Label: label, Text: text})
		}
	}
	add(true, "Universes", "The Returns Universe is fixed on the previous month-end and earns the month's return. "+
		"The Projected Universe is what is eligible on the day; on a month-end it becomes the next Returns Universe.")
	add(true, "Settlement", "The next calendar day; on an index's month-end, the first of the next month. US agency MBS settle a day earlier.")
	add(e.has(Returns), "Returns", "Weighted by market value on the previous month-end. Cash earns nothing until it is reinvested at month-end. "+
		"A local series has no currency return; a hedged one sells one-month forwards on each month-end. Longer periods are ratios of levels.")
	add(true, "Yield and duration", "To the worst of the call dates and maturity, with yields compounded twice a year. "+
		"Modified duration divides Macaulay's by one plus half the yield; ISMA duration, by one plus the annual yield. Each index's measure is listed below. "+
		"A linker's price, yield and duration are real, a floater's duration is to its next reset, and MBS, ABS and CMBS have a vendor's analytics.")
	e.curveMethods(add)
	add(e.has(Statistics), "Ratings", "The median of three agencies, the worse of two, or the only one, in Moody's notation. Scores run from 2 (Aaa) to 24 (not rated).")
	add(e.has(Duration), "Extension", "Projected duration less returns duration, in four steps: "+
		"remove the month's cash, remove the drops, move the rest to today's amounts, and add the additions.")
	add(e.has(Turnover), "Turnover", "Drops at their value on the previous month-end plus additions at today's, over the index's value on the previous month-end. A year is the sum of its months.")
	add(e.has(Hedges), "Hedges", "Market value times the hedge ratio: one month's growth at each bond's yield, or 1 under the current-value method.")
	add(e.has(Returns), "Risk", "Volatility and the Sharpe ratio are annualised from the last 36 monthly returns, or from at least 12. "+
		"The Sharpe ratio is over one-month deposits in the series' currency, where their rates are loaded.")
	add(slices.ContainsFunc(e.Indices, func(f IndexFigures) bool { return f.Definition.LocalSettlement }), "Local settlement",
		"Such an index is calculated every calendar day, and each bond settles by its own market's lag.")
	add(e.forecasts(), "Forecast", "Both universes are rolled to month-end settlement at unchanged yields and exchange rates, with the coupons, calls and new issues known so far.")
	add(true, "Rounding", "Figures are calculated unrounded and published half away from zero, so parts can differ from their total in the last place. An empty cell is a figure that does not exist.")
	return facts
}

func definitionsTable(figures []IndexFigures) *Table {
	table := Table{Name: "indices", Title: "Dates and settings"}
	return tabulateIndices(table, figures, func(f *IndexFigures) []field {
		d := &f.Definition
		calendars := make([]string, len(d.Calendars))
		for i, calendar := range d.Calendars {
			calendars[i] = string(calendar)
		}
		if d.LocalSettlement {
			calendars = []string{"every day"}
		}
		return []field{
			date("settlement", "Settlement", f.Settlement).when(!d.LocalSettlement && !f.ofCurrencies()),
			date("opened", "Previous month-end", f.Opened).when(f.Opened.Month() != f.Date.Month()),
			date("inception", "Inception", d.Inception),
			indexCurrency(f),
			text("calendar", "Calendar", strings.Join(calendars, ", ")),
			durationMeasure(f),
			text("hedge_method", "Hedge method", d.HedgeMethod),
			yesNo("float_adjusted", "Float adjusted", d.FloatAdjusted).when(f.holdsBonds()),
			text("construction", "Construction", construction(d)).sparse(),
			text("parent", "Parent", d.Parent).sparse(),
		}
	})
}

// construction says how an index differs from one that is weighted by market value and rebalanced monthly.
func construction(d *index.Definition) string {
	var words []string
	say := func(applies bool, format string, args ...any) {
		if applies {
			words = append(words, fmt.Sprintf(format, args...))
		}
	}
	w, risk := orZero(d.Weighting), orZero(d.Risk)
	say(d.Type != index.Bonds, "%s", d.Type)
	words = append(words, currencyConstruction(d)...)
	say(d.OfSeries != "" && len(d.Parts) > 0, "holds %s of %s", d.OfSeries, strings.Join(d.Dependencies()[:min(1, len(d.Parts))], ""))
	say(d.Type == index.DurationHedged, "%g%% of the duration", d.HedgePercent)
	say(d.Risk != nil, "%s weights over %d months", risk.Method, risk.Months)
	say(w.Method == index.Capped, "each %s capped at %g%%", w.By, w.Cap)
	say(w.Score != "", "%s weights by %s, on the score %s", w.Method, w.By, w.Score)
	say(len(d.Rebalance) > 0, "rebalanced in %s", strings.Join(strings.Fields(strings.Trim(fmt.Sprint(d.Rebalance), "[]")), ", "))
	say(d.LocalSettlement, "local settlement")
	say(d.DBRS, "DBRS ratings count")
	return strings.Join(words, "; ")
}

func stalePricesTable(figures []IndexFigures) *Table {
	type stalePrice struct {
		id, name   string
		day, dated dates.Date
	}
	var prices []stalePrice
	for i := range figures {
		for j := range figures[i].Constituents {
			if c := &figures[i].Constituents[j]; c.Stale && c.Flag != index.InNeither {
				prices = append(prices, stalePrice{c.ID, c.Name, figures[i].Date, c.PriceDate})
			}
		}
	}
	slices.SortFunc(prices, func(a, b stalePrice) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.day, b.day)) })
	table := Table{
		Name: "stale_prices", Title: "Stale prices",
		Note: "Carried forward although the bond's market was open.", IfEmpty: "No price is stale.",
	}
	return tabulateList(table, slices.Compact(prices), func(p *stalePrice) []field {
		return []field{
			text("id", "Security", p.id).key(),
			date("date", "Needed for", p.day).key(),
			date("price_date", "Price date", p.dated),
			count("age", "Days old", p.day.Sub(p.dated)),
			text("name", "Name", p.name).sparse(),
		}
	})
}

func flaggedRatesTable(figures []IndexFigures) *Table {
	var rates []index.UsedRate
	for i := range figures {
		rates = append(rates, figures[i].Rates...)
	}
	slices.SortFunc(rates, func(a, b index.UsedRate) int {
		return cmp.Or(cmp.Compare(a.Base, b.Base), cmp.Compare(a.Quote, b.Quote), cmp.Compare(a.Tenor, b.Tenor),
			cmp.Compare(a.For, b.For), cmp.Compare(a.Rate, b.Rate))
	})
	table := Table{
		Name: "rates", Title: "Derived forwards and stale exchange rates",
		Note:    "A derived forward comes from spot and the two currencies' deposit rates, over the days between an index's month-ends.",
		IfEmpty: "No forward was derived, and no rate is stale.",
	}
	return tabulateList(table, slices.Compact(rates), func(r *index.UsedRate) []field {
		return []field{
			text("pair", "Pair", r.Base+r.Quote).key(),
			text("tenor", "Tenor", r.Tenor).key(),
			date("date", "Needed for", r.For).key(),
			number("rate", "Rate", asRate, r.Rate).key(), // indices with different month-ends derive different forwards
			date("input_date", "Oldest input", r.Dated),
			yesNo("derived", "Derived", r.Derived),
			yesNo("stale", "Stale", r.Dated < r.For),
		}
	})
}

func inputsTable(inputs []InputFile) *Table {
	table := Table{Name: "inputs", Title: "Input files", IfEmpty: "No input file is recorded."}
	return tabulateList(table, inputs, func(in *InputFile) []field {
		return []field{
			text("file", "File", in.Name).key(),
			count("batch", "Batch", int(in.Batch)).key(),
			date("loaded", "Loaded on", dates.Of(in.LoadedAt.UTC())),
			text("loaded_at", "At (UTC)", in.LoadedAt.UTC().Format(time.TimeOnly)),
			text("sha256", "SHA-256", in.SHA256),
		}
	})
}
