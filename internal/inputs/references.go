package inputs

import (
	"context"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/db"
)

// references are what floating and inflation-linked coupons are set from.
type references struct {
	fixings []bond.Fixing
	levels  []bond.CPI
}

// References returns the fixings and price indices for a day.
func (k *Known) References(ctx context.Context, day dates.Date) (*bond.Market, error) {
	if k.published == nil {
		var r references
		err := k.read(ctx, db.Fixings, func(c *cells) {
			r.fixings = append(r.fixings, bond.Fixing{Reference: c.text("reference"), Date: c.date("date"), Rate: c.number("rate")})
		})
		if err != nil {
			return nil, err
		}
		err = k.read(ctx, db.CPI, func(c *cells) {
			r.levels = append(r.levels, bond.CPI{Index: c.text("series"), Month: c.date("date").Month(), Level: c.number("value")})
		})
		if err != nil {
			return nil, err
		}
		k.published = &r
	}
	return bond.NewMarket(day, k.published.fixings, k.published.levels)
}
