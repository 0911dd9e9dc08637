package inputs

import (
	"context"
	"slices"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/parallel"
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
			if len(securities) == cap(securities) {
				securities = slices.Grow(securities, len(securities)) // append's smaller steps would copy them five times over
			}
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
		if c.text("withdrawn") != "yes" {
			s.Events = append(s.Events, index.Event{Date: c.date("date"), Type: index.EventType(c.text("type")), Value: c.number("value")})
		}
	}},
	{db.Factors, func(s *index.Security, c *cells) {
		s.Factors = append(s.Factors, index.Factor{Date: c.date("date"), Factor: c.number("factor")})
	}},
	{db.Calls, scheduled("call_date", func(t *index.Terms, day dates.Date, c *cells) {
		t.Bond.Calls = append(t.Bond.Calls, bond.Option{Date: day, Price: c.number("call_price")})
	})},
	{db.Puts, scheduled("put_date", func(t *index.Terms, day dates.Date, c *cells) {
		t.Bond.Puts = append(t.Bond.Puts, bond.Option{Date: day, Price: c.number("put_price")})
	})},
	{db.Coupons, scheduled("step_date", func(t *index.Terms, day dates.Date, c *cells) {
		t.Bond.Steps = append(t.Bond.Steps, bond.Step{From: day, Coupon: c.number("coupon")})
		if d := &t.Description; d.CouponType == index.FixedCoupon || d.CouponType == index.ZeroCoupon {
			d.CouponType = index.StepUp
		}
	})},
	{db.Sinks, scheduled("sink_date", func(t *index.Terms, day dates.Date, c *cells) {
		if percent := c.number("percent"); percent > 0 { // zero withdraws a payment
			t.Bond.Sinking = append(t.Bond.Sinking, bond.Repayment{Date: day, Percent: percent})
		}
	})},
}

// scheduled adds a schedule's row to each version of the terms whose life it is in. A corrected maturity
// can leave a stored row outside.
func scheduled(column string, add func(*index.Terms, dates.Date, *cells)) func(*index.Security, *cells) {
	return func(s *index.Security, c *cells) {
		day := c.date(column)
		for i := range s.Terms {
			if t := &s.Terms[i]; day >= t.Bond.Dated && day <= t.Bond.Maturity {
				add(t, day, c)
			}
		}
	}
}

// Market returns all that is known of the bonds on a day.
func (k *Known) Market(ctx context.Context, day dates.Date) (*index.Market, error) {
	if k.lastDay == nil || k.lastDay.Date != day {
		m, err := k.readMarket(ctx, day)
		if err != nil {
			return nil, err
		}
		k.lastDay = m
	}
	return new(*k.lastDay), nil // the caller adds its curves
}

func (k *Known) readMarket(ctx context.Context, day dates.Date) (m *index.Market, err error) {
	m = &index.Market{Date: day}
	today := func() (map[string]*index.Price, error) { return k.pricesOn(ctx, day) }
	if k.securities == nil && k.store.Pooled() {
		today = parallel.Start(today)
	}
	if m.Calendars, err = k.Calendars(ctx); err != nil {
		return nil, err
	}
	if m.Securities, err = k.Securities(ctx); err != nil {
		return nil, err
	}
	if m.Scores, err = k.Scores(ctx, day); err != nil {
		return nil, err
	}
	if m.References, err = k.References(ctx, day); err != nil {
		return nil, err
	}
	if m.Sides, err = k.sides(ctx, day); err != nil {
		return nil, err
	}
	found, err := today()
	if err != nil {
		return nil, err
	}
	if m.Prices, err = k.prices(ctx, m.Securities, day, found); err != nil {
		return nil, err
	}
	return m, k.markFirstMonths(ctx, m)
}

func keepIn(prices map[string]*index.Price) func(*cells) {
	return func(c *cells) { prices[c.text("id")] = new(priceOf(c)) }
}

// pricesOn returns the prices that are dated a day, by security. It changes nothing in k.
func (k *Known) pricesOn(ctx context.Context, day dates.Date) (map[string]*index.Price, error) {
	found := map[string]*index.Price{}
	return found, k.store.EachInputOn(ctx, db.Prices, k.Batch, day, visitor(db.Prices, keepIn(found)))
}

// prices returns, beside the securities, each current security's latest price on or before a day, given the day's own.
func (k *Known) prices(ctx context.Context, securities []index.Security, day dates.Date, found map[string]*index.Price) ([]index.Price, error) {
	var lacking []string
	for i := range securities {
		if found[securities[i].ID] == nil && securities[i].Current(day) {
			lacking = append(lacking, securities[i].ID)
		}
	}
	rows, err := k.store.LatestPrices(ctx, k.Batch, lacking, day)
	if err != nil {
		return nil, err
	}
	prices := make([]index.Price, len(securities))
	err = eachRow(db.Prices, rows, keepIn(found))
	for i := range securities {
		if p := found[securities[i].ID]; p != nil {
			prices[i] = *p
		}
	}
	return prices, err
}

func priceOf(c *cells) index.Price {
	p := index.Price{Date: c.date("date"), Clean: c.number("price"), Ask: c.number("ask"), Life: c.number("average_life"), OnCurve: vendorOnCurveOf(c)}
	vendor := func(column string, figure index.Vendor) float64 {
		if c.text(column) != "" {
			p.Vendor |= figure
		}
		return c.number(column)
	}
	p.Accrued = vendor("accrued", index.VendorAccrued)
	p.Yield = vendor("yield", index.VendorYield)
	p.Duration = vendor("duration", index.VendorDuration)
	p.Convexity = vendor("convexity", index.VendorConvexity)
	return p
}
