package reports

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/index"
	"monthend/reports/document"
)

func (f *IndexFigures) ofCurrencies() bool { return f.Definition.Currencies != nil }

func (e *Edition) onlyCurrencies() bool {
	for i := range e.Indices {
		if !e.Indices[i].ofCurrencies() {
			return false
		}
	}
	return len(e.Indices) > 0
}

// suits reports whether the edition's indices can have anything to show in a report.
func (e *Edition) suits(report Report) bool {
	return report == Returns || report == Constituents || report == Restatements || !e.onlyCurrencies()
}

func isCurrencyTable(name string) bool {
	return slices.ContainsFunc(currencyKinds, func(kind tableKind) bool { return kind.name == name })
}

// bondColumns mean nothing for a currency index.
var bondColumns = strings.Fields(`price paydown inception_price inception_coupon inception_coupon_reinvested inception_other
	daily_price daily_paydown settlement measure hedge_method float_adjusted count market_value_millions yield duration extension turnover`)

// forCurrencies returns a table without the columns of bonds, and with a return's parts under their own names.
func forCurrencies(t *Table) *Table {
	var names []string
	for _, column := range t.Columns {
		if !slices.Contains(bondColumns, column.Name) {
			names = append(names, column.Name)
		}
	}
	fitted := t.Select(names...)
	headings := map[string]string{"coupon": "Carry", "currency": "FX", "daily_coupon": "Daily carry", "daily_currency": "Daily FX"}
	for i, column := range fitted.Columns {
		if heading := headings[column.Name]; heading != "" && column.Numeric() {
			fitted.Columns[i].Heading = heading
		}
	}
	if strings.HasPrefix(t.Note, "Price, coupon") {
		fitted.Note = "Carry and FX are month to date, and sum to the total. A period is empty until the index is old enough."
	}
	return fitted
}

// fitCurrencies takes out of a document what its currency indices lack. The CSV files keep every column.
func (e *Edition) fitCurrencies(doc *document.Document) {
	for i := range doc.Profiles {
		if p := &doc.Profiles[i]; p.Headline != nil && e.Indices[i].ofCurrencies() {
			p.Headline = forCurrencies(p.Headline)
		}
	}
	if !e.onlyCurrencies() {
		return
	}
	unwanted := func(t *Table) bool {
		return t.Name == "stale_prices" || t.Name == string(Constituents) || t.Position("inception_price") >= 0 && t.Position("level") < 0
	}
	fit := func(s *document.Section) {
		s.Views = slices.DeleteFunc(s.Views, unwanted)
		for i, t := range s.Views {
			s.Views[i] = forCurrencies(t)
		}
		s.Sheets = slices.DeleteFunc(s.Sheets, func(sheet document.Sheet) bool { return unwanted(sheet.Table) })
		for i, sheet := range s.Sheets {
			s.Sheets[i].Table = forCurrencies(sheet.Table)
		}
	}
	fit(&doc.Summary)
	fit(&doc.Notes)
	for i := range doc.Reports {
		fit(&doc.Reports[i])
	}
}

// withCurrencyMethods adds the methods of the edition's currency indices, and with no others drops those of bonds.
func (e *Edition) withCurrencyMethods(facts document.Facts) document.Facts {
	if e.onlyCurrencies() {
		facts.Items = slices.DeleteFunc(facts.Items, func(f document.Fact) bool { return f.Label != "Risk" && f.Label != "Rounding" })
	}
	add := func(kind index.Type, label, text string) {
		if slices.ContainsFunc(e.Indices, func(f IndexFigures) bool { return f.Definition.Type == kind }) {
			facts.Items = slices.Insert(facts.Items, max(0, len(facts.Items)-1), document.Fact{Label: label, Text: text})
		}
	}
	add(index.CurrencyBasket, "Currency baskets", "The level starts at 1,000 and rises when the index currency does. Each day's return is the weighted sum of "+
		"one minus the previous rate over the day's, with rates in foreign currency per unit. Weights apply after the close of their date.")
	add(index.ImpliedYield, "Implied yield", "Deposits in each currency, renewed monthly, earn the rate that the forward and the index currency's base rate imply. "+
		"Carry is their interest at opening exchange rates, and FX is the rest. Tables that bonds share, and the CSV file of returns, call these coupon and currency.")
	return facts
}

// currencyConstruction says where a currency index's weights come from.
func currencyConstruction(d *index.Definition) (words []string) {
	r := d.Currencies
	switch {
	case r == nil:
		return nil
	case len(r.Selections) > 0:
		s := r.Selections[len(r.Selections)-1]
		words = append(words, fmt.Sprintf("derived each %s from the scores %s and %s", s.Month, s.Trade, s.Liquidity))
	case r.Equities != "":
		words = append(words, "weighted as the equity index "+r.Equities)
	default:
		words = append(words, "weighted by the score "+r.Weights)
	}
	for _, s := range r.Substitutions {
		words = append(words, fmt.Sprintf("%s for %s after %s", s.New, s.Old, s.Date))
	}
	if r.DaysInYear > 0 {
		words = append(words, fmt.Sprintf("%s rebalance; %d days a year", r.Rebalance, r.DaysInYear))
	}
	return words
}
