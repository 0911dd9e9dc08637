package db

import (
	"context"

	"monthend/calc/dates"
)

// PriceDay is a date, with the count of securities that have a price for it.
type PriceDay struct {
	Date  Day `db:"date"`
	Count int `db:"count"`
}

// LastPriceDay returns the last date with prices that is not after a day. With none, it is zero.
func (r Reader) LastPriceDay(ctx context.Context, through dates.Date) (PriceDay, error) {
	return one[PriceDay](ctx, r, `SELECT MAX(date) AS date, COUNT(DISTINCT id) AS count FROM prices
		WHERE date = (SELECT MAX(date) FROM prices WHERE date <= ?)`, Day{through})
}

// Calculation says how far the inputs had come when an index's month-end was last calculated.
type Calculation struct {
	Index string `db:"index_id"`
	Date  Day    `db:"date"`
	Batch int64  `db:"batch"`
}

// MonthEndCalculations returns one for each index that has a result for a month's end.
func (r Reader) MonthEndCalculations(ctx context.Context, month dates.Month) ([]Calculation, error) {
	return all[Calculation](ctx, r, `SELECT index_id, MAX(runs.date) AS date, MAX(batch) AS batch FROM runs JOIN index_results ON run = runs.id
		WHERE runs.date >= ? AND runs.date <= ? AND month_end GROUP BY index_id`, Day{month.First()}, Day{month.Last()})
}
