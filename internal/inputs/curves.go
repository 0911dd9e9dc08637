package inputs

import (
	"context"
	"slices"

	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
)

// Curves returns the par curves of every date, with their settings.
func (k *Known) Curves(ctx context.Context) (index.Curves, error) {
	if k.curves != nil {
		return *k.curves, nil
	}
	calendars, err := k.Calendars(ctx)
	if err != nil {
		return index.Curves{}, err
	}
	var rows []index.CurveRow
	err = k.read(ctx, db.Curves, func(c *cells) {
		rows = append(rows, index.CurveRow{
			Date: c.date("date"), Currency: fx.Currency(c.text("currency")), Curve: index.CurveName(c.text("curve")),
			Tenor: fx.Tenor(c.text("tenor")), Yield: c.number("par_yield"), Volatility: c.number("volatility"),
		})
	})
	if err != nil {
		return index.Curves{}, err
	}
	var settings []index.CurveSetting
	err = k.read(ctx, db.CurveSettings, func(c *cells) {
		settings = append(settings, index.CurveSetting{
			Date: c.date("date"), Currency: fx.Currency(c.text("currency")), Curve: index.CurveName(c.text("curve")),
			Fitted: c.text("source") == "fitted", Volatility: c.number("volatility"), Displacement: c.number("displacement"), Country: c.text("country"),
		})
	})
	if err != nil {
		return index.Curves{}, err
	}
	k.curves = new(index.NewCurves(calendars, rows, settings))
	return *k.curves, nil
}

// Futures returns the futures' prices of every date.
func (k *Known) Futures(ctx context.Context) (index.Futures, error) {
	if k.futures != nil {
		return *k.futures, nil
	}
	var prices []index.FuturesPrice
	err := k.read(ctx, db.Futures, func(c *cells) {
		prices = append(prices, index.FuturesPrice{
			Contract: c.text("contract"), Expiry: c.date("expiry"), Date: c.date("date"), Price: c.number("price"), Duration: c.number("duration"),
		})
	})
	if err != nil {
		return index.Futures{}, err
	}
	k.futures = new(index.NewFutures(prices))
	return *k.futures, nil
}

var (
	keyRateColumns = [...]string{"krd_6m", "krd_2y", "krd_5y", "krd_7y", "krd_10y", "krd_20y", "krd_30y"}
	// onCurvePositions lets most prices, which have none of these figures, be passed over quickly.
	onCurvePositions = func() (positions []int) {
		for _, column := range append([]string{"oas", "oad", "oac", "spread_duration"}, keyRateColumns[:]...) {
			positions = append(positions, db.Prices.Position(column))
		}
		return positions
	}()
)

// vendorOnCurveOf returns the curve measures in a row of prices, or nil if it has none.
func vendorOnCurveOf(c *cells) *index.VendorOnCurve {
	if !slices.ContainsFunc(onCurvePositions, func(position int) bool { return c.row.Cells[position].String != "" }) {
		return nil
	}
	loaded := func(column string) *float64 {
		if c.text(column) == "" {
			return nil
		}
		return new(c.number(column))
	}
	v := &index.VendorOnCurve{OAS: loaded("oas"), OAD: loaded("oad"), OAC: loaded("oac"), SpreadDuration: loaded("spread_duration")}
	for i, column := range keyRateColumns {
		v.KeyRates[i] = loaded(column)
	}
	return v
}
