package reports

import (
	"slices"
	"strconv"
	"time"

	"monthend/reports/document"
)

// Summary returns a row of leading figures for each index, with the columns that the edition's reports allow.
// Like Overview and History, it reads no constituents.
func (e *Edition) Summary() *Table { return e.summaryTable(e.Indices) }

// Overview returns the edition's charts and, if it has one index, that index's headline and calendar of returns.
func (e *Edition) Overview() document.Section {
	s := document.Section{Charts: e.overviewCharts()}
	if len(e.Indices) == 1 {
		f := &e.Indices[0]
		if s.Headline = e.headlineTable(f); e.has(Returns) {
			s.Views = []*Table{returnsCalendar(f)}
		}
	}
	return s
}

// History returns each series' level and return on every month-end since inception.
func (e *Edition) History() *Table { return historyTable(e.Indices) }

// Settings returns each index's dates, calendar and construction.
func (e *Edition) Settings() *Table { return definitionsTable(e.Indices) }

// Fitted returns one of the edition's tables as its page would have it: for currency indices, in their own terms.
func (e *Edition) Fitted(t *Table) *Table {
	if len(e.Indices) > 0 && e.onlyCurrencies() {
		return forCurrencies(t)
	}
	return t
}

// ListsBonds reports whether the named table lists bonds and applies to the index, without reading any of them.
func (f *IndexFigures) ListsBonds(name string) bool {
	if !NeedsConstituents(name) || !f.holdsBonds() {
		return false
	}
	if !slices.ContainsFunc(curveKinds, func(kind tableKind) bool { return kind.name == name }) {
		return true
	}
	// Its bonds have figures from a curve only if the index has some.
	return slices.ContainsFunc(curveKinds, func(kind tableKind) bool {
		return !kind.needsConstituents && len(kind.build([]IndexFigures{*f}).Rows) > 0
	})
}

// returnsCalendar lays out the headline series' complete months, a row a year.
func returnsCalendar(f *IndexFigures) *Table {
	type year struct {
		number int
		months [12]*float64
	}
	series := f.headline().Series
	var years []year
	for _, past := range slices.Backward(f.timeline()) {
		if s, ok := past.Series(series); ok && past.MonthEnd && !past.Opened.IsZero() {
			if len(years) == 0 || years[len(years)-1].number != past.Date.Year() {
				years = append(years, year{number: past.Date.Year()})
			}
			years[len(years)-1].months[past.Date.Month().OfYear()-1] = &s.MonthToDate.Total
		}
	}
	table := Table{Name: "calendar", Title: "Monthly returns", Note: "Total return of the " + string(series) + " series."}
	return tabulateList(table, years, func(y *year) []field {
		fields := []field{text("year", "Year", strconv.Itoa(y.number)).key()}
		for i, total := range y.months {
			month := time.Month(i + 1).String()[:3]
			fields = append(fields, optional(month, month, asPercent, total))
		}
		return fields
	})
}
