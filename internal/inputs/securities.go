package inputs

import (
	"cmp"
	"context"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
)

// Securities returns every security with its histories, in order of ID.
func (k *Known) Securities(ctx context.Context) ([]index.Security, error) {
	if k.securities != nil {
		return k.securities, nil
	}
	securities := []index.Security{}
	positions := map[string]int{}
	backers, err := k.backers(ctx)
	if err != nil {
		return nil, err
	}
	err = k.read(ctx, db.Securities, func(c *cells) {
		id := c.text("id")
		if _, seen := positions[id]; !seen {
			positions[id], securities = len(securities), append(securities, index.Security{ID: id})
		}
		s := &securities[positions[id]]
		terms := termsOf(c)
		terms.Backers = backers.of(&terms.Description)
		s.Terms = append(s.Terms, terms)
	})
	if err != nil {
		return nil, err
	}
	for _, history := range histories {
		err := k.read(ctx, history.kind, func(c *cells) {
			if position, ok := positions[c.text("id")]; ok {
				history.add(&securities[position], c)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	k.securities = securities
	return securities, nil
}

func termsOf(c *cells) index.Terms {
	terms := bond.Terms{
		Coupon: c.number("coupon"), Frequency: c.count("frequency"), DayCount: parsed(c, "day_count", bond.ParseDayCount),
		Dated: c.date("dated_date"), FirstCoupon: c.date("first_coupon_date"), Maturity: c.date("maturity"),
		ExDividendDays: c.count("ex_dividend_days"), LastCoupon: c.date("last_coupon_date"),
	}
	usualType := "fixed"
	if terms.Coupon == 0 {
		usualType = "zero"
	}
	currency := fx.Currency(c.text("currency"))
	lag := currency.SettlementDays()
	if c.text("settlement_days") != "" {
		lag = c.count("settlement_days")
	}
	return index.Terms{From: c.date("as_of"), Bond: terms, SettlementDays: lag, Twin: c.text("twin"), Replaces: c.text("replaces"), Description: index.Description{
		ID: c.text("id"), Name: c.text("name"), Issuer: c.text("issuer"), Country: c.text("country"),
		Currency: currency, Dated: terms.Dated, DealSize: c.number("deal_size"), Benchmark: c.text("benchmark"),
		SecurityType: c.choice("security_type"), Placement: c.choice("placement"), Taxability: c.choice("taxability"), Seniority: c.choice("seniority"),
		Sectors:    [4]string{c.text("sector1"), c.text("sector2"), c.text("sector3"), c.text("sector4")},
		CouponType: cmp.Or(c.text("coupon_type"), usualType), Coupon: terms.Coupon, Maturity: terms.Maturity,
	}}
}

// histories are the kinds whose rows belong to a security.
var histories = []struct {
	kind *db.Kind
	add  func(*index.Security, *cells)
}{
	{db.Amounts, func(s *index.Security, c *cells) {
		s.Amounts = append(s.Amounts, index.Amount{
			Date: c.date("date"), Amount: c.number("amount"), Held: c.number("held"),
			Settles: c.date("settles"), DealOutstanding: c.number("deal_outstanding"),
		})
	}},
	{db.Ratings, func(s *index.Security, c *cells) {
		ratings := ratingsOf(c)
		ratings.Expected = c.rating("expected")
		s.Ratings = append(s.Ratings, ratings)
	}},
	{db.Events, func(s *index.Security, c *cells) {
		s.Events = append(s.Events, index.Event{Date: c.date("date"), Type: index.EventType(c.text("type")), Value: c.number("value")})
	}},
	{db.Calls, func(s *index.Security, c *cells) {
		for i := range s.Terms {
			// A corrected maturity can leave a stored call outside the bond's life.
			if terms, day := &s.Terms[i].Bond, c.date("call_date"); day >= terms.Dated && day <= terms.Maturity {
				terms.Calls = append(terms.Calls, bond.Option{Date: day, Price: c.number("call_price")})
			}
		}
	}},
}

// Market returns all that is known of the bonds on a day.
func (k *Known) Market(ctx context.Context, day dates.Date) (m *index.Market, err error) {
	m = &index.Market{Date: day}
	if m.Calendars, err = k.Calendars(ctx); err != nil {
		return nil, err
	}
	if m.Securities, err = k.Securities(ctx); err != nil {
		return nil, err
	}
	if m.Scores, err = k.Scores(ctx, day); err != nil {
		return nil, err
	}
	if m.Curves, err = k.curves(ctx, day); err != nil {
		return nil, err
	}
	m.Prices, err = k.prices(ctx, m.Securities, day)
	return m, err
}

// prices returns, beside the securities, each current security's latest price on or before a day.
func (k *Known) prices(ctx context.Context, securities []index.Security, day dates.Date) ([]index.Price, error) {
	rows, err := k.store.InputsOn(ctx, db.Prices, k.Batch, day)
	if err != nil {
		return nil, err
	}
	found := make(map[string]index.Price, len(rows))
	keep := func(c *cells) { found[c.text("id")] = priceOf(c) }
	if err := eachRow(db.Prices, rows, keep); err != nil {
		return nil, err
	}
	var lacking []string
	for i := range securities {
		if _, ok := found[securities[i].ID]; !ok && securities[i].Current(day) {
			lacking = append(lacking, securities[i].ID)
		}
	}
	if rows, err = k.store.LatestPrices(ctx, k.Batch, lacking, day); err != nil {
		return nil, err
	}
	if err := eachRow(db.Prices, rows, keep); err != nil {
		return nil, err
	}
	prices := make([]index.Price, len(securities))
	for i := range securities {
		prices[i] = found[securities[i].ID]
	}
	return prices, nil
}

func priceOf(c *cells) index.Price {
	p := index.Price{Date: c.date("date"), Clean: c.number("price"), Life: c.number("average_life"), VendorOnCurve: vendorOnCurveOf(c)}
	vendor := func(column string, figure index.Vendor) float64 {
		if c.text(column) != "" {
			p.Vendor |= figure
		}
		return c.number(column)
	}
	p.Accrued = vendor("accrued", index.VendorAccrued)
	p.Yield = vendor("yield", index.VendorYield)
	p.Duration = vendor("duration", index.VendorDuration)
	return p
}
