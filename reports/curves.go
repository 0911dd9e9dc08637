package reports

import (
	"fmt"
	"slices"

	"monthend/calc/index"
)

var asDTS = measure{"years x %", 4}

// ExcessReturns names the table that compounds excess returns, and so needs each index's history.
const ExcessReturns = "excess_returns"

// Mirrors names the table of the returns behind mirrors and duration-hedged indices.
const Mirrors = "mirrors"

var curveKinds = []tableKind{
	{ExcessReturns, Returns, false, excessTable},
	{Mirrors, Returns, false, mirrorsTable},
	{"futures", Returns, false, futuresTable},
	{"spreads", Statistics, false, spreadsTable},
	{"key_rates", Statistics, false, keyRatesTable},
	{"curves", Statistics, false, curvesTable},
	{"bond_spreads", Constituents, true, bondSpreadsTable},
}

// ifAny lists what a pointer points to, if anything.
func ifAny[T any](value *T) []T {
	if value == nil {
		return nil
	}
	return []T{*value}
}

func spreadFields(o *index.OnCurve) []field {
	has := func(figure index.CurveFigures) bool { return o.Has&figure != 0 }
	return []field{
		number("oas", "OAS", asPercent, o.Spreads.OAS).when(has(index.HasOAS)).brief(),
		number("z_spread", "Z-spread", asPercent, o.Spreads.ZSpread).when(has(index.HasZSpread)).brief().sparse(),
		number("oad", "OAD", asYears, o.Spreads.OAD).when(has(index.HasOAD)).brief(),
		number("oac", "OAC", asConvexity, o.Spreads.OAC).when(has(index.HasOAC)).brief(),
		number("spread_duration", "Spread duration", asYears, o.Spreads.SpreadDuration).when(has(index.HasSpreadDuration)).brief(),
		number("dts", "DTS", asDTS, o.DTS).when(has(index.HasDTS)).brief().sparse(),
		number("vega", "Vega", asMeanPrice, o.Spreads.Vega).when(has(index.HasVega)).brief().sparse(),
		number("swap_oas", "Swap OAS", asPercent, o.Swap.OAS).when(has(index.HasSwap)).brief().sparse(),
		number("swap_z_spread", "Swap Z-spread", asPercent, o.Swap.ZSpread).when(has(index.HasSwap)).sparse(),
		number("swap_oad", "Swap OAD", asYears, o.Swap.OAD).when(has(index.HasSwap)).sparse(),
		number("swap_oac", "Swap OAC", asConvexity, o.Swap.OAC).when(has(index.HasSwap)).sparse(),
		number("swap_spread_duration", "Swap spread duration", asYears, o.Swap.SpreadDuration).when(has(index.HasSwap)).sparse(),
		number("swap_vega", "Swap vega", asMeanPrice, o.Swap.Vega).when(has(index.HasSwap)).sparse(),
	}
}

func vendorField(figures index.CurveFigures) field {
	return text("vendor_figures", "From the vendor", figures.String()).sparse()
}

// termWords returns a key rate's term for a column's name and for its heading.
func termWords(months int) (name, heading string) {
	if months < 12 {
		return fmt.Sprintf("%dm", months), fmt.Sprintf("%d months", months)
	}
	return fmt.Sprintf("%dy", months/12), fmt.Sprintf("%d years", months/12)
}

func keyRateFields(durations index.KeyRates, has bool, namePrefix, headingPrefix string) (fields []field) {
	const yenOnly = 84
	for i, months := range index.KeyRateMonths() {
		name, heading := termWords(months)
		exists := has && (months != yenOnly || durations[i] != 0)
		fields = append(fields, number(namePrefix+name, headingPrefix+heading, asYears, durations[i]).when(exists).sparse())
	}
	return fields
}

func swapKeyRateFields(o *index.OnCurve) []field {
	return keyRateFields(o.SwapKeyRates, o.Has&index.HasSwap != 0, "swap_krd_", "Swap key rate, ")
}

func spreadsTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "spreads", Title: "Spreads and option-adjusted measures",
		Note:    "Of the Projected Universe, weighted by market value. A mean is empty unless every bond has the figure.",
		IfEmpty: `No index is measured on a curve: set duration = "oad" or curve_analytics = true.`,
	}
	return tabulate(table, figures, func(f *IndexFigures) []index.OnCurve { return ifAny(f.OnCurve) }, func(f *IndexFigures, o *index.OnCurve) []field {
		return append(spreadFields(o), vendorField(o.Vendor&^index.HasKeyRates).brief(), indexName(f))
	})
}

func keyRatesTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "key_rates", Title: "Key rate durations",
		Note:    "Of the Projected Universe, weighted by market value. They sum to about the OAD.",
		IfEmpty: "No index has key rate durations: set curve_analytics = true.",
	}
	measured := func(f *IndexFigures) []index.OnCurve {
		return slices.DeleteFunc(ifAny(f.OnCurve), func(o index.OnCurve) bool { return o.Has&index.HasKeyRates == 0 })
	}
	return tabulate(table, figures, measured, func(f *IndexFigures, o *index.OnCurve) []field {
		var sum float64
		fields := keyRateFields(o.KeyRates, o.Has&index.HasKeyRates != 0, "krd_", "")
		for i := range fields {
			fields[i], sum = fields[i].brief(), sum+o.KeyRates[i]
		}
		return slices.Concat(fields, []field{number("sum", "Sum", asYears, sum).brief()}, swapKeyRateFields(o),
			[]field{vendorField(o.Vendor & index.HasKeyRates).brief(), indexName(f)})
	})
}

func curvesTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "curves", Title: "Par curves",
		Note: "The curves that each index used, at the key rates.", IfEmpty: "No index uses a curve.",
	}
	return tabulate(table, figures, func(f *IndexFigures) []index.ParCurve { return f.Curves }, func(_ *IndexFigures, c *index.ParCurve) []field {
		fields := []field{text("currency", "Currency", c.Currency).key(), text("curve", "Curve", c.Name).key()}
		for _, months := range index.KeyRateMonths() {
			name, heading := termWords(months)
			f := number("par_"+name, heading, asPercent, c.Yield(months))
			f.Brief = slices.Contains([]string{"6m", "2y", "10y", "30y"}, name)
			fields = append(fields, f)
		}
		return append(fields,
			number("volatility", "Volatility", measure{"%", 2}, c.Volatility).when(c.Volatility != 0).brief().sparse(),
			number("displacement", "Displacement", measure{"%", 2}, c.Displacement).when(c.Displacement != 0).brief().sparse(),
			count("fitted_to", "Treasuries fitted", c.FittedTo).when(c.FittedTo > 0).brief().sparse(),
			date("curve_date", "Dated", c.Dated).brief(),
			yesNo("stale", "Stale", c.Stale).brief(),
		)
	})
}

func bondSpreadsTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "bond_spreads", Title: "Spreads and excess returns of bonds",
		Note:    "Measures are of the day. The excess return is month to date, in the bond's currency.",
		IfEmpty: "No index is measured on a curve, or has an excess return.",
	}
	measured := func(f *IndexFigures) (bonds []*index.Constituent) {
		for i := range f.Constituents {
			if c := &f.Constituents[i]; c.OnCurve != nil || c.Excess != nil {
				bonds = append(bonds, c)
			}
		}
		return bonds
	}
	return tabulate(table, figures, measured, func(_ *IndexFigures, bond **index.Constituent) []field {
		c := *bond
		if c == nil {
			c = &index.Constituent{}
		}
		o := orZero(c.OnCurve)
		return slices.Concat([]field{text("id", "Security", c.ID).key()}, spreadFields(&o), []field{
			optional("excess_return", "Excess return", asPercent, c.Excess).brief().sparse(),
			number("treasury_return", "Treasury return", asPercent, c.Return.Local()-orZero(c.Excess)).when(c.Excess != nil).sparse(),
		}, keyRateFields(o.KeyRates, o.Has&index.HasKeyRates != 0, "krd_", "Key rate, "), swapKeyRateFields(&o), []field{
			text("curve", "Curve", o.Curve).sparse(), vendorField(o.Vendor).brief(), text("name", "Name", c.Name).sparse(),
		})
	})
}

// curveMethods calls add with what a reader should know of the curve figures in an edition.
func (e *Edition) curveMethods(add func(applies bool, label, text string)) {
	some := func(has func(*IndexFigures) bool) bool {
		for i := range e.Indices {
			if has(&e.Indices[i]) {
				return true
			}
		}
		return false
	}
	add(some(func(f *IndexFigures) bool { return f.OnCurve != nil }), "Option-adjusted measures",
		"OAS is the spread over spot rates that gives the price, with calls and puts valued on a lognormal tree. OAD and OAC shift the par curve at a constant OAS, "+
			"by 10 basis points for governments and 25 for others. DTS is spread duration times the OAS over swaps, or over treasuries where no swap curve is loaded.")
	add(e.has(Returns) && some(func(f *IndexFigures) bool { return f.Excess != nil }), "Excess returns",
		"The local return less that of treasuries matched on the previous month-end, by key rate durations or by half-year buckets of duration. "+
			"Over several months the index and its treasuries are compounded apart.")
	add(some(func(f *IndexFigures) bool { return f.Futures != nil }), "Futures",
		"A mirror holds the treasury futures that match an index's duration, bucket by bucket, on the previous month-end, and cash for funding. "+
			"A duration-hedged index is the index less a share of those futures' gains, which counts in its price return.")
}
