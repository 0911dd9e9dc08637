package reports

import (
	"slices"

	"monthend/reports/document"
)

// Table is one row per index and key. It writes itself as text, CSV or JSON.
type Table = document.Table

// The tables that accompany a report. The others have their report's name.
const (
	breakdownName      = "breakdown"
	changesName        = "changes"
	forecastHedgesName = "forecast_hedges" // published only before month-end
)

// A tableKind is a table that `show` prints, and that its report publishes as a CSV file.
type tableKind struct {
	name              string
	report            Report
	needsConstituents bool
	build             func([]IndexFigures) *Table
}

// extraKinds are the tables that only some indices have. Each is published only when it has rows, and needs
// nothing else to get its sheet, its CSV file and its place on the page.
var extraKinds = slices.Concat([]tableKind{
	{"parts", Returns, false, partsTable},
	{lookThroughName, Duration, false, lookThroughTable},
	{"rolls", Hedges, false, rollsTable},
}, curveKinds, currencyKinds)

var tableKinds = append([]tableKind{
	{string(Returns), Returns, false, returnsTable},
	{string(Statistics), Statistics, false, statisticsTable},
	{breakdownName, Statistics, true, breakdownTable},
	{string(Duration), Duration, false, durationTable},
	{string(Turnover), Turnover, false, turnoverTable},
	{changesName, Turnover, true, changesTable},
	{string(Hedges), Hedges, false, hedgesTable},
	{forecastHedgesName, Hedges, false, forecastHedgesTable},
	{string(Constituents), Constituents, true, constituentsTable},
}, extraKinds...)

// TableNames returns the names that Show accepts.
func TableNames() []string {
	names := make([]string, len(tableKinds))
	for i, kind := range tableKinds {
		names[i] = kind.name
	}
	return names
}

func kindNamed(name string) int {
	return slices.IndexFunc(tableKinds, func(kind tableKind) bool { return kind.name == name })
}

// NeedsConstituents reports whether the named table reads IndexFigures.Constituents.
func NeedsConstituents(name string) bool {
	i := kindNamed(name)
	return i >= 0 && tableKinds[i].needsConstituents
}

// Show returns the named table for the indices, in their order.
func Show(name string, figures []IndexFigures) (*Table, error) {
	i := kindNamed(name)
	if i < 0 {
		_, err := oneOf("table", name, TableNames())
		return nil, err
	}
	table := tableKinds[i].build(figures)
	if err := table.Check(); err != nil {
		return nil, err
	}
	return table, nil
}
