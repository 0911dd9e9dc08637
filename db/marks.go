package db

import (
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/calc/rating"
)

var markFields = append([]field[index.Mark]{
	textField("id", func(m *index.Mark) *string { return &m.ID }),
	textField("name", func(m *index.Mark) *string { return &m.Name }),
	textField("issuer", func(m *index.Mark) *string { return &m.Issuer }),
	textField("country", func(m *index.Mark) *string { return &m.Country }),
	textField("currency", func(m *index.Mark) *fx.Currency { return &m.Currency }),
	textField("sector1", func(m *index.Mark) *string { return &m.Sectors[0] }),
	textField("sector2", func(m *index.Mark) *string { return &m.Sectors[1] }),
	textField("sector3", func(m *index.Mark) *string { return &m.Sectors[2] }),
	textField("sector4", func(m *index.Mark) *string { return &m.Sectors[3] }),
	textField("coupon_type", func(m *index.Mark) *string { return &m.CouponType }),
	floatField("coupon", func(m *index.Mark) *float64 { return &m.Coupon }),
	wholeField("maturity", func(m *index.Mark) *dates.Date { return &m.Maturity }),
	wholeField("rating", func(m *index.Mark) *rating.Rating { return &m.Rating }),
	floatField("amount", func(m *index.Mark) *float64 { return &m.Amount }),
	floatField("held", func(m *index.Mark) *float64 { return &m.Held }),
	floatField("price", func(m *index.Mark) *float64 { return &m.Price }),
	wholeField("price_date", func(m *index.Mark) *dates.Date { return &m.PriceDate }),
	flagField("stale", func(m *index.Mark) *bool { return &m.Stale }),
	floatField("accrued", func(m *index.Mark) *float64 { return &m.Accrued }),
	floatField("yield", func(m *index.Mark) *float64 { return &m.Yield }),
	floatField("yield_to_maturity", func(m *index.Mark) *float64 { return &m.YieldToMaturity }),
	floatField("isma_yield", func(m *index.Mark) *float64 { return &m.ISMAYield }),
	floatField("macaulay", func(m *index.Mark) *float64 { return &m.Macaulay }),
	floatField("modified", func(m *index.Mark) *float64 { return &m.Modified }),
	floatField("isma_duration", func(m *index.Mark) *float64 { return &m.ISMADuration }),
	floatField("convexity", func(m *index.Mark) *float64 { return &m.Convexity }),
	floatField("dv01", func(m *index.Mark) *float64 { return &m.DV01 }),
	floatField("current_yield", func(m *index.Mark) *float64 { return &m.CurrentYield }),
	floatField("average_life", func(m *index.Mark) *float64 { return &m.AverageLife }),
	wholeField("worst", func(m *index.Mark) *dates.Date { return &m.Worst }),
	wholeField("redeemed", func(m *index.Mark) *dates.Date { return &m.Redeemed }),
	wholeField("defaulted", func(m *index.Mark) *dates.Date { return &m.Defaulted }),
	wholeField("owed", func(m *index.Mark) *dates.Date { return &m.Owed }),
	wholeField("vendor", func(m *index.Mark) *index.Vendor { return &m.Vendor }),
	textField("fault", func(m *index.Mark) *string { return &m.Fault }),
	textField("key", func(m *index.Mark) *string { return &m.Key }),
	textField("merged", func(m *index.Mark) *string { return &m.Merged }),
	wholeField("settlement", func(m *index.Mark) *dates.Date { return &m.Settlement }),
	wholeField("dated", func(m *index.Mark) *dates.Date { return &m.Dated }),
	textField("security_type", func(m *index.Mark) *string { return &m.SecurityType }),
	textField("placement", func(m *index.Mark) *string { return &m.Placement }),
	textField("taxability", func(m *index.Mark) *string { return &m.Taxability }),
	textField("seniority", func(m *index.Mark) *string { return &m.Seniority }),
	floatField("deal_size", func(m *index.Mark) *float64 { return &m.DealSize }),
	floatField("deal_outstanding", func(m *index.Mark) *float64 { return &m.DealOutstanding }),
	wholeField("rating_dbrs", func(m *index.Mark) *rating.Rating { return &m.RatingDBRS }),
	textField("rating_source", func(m *index.Mark) *index.RatingSource { return &m.RatingSource }),
	wholeField("country_rating", func(m *index.Mark) *rating.Rating { return &m.CountryRating }),
	wholeField("currency_rating", func(m *index.Mark) *rating.Rating { return &m.CurrencyRating }),
	floatField("paid_down", func(m *index.Mark) *float64 { return &m.PaidDown }),
	floatField("owed_coupon", func(m *index.Mark) *float64 { return &m.OwedCoupon }),
	floatField("life", func(m *index.Mark) *float64 { return &m.Life }),
	textField("benchmark", func(m *index.Mark) *string { return &m.Benchmark }),
}, curveFields...)

var returnFields = append([]field[index.BondReturn]{
	floatField("price", func(r *index.BondReturn) *float64 { return &r.Price }),
	floatField("coupon", func(r *index.BondReturn) *float64 { return &r.Coupon }),
	floatField("paydown", func(r *index.BondReturn) *float64 { return &r.Paydown }),
	floatField("interest", func(r *index.BondReturn) *float64 { return &r.Interest }),
	floatField("principal", func(r *index.BondReturn) *float64 { return &r.Principal }),
}, excessFields...)
