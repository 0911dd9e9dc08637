package reports

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/reports/document"
)

// What is drawn or put on the page. The workbook's tables and the CSV files have no such limits.
const (
	chartedSeries   = 8 // as many as the palette has colours
	profiledIndices = 50
	pageRows        = 500
	pageListRows    = 60 // of a list of bonds or rates
)

func (e *Edition) has(report Report) bool {
	return slices.Contains(e.Reports, report) && e.suits(report)
}

// compose builds the document from the edition's tables, which are keyed by name.
func (e *Edition) compose(tables map[string]*Table, formats []Format) (*document.Document, error) {
	marks := e.markChanges(tables)
	sections := e.reportSections(tables)
	if e.listsRestatements() {
		sections = append(sections, e.restatementsSection())
	}
	notes := e.notes()
	// Charts and views take their figures from these tables or from the results, unchecked.
	for _, section := range append([]document.Section{notes}, sections...) {
		for _, sheet := range section.Sheets {
			if err := sheet.Table.Check(); err != nil {
				return nil, err
			}
		}
	}
	doc := &document.Document{
		Title: e.title(), Period: e.periodInWords(), Version: fmt.Sprintf("%s, version %d", statusWords[e.Status], e.Version),
		Warnings: e.warnings(), Published: e.PublishedAt.UTC(), Program: e.Program,
		Summary: e.summary(), Reports: sections, Unprofiled: e.coverage(), Notes: notes,
	}
	for i := range e.Indices[:min(len(e.Indices), profiledIndices)] {
		doc.Profiles = append(doc.Profiles, e.profile(i))
	}
	e.fitCurrencies(doc)
	if marks != nil {
		return doc, marks.finish(e, doc, formats)
	}
	return doc, nil
}

var statusWords = map[Status]string{Final: "Final", Flash: "Preliminary", Daily: "Daily", Forecast: "Forecast"}

func (e *Edition) title() string {
	if e.Title == "" {
		return e.ID
	}
	return e.Title
}

func (e *Edition) periodInWords() string {
	if month, err := dates.ParseMonth(e.Period); err == nil {
		return month.First().Time().Format("January 2006")
	}
	return dates.MustParse(e.Period).Time().Format("2 January 2006") // check has parsed it
}

func (e *Edition) warnings() (warnings []string) {
	if e.Status == Flash {
		warnings = append(warnings, "Preliminary: these figures may change before the final edition.")
	}
	switch {
	case e.Status == Daily && e.forecasts():
		warnings = append(warnings, "Returns are actual, for the month so far. Only figures headed “Forecast” are estimates for month-end, at unchanged yields and exchange rates.")
	case e.Status == Forecast || e.forecasts():
		warnings = append(warnings, "Forecast: the month has not ended. Figures headed “Forecast” are estimates for month-end, at unchanged yields and exchange rates.")
	}
	return warnings
}

func (e *Edition) forecasts() bool {
	return slices.ContainsFunc(e.Indices, func(f IndexFigures) bool { return f.Forecast != nil })
}

func (e *Edition) reportSections(tables map[string]*Table) (sections []document.Section) {
	for _, report := range AllReports() {
		t := tables[string(report)]
		if t == nil {
			continue
		}
		s := document.Section{ID: string(report), Title: t.Title, Sheets: []document.Sheet{{Name: capitalised(string(report)), Table: t}}}
		add := func(name string, table *Table) { s.Sheets = append(s.Sheets, document.Sheet{Name: name, Table: table}) }
		switch report {
		case Returns:
			add("History", historyTable(e.Indices))
			s.Views = returnsViews(t)
		case Statistics:
			add("Breakdown", tables[breakdownName])
			s.Views = []*Table{view(t, t.Note, "index", "count", "market_value", "index_currency", "yield", "duration", "measure", "convexity", "coupon", "price", "years_to_maturity", "rating")}
		case Duration:
			s.Views = e.withForecast(t, []string{"returns_duration", "projected_duration", "extension", "cash", "drops", "amounts", "additions"}, "measure")
		case Turnover:
			add("Changes", tables[changesName])
			add("Turnover by month", monthlyTurnoverTable(e.Indices))
			add("Turnover by year", yearlyTurnoverTable(e.Indices))
			s.Views = e.withForecast(t, []string{"turnover", "drop_count", "drops", "addition_count", "additions"}, "index_currency", "year_to_date", "twelve_month")
		case Hedges:
			s.Views = []*Table{view(t, t.Note, "index", "currency", "market_value", "hedge_market_value", "hedge_ratio", "hedge_method")}
			if ahead := tables[forecastHedgesName]; ahead != nil {
				add("Forecast hedges", ahead)
				s.Views = beside(s.Views[0], view(ahead, ahead.Note, "index", "currency", "forecast_date", "forecast_market_value", "forecast_hedge_market_value"))
			}
		case Constituents: // too long for a page, where each profile has its largest
			s.Sheets[0].Table = nameBesideID(t.Compact())
		}
		for _, extra := range extraKinds {
			if table := tables[extra.name]; table != nil && extra.report == report {
				add(capitalised(strings.ReplaceAll(extra.name, "_", " ")), table)
				// The page has currency tables in each index's profile, and a list of bonds is too long for it.
				if !isCurrencyTable(extra.name) && !extra.needsConstituents {
					s.Views = append(s.Views, briefView(table))
				}
			}
		}
		sections = append(sections, s)
	}
	return sections
}

// nameBesideID reorders a table of bonds for people. Programs rely on the CSV file's order, which has the name later.
func nameBesideID(t *Table) *Table {
	var names []string
	for _, column := range t.Columns {
		switch column.Name {
		case "id":
			names = append(names, "id", "name")
		case "name":
		default:
			names = append(names, column.Name)
		}
	}
	return t.Select(names...)
}

func returnsViews(t *Table) []*Table {
	periods := view(t, "A period is empty, or left out, until the index is old enough, but its first year to date runs from inception.", "index", "series", "three_month", "six_month", "year_to_date",
		"twelve_month", "three_year", "five_year", "ten_year", "inception_annualised", "inception_total", "volatility", "sharpe", "inception")
	inception := view(t, "Each part is compounded on its own. Price, coupon reinvested and other sum to the total.",
		"index", "series", "inception_total", "inception_price", "inception_coupon", "inception_coupon_reinvested", "inception_other")
	return []*Table{
		view(t, "Price, coupon, paydown and currency sum to the month's return.", "index", "series", "level", "total", "price", "coupon", "paydown", "currency",
			"currency_expected", "currency_residual", "daily", "clean_price_level", "gross_price_level"),
		titled("Longer periods", periods),
		titled("Since inception", inception),
	}
}

// withForecast returns a view of today's figures and, before month-end, one of their forecasts.
func (e *Edition) withForecast(t *Table, figures []string, others ...string) []*Table {
	today := view(t, t.Note, slices.Concat([]string{"index"}, figures, others)...)
	if !e.forecasts() {
		return []*Table{today}
	}
	names := []string{"index", forecastPrefix + "date"}
	for _, name := range figures {
		names = append(names, forecastPrefix+name)
	}
	return beside(today, view(t, "", append(names, "index_currency")...))
}

func beside(today, forecast *Table) []*Table {
	return []*Table{titled("As of the day", today), titled("Forecast for month-end", forecast)}
}

// view selects columns for the page. It adds the date after the first of them if the rows' dates differ.
func view(t *Table, note string, names ...string) *Table {
	if !t.Uniform("date") && !slices.Contains(names, "date") {
		names = slices.Insert(slices.Clone(names), 1, "date")
	}
	selected := t.Select(names...).Compact()
	selected.Title, selected.Note = "", note
	return firstRows(selected, pageRows)
}

// firstRows shortens a table for the page, and says so in its note.
func firstRows(t *Table, limit int) *Table {
	if len(t.Rows) <= limit {
		return t
	}
	short := *t
	short.Rows = t.Rows[:limit]
	short.Note = strings.TrimSpace(fmt.Sprintf("%s Shown here: the first %d of %s rows. The workbook has them all.",
		t.Note, limit, document.Grouped(float64(len(t.Rows)), 0)))
	return &short
}

func titled(title string, t *Table) *Table {
	t.Title = title
	return t
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
