package inputs

import (
	"context"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
)

// sides returns the settings of price side that are in force on a day.
func (k *Known) sides(ctx context.Context, day dates.Date) (rules []index.SideRule, err error) {
	sides := map[string]index.Side{"bid": index.Bid, "mid": index.Mid, "offer": index.Offer}
	entries := map[string]*bool{"yes": new(true), "no": new(false)}
	err = k.read(ctx, db.PriceSides, func(c *cells) { // each subject's rows come together, in date order
		if c.date("date") > day {
			return
		}
		rule := index.SideRule{
			Currency: fx.Currency(c.text("currency")), Sector: c.text("sector"), CouponType: c.text("coupon_type"),
			Side: sides[c.text("side")], OfferEntry: entries[c.text("offer_entry")],
		}
		rules = append(slices.DeleteFunc(rules, func(r index.SideRule) bool {
			return r.Currency == rule.Currency && r.Sector == rule.Sector && r.CouponType == rule.CouponType
		}), rule)
	})
	return rules, err
}

// markFirstMonths finds which recent bonds with an offer had no price before the market's month.
func (k *Known) markFirstMonths(ctx context.Context, m *index.Market) error {
	month, recent := m.Date.Month(), map[string]*index.Price{}
	isRecent := func(t index.Terms) bool { return t.Bond.Dated.Month() >= month.Add(-1) }
	for i := range m.Prices {
		if p := &m.Prices[i]; p.Ask != 0 && slices.ContainsFunc(m.Securities[i].Terms, isRecent) {
			p.FirstMonth, recent[m.Securities[i].ID] = true, p
		}
	}
	if len(recent) == 0 {
		return nil
	}
	rows, err := k.store.LatestPrices(ctx, k.Batch, slices.Sorted(maps.Keys(recent)), month.First().AddDays(-1))
	if err != nil {
		return err
	}
	return eachRow(db.Prices, rows, func(c *cells) { recent[c.text("id")].FirstMonth = false })
}
