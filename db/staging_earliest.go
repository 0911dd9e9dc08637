package db

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
)

// earliest returns the first date whose figures the staged rows could move, or zero for any date.
// It reads the stored prices, so it must run before the staged ones join them.
func (s *Staging) earliest(ctx context.Context) (dates.Date, error) {
	earliest := never
	for _, table := range s.tables {
		var dated, firstPrice Day
		err := s.tx.eachInto(ctx, firstDates(table), []any{&dated, &firstPrice}, func() {
			earliest = min(earliest, max(countsFrom(table.kind, dated.Date), firstPrice.Date))
		})
		if err != nil {
			return 0, err
		}
	}
	return earliest, nil
}

// firstDates is a query for the first date of the staged rows, and a date before which they cannot count.
//
// A security is in no index before its first price, so its rows come with that date. One with no stored price
// is left out: its rows count from its first staged price at the soonest, and that price counts for itself.
func firstDates(table *stagedTable) string {
	kind := table.kind
	dated := "''"
	if kind == Holidays {
		dated = "MIN(date)"
	} else if kind.Effective != "" {
		dated = `MIN("` + kind.Effective + `")`
	}
	i := slices.IndexFunc(kind.Columns, func(c Column) bool { return c.Key && (c.Type == Identifier || c.Type == SecurityID) })
	if i < 0 || kind == Prices {
		return fmt.Sprintf(`SELECT dated, '' FROM (SELECT %s AS dated, COUNT(*) AS staged FROM %s) s WHERE staged > 0`, dated, table.name)
	}
	return fmt.Sprintf(`SELECT dated, first_price FROM (
		SELECT %[1]s AS dated, (SELECT MIN(date) FROM prices WHERE prices.id = s."%[2]s") AS first_price FROM %[3]s s GROUP BY s."%[2]s"
	) firsts WHERE first_price IS NOT NULL`, dated, kind.Columns[i].Name, table.name)
}

// countsFrom returns the first date that a row of this date can affect.
func countsFrom(kind *Kind, dated dates.Date) dates.Date {
	switch kind {
	case Events: // the month before settles on the 1st, and forecasts that settlement from its first day
		dated = dated.Month().Add(-1).First()
	case Holidays: // a holiday moves month-ends and ex-dividend dates before it
		dated = dated.AddMonths(-2)
	}
	return max(dated, 0)
}
