package reports

import (
	"maps"
	"slices"

	"monthend/calc/fx"
	"monthend/calc/index"
)

// A currencyHedge is one currency's hedge today and in the forecast. Either is zero if it has no bonds in it.
type currencyHedge struct {
	currency   fx.Currency
	now, ahead index.Hedge
}

func (f *IndexFigures) currencyHedges() []currencyHedge {
	found := map[fx.Currency]currencyHedge{}
	for _, h := range f.Hedges {
		found[h.Currency] = currencyHedge{currency: h.Currency, now: h}
	}
	for _, h := range orZero(f.Forecast).Hedges {
		found[h.Currency] = currencyHedge{h.Currency, found[h.Currency].now, h}
	}
	var hedges []currencyHedge
	for _, currency := range slices.Sorted(maps.Keys(found)) {
		hedges = append(hedges, found[currency])
	}
	return hedges
}

func hedgesTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Hedges),
		Title:   "Hedge market values",
		Note:    "The Projected Universe in each currency, and the one-month forward that hedges it in full. On a month-end, this is the forward to sell.",
		IfEmpty: "There are no bonds to hedge.",
	}
	return tabulate(table, figures, (*IndexFigures).currencyHedges, func(f *IndexFigures, h *currencyHedge) []field {
		return slices.Concat(
			[]field{text("currency", "Currency", h.currency).key()},
			hedgeFields(h.now),
			[]field{
				number("hedge_ratio", "Hedge ratio", asRatio, h.now.HedgeValue/h.now.MarketValue).when(h.now.MarketValue != 0).brief(),
				f.forecastDate(),
			},
			f.forecast(hedgeFields(h.ahead), "hedge_market_value"),
			[]field{text("hedge_method", "Hedge method", f.Definition.HedgeMethod), indexName(f)})
	})
}

func hedgeFields(h index.Hedge) []field {
	return []field{
		number("market_value", "Market value", asHedge, h.MarketValue).brief(),
		number("hedge_market_value", "Hedge market value", asHedge, h.HedgeValue).brief(),
	}
}
