package reports

import "monthend/calc/index"

func constituentsTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Constituents),
		Title:   "Constituents",
		Note:    "BOTH_IND is in both universes, BACKWARDS is leaving and FORWARD is joining. Returns are month to date, in the bond's currency.",
		IfEmpty: "There are no constituents.",
	}
	return tabulate(table, figures, func(f *IndexFigures) []index.Constituent { return f.Constituents }, constituentFields)
}

func constituentFields(f *IndexFigures, c *index.Constituent) []field {
	held, projected, priced := c.Flag.InReturns(), c.Flag.InProjected(), !c.PriceDate.IsZero()
	const room = 56 // for withKindFields too, so that a row is allocated once
	return withKindFields(c, append(make([]field, 0, room),
		text("id", "Security", c.ID).key(),
		text("flag", "Flag", c.Flag).brief(),
		text("rating", "Rating", c.Rating.String()).brief(),
		number("price", "Price", asPrice, c.Price).when(priced).brief(),
		number("accrued", "Accrued", asPrice, c.Accrued).when(priced),
		number("yield", "Yield to worst", asPercent, c.Yield).when(priced).brief(),
		number("duration", "Duration", asYears, c.Duration).when(priced).brief(),
		number("returns_weight", "Returns weight", asWeight, c.ReturnsWeight).when(held).brief(),
		number("projected_weight", "Projected weight", asWeight, c.ProjectedWeight).when(projected).brief(),
		number("local_return", "Local return", asPercent, c.Return.Local()).when(held).brief(),
		text("name", "Name", c.Name).sparse(),
		text("issuer", "Issuer", c.Issuer).sparse(),
		text("country", "Country", c.Country).sparse(),
		text("currency", "Currency", c.Currency),
		text("sector1", "Sector", c.Sectors[0]).sparse(),
		text("sector2", "Sector level 2", c.Sectors[1]).sparse(),
		text("sector3", "Sector level 3", c.Sectors[2]).sparse(),
		text("sector4", "Sector level 4", c.Sectors[3]).sparse(),
		text("coupon_type", "Coupon type", c.CouponType).sparse(),
		number("coupon", "Coupon", asPercent, c.Coupon),
		date("maturity", "Maturity", c.Maturity),
		number("yield_to_maturity", "Yield to maturity", asPercent, c.YieldToMaturity).when(priced),
		number("convexity", "Convexity", asConvexity, c.Convexity).when(priced && c.Remarks&index.NoConvexity == 0),
		number("price_return", "Price return", asPercent, c.Return.Price).when(held),
		number("coupon_return", "Coupon return", asPercent, c.Return.Coupon).when(held),
		number("paydown_return", "Paydown return", asPercent, c.Return.Paydown).when(held),
		number("amount", "Amount outstanding", asAmount, c.Amount),
		number("opening_amount", "Opening amount", asAmount, c.OpeningAmount).when(held),
		number("index_amount", "Projected amount", asAmount, c.IndexAmount).when(projected),
		number("opening_value", "Opening value", asValue, c.OpeningValue).when(held),
		number("market_value", "Market value", asValue, c.MarketValue).when(projected),
		indexCurrency(f),
		date("price_date", "Price date", c.PriceDate),
		yesNo("stale", "Stale price", c.Stale),
		date("redeemed", "Redeemed", c.Redeemed).sparse(),
		date("defaulted", "Defaulted", c.Defaulted).sparse(),
		text("reason", "Reason", c.Reason).sparse(),
		text("rating_source", "Rating taken from", c.RatingSource).sparse(),
		text("first_id", "First identifier", c.Key).sparse(),
		number("scale", "Weighting scale", asRatio, c.Scale).when(projected && f.Definition.Weighting != nil).sparse(),
		date("settlement", "Settlement", c.Settlement).when(c.Settlement != f.Settlement).sparse(),
		text("vendor_figures", "From the vendor", c.Vendor.String()).sparse(),
	))
}
