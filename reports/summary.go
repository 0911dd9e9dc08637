package reports

import (
	"cmp"
	"slices"

	"monthend/reports/document"
)

func (e *Edition) summaryTable(figures []IndexFigures) *Table {
	table := Table{Name: "summary", Title: "Summary", IfEmpty: "There are no indices."}
	return tabulateIndices(table, figures, func(f *IndexFigures) []field {
		fields := []field{indexName(f).when(f.Definition.Name != "").sparse()}
		if e.has(Returns) {
			p := f.headline()
			fields = append(fields,
				text("series", "Series", p.Series),
				number("level", "Level", asLevel, p.Level).when(p.Series != ""),
				number("total", "Month to date", asPercent, p.MonthToDate.Total).when(f.started()),
				optional("year_to_date", "Year to date", asPercent, p.YearToDate).sparse())
		}
		statistics, extension, measure := statisticsFields(f.Statistics), f.extensionFields(f.Extension), f.Definition.Duration
		if l := f.LookThrough; l != nil {
			statistics, extension, measure = lookThroughStatistics(l), []field{f.lookThroughExtension(l)}, l.Measure
		}
		if s := f.Statistics; e.has(Statistics) {
			fields = append(fields,
				count("count", "Bonds", s.Count).when(f.holdsBonds()),
				number("market_value_millions", "Market value", asMillions, s.MarketValue/1e6).when(f.holdsBonds()),
				indexCurrency(f))
			fields = append(fields, only(statistics, "yield", "duration")...)
			fields = append(fields, text("measure", "Measure", measure).when(f.holdsBonds() || f.LookThrough != nil))
		}
		ahead := orZero(f.Forecast)
		if e.has(Duration) {
			fields = append(fields, only(extension, "extension")...)
			fields = append(fields, f.forecast(only(f.extensionFields(ahead.Extension), "extension"))...)
		}
		if e.has(Turnover) {
			fields = append(fields, only(turnoverFields(f.Turnover, f.started()), "turnover")...)
			fields = append(fields, f.forecast(only(turnoverFields(ahead.Turnover, f.started()), "turnover"))...)
		}
		return fields
	})
}

func only(fields []field, names ...string) []field {
	return slices.DeleteFunc(fields, func(f field) bool { return !slices.Contains(names, f.Name) })
}

// rebalanceColumns names what the page's summary says of the rebalance. Forecasts replace the day's own figures, for room.
func rebalanceColumns(figures []IndexFigures) []string {
	if slices.ContainsFunc(figures, func(f IndexFigures) bool { return f.Forecast == nil && f.holdsBonds() }) {
		return []string{"extension", "forecast_extension", "turnover", "forecast_turnover"}
	}
	return []string{"forecast_extension", "forecast_turnover"}
}

// headlineTable is one index's leading figures, with units that name its series and currency.
func (e *Edition) headlineTable(f *IndexFigures) *Table {
	one := []IndexFigures{*f}
	names := slices.Concat([]string{"level", "total", "year_to_date", "yield", "duration"}, rebalanceColumns(one), []string{"count", "market_value_millions"})
	table := e.summaryTable(one).Select(names...).Compact()
	for i := range table.Columns {
		switch column := &table.Columns[i]; column.Name {
		case "level":
			column.Unit = string(f.headline().Series)
		case "duration":
			column.Unit += ", " + string(cmp.Or(orZero(f.LookThrough).Measure, f.Definition.Duration))
		case "market_value_millions":
			column.Unit = string(f.Definition.Currency) + " m"
		}
	}
	return table
}

func (e *Edition) summary() document.Section {
	table := e.summaryTable(e.Indices)
	section := document.Section{ID: "summary", Title: "Summary", Charts: e.overviewCharts(), Sheets: []document.Sheet{{Name: "Summary", Table: table}}}
	if first := &e.Indices[0]; len(e.Indices) == 1 {
		section.Subtitle = first.Definition.Title() + ", " + first.Date.String()
		section.Headline = e.headlineTable(first)
		return section
	}
	if table.Uniform("date") {
		section.Subtitle = e.Indices[0].Date.String()
	}
	leading := []string{"index", "index_name", "series", "level", "total", "year_to_date", "yield", "duration", "measure"}
	section.Views = []*Table{view(table, "", slices.Concat(leading, rebalanceColumns(e.Indices), []string{"count"})...)}
	return section
}
