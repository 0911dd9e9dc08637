package reports

import "monthend/calc/index"

func hedgesTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Hedges),
		Title:   "Hedge market values",
		Note:    "The Projected Universe in each currency, and the one-month forward that hedges it in full. On a month-end, this is the forward to sell.",
		IfEmpty: "There are no bonds to hedge. The forwards of a composite or a share class are in the table rolls.",
	}
	today := func(f *IndexFigures) []index.Hedge { return f.Hedges }
	return tabulate(table, figures, today, func(f *IndexFigures, h *index.Hedge) []field {
		return hedgeRow(f, h, append(hedgeFields(h),
			number("hedge_ratio", "Hedge ratio", asRatio, h.HedgeValue/h.MarketValue).when(h.MarketValue != 0).brief()))
	})
}

// forecastHedgesTable is a table of its own, because month-end can have currencies that today has not.
func forecastHedgesTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    forecastHedgesName,
		Title:   "Forecast hedge market values",
		Note:    "The forward that each index is expected to sell on its month-end, at unchanged yields.",
		IfEmpty: "There is no forecast: the month has ended, or no bond is expected.",
	}
	ahead := func(f *IndexFigures) []index.Hedge { return orZero(f.Forecast).Hedges }
	return tabulate(table, figures, ahead, func(f *IndexFigures, h *index.Hedge) []field {
		return hedgeRow(f, h, append(f.forecast(hedgeFields(h), "market_value", "hedge_market_value"), f.forecastDate().brief()))
	})
}

func hedgeFields(h *index.Hedge) []field {
	return []field{
		number("market_value", "Market value", asHedge, h.MarketValue).brief(),
		number("hedge_market_value", "Hedge market value", asHedge, h.HedgeValue).brief(),
	}
}

func hedgeRow(f *IndexFigures, h *index.Hedge, figures []field) []field {
	row := append([]field{text("currency", "Currency", h.Currency).key()}, figures...)
	return append(row, text("hedge_method", "Hedge method", f.Definition.HedgeMethod), indexName(f))
}

func rollsTable(figures []IndexFigures) *Table {
	table := Table{
		Name:  "rolls",
		Title: "Hedge rolls",
		Note: "The forward that each hedged series sold on the previous month-end, and the one to sell on the coming one, at today's values. " +
			"Amounts are in the currency sold; rates and profit are in the series' currency. " +
			"A composite's or share class's are for a holding that was worth 1,000,000 at inception.",
		IfEmpty: "No series is hedged.",
	}
	return tabulate(table, figures, func(f *IndexFigures) []index.Roll { return f.Rolls }, func(f *IndexFigures, r *index.Roll) []field {
		open := r.Forward != 0
		return []field{
			text("series", "Series", r.Series).key(),
			text("currency", "Currency sold", r.Currency).key(),
			number("expiring", "Expiring", asHedge, r.Amount).when(open).brief(),
			number("forward", "Sold at", asRate, r.Forward).when(open),
			number("spot", "Spot", asRate, r.Spot).when(open),
			number("profit", "Profit or loss", measure{"series currency", 2}, r.Profit).when(open).brief(),
			number("new_amount", "New amount", asHedge, r.Next).brief(),
			number("change", "Change", asHedge, r.Next-r.Amount).brief(),
			date("expires", "Rolls on", f.Closes),
		}
	})
}
