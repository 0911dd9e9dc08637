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
	err := k.read(ctx, db.Securities, func(c *cells) {
		id := c.text("id")
		if _, seen := positions[id]; !seen {
			positions[id], securities = len(securities), append(securities, index.Security{ID: id})
		}
		s := &securities[positions[id]]
		s.Terms = append(s.Terms, termsOf(c))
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
		ExDividendDays: c.count("ex_dividend_days"),
	}
	usualType := "fixed"
	if terms.Coupon == 0 {
		usualType = "zero"
	}
	return index.Terms{From: c.date("as_of"), Bond: terms, Description: index.Description{
		ID: c.text("id"), Name: c.text("name"), Issuer: c.text("issuer"), Country: c.text("country"),
		Currency:   fx.Currency(c.text("currency")),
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
		s.Amounts = append(s.Amounts, index.Amount{Date: c.date("date"), Amount: c.number("amount"), Held: c.number("held")})
	}},
	{db.Ratings, func(s *index.Security, c *cells) {
		s.Ratings = append(s.Ratings, index.Ratings{
			Date: c.date("date"), Moodys: c.rating("moodys"), SP: c.rating("sp"), Fitch: c.rating("fitch"), DBRS: c.rating("dbrs"),
		})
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

// Prices returns, beside Securities, each current security's latest price on or before a day.
func (k *Known) Prices(ctx context.Context, day dates.Date) ([]index.Price, error) {
	securities, err := k.Securities(ctx)
	if err != nil {
		return nil, err
	}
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
	p := index.Price{Date: c.date("date"), Clean: c.number("price")}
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
