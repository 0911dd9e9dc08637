package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"monthend/calc/currency"
	"monthend/calc/index"
	"monthend/reports/document"
)

func (l line) isBasket() bool { return l.of.Definition.Type == index.CurrencyBasket }

// fitCurrencyCharts adapts the charts of levels and of components to any currency indices among their lines.
func fitCurrencyCharts(lines []line, levels, components *document.Chart) {
	if slices.ContainsFunc(lines, func(l line) bool { return !l.isBasket() }) {
		shrinkBaskets(lines, levels)
	}
	if slices.ContainsFunc(lines, func(l line) bool { return !l.of.ofCurrencies() }) {
		return
	}
	if len(lines) > 1 {
		components.Series = slices.DeleteFunc(components.Series, func(s document.Series) bool { return s.Name == "Price" || s.Name == "Paydown" })
		components.Series[0].Name, components.Series[1].Name = "Carry", "FX"
		return
	}
	only, f := lines[0], lines[0].of.currencies()
	own := only.Series == index.Series(only.of.Definition.Currency)
	labels, values := []string{"Carry", "FX"}, []float64{only.MonthToDate.Coupon, only.MonthToDate.Currency}
	if own && only.isBasket() {
		components.Title = "Largest contributions"
		labels, values = largestContributions(f.Contributions)
	}
	components.Labels, components.Series[0].Values = append(labels, "Total"), numbers(append(values, only.MonthToDate.Total)...)
	if own && len(levels.Dates) == 1 { // its first month would be a lone point
		levels.Note, levels.Dates, levels.Labels, levels.Series[0].Values = "Since inception.", nil, nil, nil
		for _, c := range append([]currency.Close{f.Opening}, f.Closes...) {
			levels.Dates, levels.Labels = append(levels.Dates, c.Date), append(levels.Labels, c.Date.Time().Format("2 Jan"))
			levels.Series[0].Values = append(levels.Series[0].Values, document.Number(c.Level))
		}
	}
}

// shrinkBaskets puts baskets on the scale of the indices that start at 100, which they would otherwise flatten.
func shrinkBaskets(lines []line, levels *document.Chart) {
	const scale = currency.BasketStart / 100
	for i, l := range lines {
		if !l.isBasket() {
			continue
		}
		levels.Series[i].Name += fmt.Sprintf(" ÷ %d", scale)
		for n, level := range levels.Series[i].Values {
			if !level.Empty() {
				levels.Series[i].Values[n] = document.Number(level.Float() / scale)
			}
		}
	}
}

// largestContributions returns as many as a chart has room for, and the rest as one.
func largestContributions(all []currency.Contribution) (labels []string, values []float64) {
	const named = 4
	bySize := func(a, b currency.Contribution) int { return cmp.Compare(math.Abs(b.FX), math.Abs(a.FX)) }
	for i, c := range slices.SortedStableFunc(slices.Values(all), bySize) {
		if i <= named {
			labels, values = append(labels, string(c.Currency)), append(values, c.FX)
		} else {
			labels[named], values[named] = "Others", values[named]+c.FX
		}
	}
	return labels, values
}
