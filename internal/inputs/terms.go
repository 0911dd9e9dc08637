package inputs

import (
	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
)

const usualFixingDays = 2

func termsOf(c *cells) index.Terms {
	t := index.Terms{
		From: c.date("as_of"), Twin: c.text("twin"), Replaces: c.text("replaces"), AssumedUntil: c.date("coupon_assumed_until"),
		Calendar: dates.CalendarName(c.text("business_calendar")), QuotedDirty: c.text("quote") == "dirty",
		Description: descriptionOf(c),
	}
	d := &t.Description
	t.Bond = bond.Terms{
		Coupon: d.Coupon, Frequency: c.count("frequency"), DayCount: parsed(c, "day_count", bond.ParseDayCount),
		Dated: d.Dated, FirstCoupon: c.date("first_coupon_date"), LastCoupon: c.date("last_coupon_date"), Maturity: d.Maturity,
		ExDividendDays: c.count("ex_dividend_days"), TaxExempt: d.Taxability == index.TaxExempt,
	}
	addCouponTerms(&t.Bond, d.CouponType, c)
	t.LacksMargin = t.Bond.Floating != nil && c.text("margin") == ""
	if t.SettlementDays = d.Currency.SettlementDays(); c.text("settlement_days") != "" {
		t.SettlementDays = c.count("settlement_days")
	}
	if agency := c.text("agency"); agency != "" {
		t.Pool = &index.Pool{Agency: agency, Programme: c.text("programme"), Vintage: c.count("vintage")}
	}
	return t
}

func descriptionOf(c *cells) index.Description {
	d := index.Description{
		ID: c.text("id"), Name: c.text("name"), Issuer: c.text("issuer"), Country: c.text("country"),
		Currency: fx.Currency(c.text("currency")), Coupon: c.number("coupon"), Dated: c.date("dated_date"), Maturity: c.date("maturity"),
		Sectors:  [4]string{c.text("sector1"), c.text("sector2"), c.text("sector3"), c.text("sector4")},
		DealSize: c.number("deal_size"), Benchmark: c.text("benchmark"), CouponType: c.text("coupon_type"),
		SecurityType: c.choice("security_type"), Placement: c.choice("placement"), Taxability: c.choice("taxability"), Seniority: c.choice("seniority"),
	}
	if d.CouponType == "" {
		d.CouponType = impliedCouponType(c, d.Coupon)
	}
	return d
}

func impliedCouponType(c *cells, coupon float64) string {
	switch {
	case c.text("conversion_date") != "":
		return index.FixedToFloat
	case c.text("reference_rate") != "":
		return index.FloatingCoupon
	case c.text("cpi_series") != "":
		return index.InflationLinked
	case coupon == 0:
		return index.ZeroCoupon
	}
	return index.FixedCoupon
}

// addCouponTerms reads the columns that belong to a type of coupon.
func addCouponTerms(t *bond.Terms, couponType string, c *cells) {
	switch couponType {
	case index.FloatingCoupon:
		t.Floating = &bond.Floating{Reference: c.text("reference_rate"), Margin: c.number("margin"), FixingDays: usualFixingDays}
		if c.text("fixing_days") != "" {
			t.Floating.FixingDays = c.count("fixing_days")
		}
	case index.FixedToFloat:
		t.Conversion = c.date("conversion_date")
	case index.InflationLinked:
		t.Inflation = &bond.Inflation{
			Index: c.text("cpi_series"), BaseCPI: c.number("base_cpi"), LagMonths: c.count("cpi_lag"),
			Monthly: c.text("cpi_interpolation") == "none", ParFloor: c.text("par_floor") == "yes",
		}
	case index.PayInKind:
		t.PayInKind = true
	}
}
