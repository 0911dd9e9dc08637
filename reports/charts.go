package reports

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/reports/document"
)

// A line is one series of one index, under the name that a chart gives it.
type line struct {
	name string
	of   *IndexFigures
	index.SeriesReturn
}

// headline returns the series that stands for the index: unhedged in its own currency, or else its first.
func (f *IndexFigures) headline() index.Performance {
	all := f.Performance()
	if len(all) == 0 {
		return index.Performance{}
	}
	own := slices.IndexFunc(all, func(p index.Performance) bool { return p.Series == index.Series(f.Definition.Currency) })
	return all[max(own, 0)]
}

// indexCharts draws one index with all its series.
func (e *Edition) indexCharts(f *IndexFigures) []document.Chart {
	var lines []line
	for _, s := range f.Returns {
		lines = append(lines, line{string(s.Series), f, s})
	}
	return slices.Concat(e.returnCharts(lines, "series"), e.extensionCharts(f))
}

// overviewCharts compares the indices' headline series, and explains the first index's extension.
func (e *Edition) overviewCharts() []document.Chart {
	if len(e.Indices) == 1 {
		return e.indexCharts(&e.Indices[0])
	}
	lines := make([]line, len(e.Indices))
	for i := range e.Indices {
		f := &e.Indices[i]
		lines[i] = line{f.Definition.ID, f, f.headline().SeriesReturn}
	}
	extension := e.extensionCharts(&e.Indices[0])
	for i := range extension {
		extension[i].Note = e.Indices[0].Definition.ID + ": " + extension[i].Note
	}
	return slices.Concat(e.returnCharts(lines, "indices"), extension)
}

func (e *Edition) returnCharts(lines []line, plural string) []document.Chart {
	lines = slices.DeleteFunc(lines, func(l line) bool { return !l.of.started() })
	if !e.has(Returns) || len(lines) == 0 {
		return nil
	}
	charted := lines[:min(len(lines), chartedSeries)]
	levels, components := levelChart(charted), componentChart(charted)
	fitCurrencyCharts(charted, &levels, &components)
	if len(charted) < len(lines) {
		selection := fmt.Sprintf(" The first %d of %s %s.", len(charted), document.Grouped(float64(len(lines)), 0), plural)
		levels.Note += selection
		components.Note += selection
	}
	return []document.Chart{levels, components}
}

// levelChart has one point a month, because indices on different calendars end a month on different days.
func levelChart(lines []line) document.Chart {
	latest := map[dates.Month]dates.Date{}
	for _, l := range lines {
		for _, past := range l.of.timeline() {
			latest[past.Date.Month()] = max(latest[past.Date.Month()], past.Date)
		}
	}
	months := slices.Sorted(maps.Keys(latest))
	chart := document.Chart{Shape: document.Lines, Title: "Level history", Note: "Monthly, since inception.", Places: asLevel.places}
	for _, month := range months {
		chart.Dates = append(chart.Dates, latest[month])
		chart.Labels = append(chart.Labels, month.First().Time().Format("Jan 2006"))
	}
	for _, l := range lines {
		values := make([]document.Cell, len(months))
		for _, past := range l.of.timeline() {
			if s, ok := past.Series(l.Series); ok {
				at, _ := slices.BinarySearch(months, past.Date.Month())
				values[at] = document.Number(s.Level)
			}
		}
		chart.Series = append(chart.Series, document.Series{Name: l.name, Values: values})
	}
	return chart
}

func componentChart(lines []line) document.Chart {
	names := []string{"Price", "Coupon", "Paydown", "Currency", "Total"}
	values := func(c index.Components) []document.Cell {
		return numbers(c.Price, c.Coupon, c.Paydown, c.Currency, c.Total)
	}
	chart := document.Chart{Shape: document.Stacks, Title: "Return components", Note: "Month to date.", Unit: asPercent.unit, Places: asPercent.places}
	if only := lines[0]; len(lines) == 1 {
		chart.Shape, chart.Labels, chart.Note = document.Waterfall, names, only.name+", month to date."
		chart.Series = []document.Series{{Name: only.name, Values: values(only.MonthToDate)}}
		return chart
	}
	for _, name := range names {
		chart.Series = append(chart.Series, document.Series{Name: name})
	}
	for _, l := range lines {
		chart.Labels = append(chart.Labels, l.name)
		for i, value := range values(l.MonthToDate) {
			chart.Series[i].Values = append(chart.Series[i].Values, value)
		}
	}
	return chart
}

// extensionCharts draws the extension that a manager will trade: before month-end, the forecast.
func (e *Edition) extensionCharts(f *IndexFigures) []document.Chart {
	if !e.has(Duration) || !f.extends() {
		return nil
	}
	x, title, when := f.Extension, "Duration extension", ""
	if f.Forecast != nil {
		x, title, when = f.Forecast.Extension, "Forecast extension", " on "+f.Forecast.MonthEnd.String()
	}
	span := document.Round(x.ReturnsDuration, asYears.places) + " to " + document.Round(x.ProjectedDuration, asYears.places) + " years"
	if f.Turnover.OpeningValue == 0 || f.Statistics.Count == 0 {
		span = "One universe is empty"
	}
	return []document.Chart{{
		Shape: document.Waterfall, Title: title, Note: span + when + ".", Unit: asYears.unit, Places: asYears.places,
		Labels: []string{"Cash", "Drops", "Amounts", "Additions", "Extension"},
		Series: []document.Series{{Name: title, Values: numbers(x.Cash, x.Drops, x.Amounts, x.Additions, x.Total)}},
	}}
}

func numbers(values ...float64) []document.Cell {
	cells := make([]document.Cell, len(values))
	for i, value := range values {
		cells[i] = document.Number(value)
	}
	return cells
}
