package db

import (
	"context"
	"fmt"
	"strconv"

	"monthend/calc/dates"
)

// Price indices and holidays reach as far as the stored terms that use them. Terms in the same load count for themselves.

// firstIndexed returns the first date that staged CPI levels could move, or never if no bond uses them.
func (s *Staging) firstIndexed(ctx context.Context, table *stagedTable) (dates.Date, error) {
	const usualLag, settlementDays = 3, 7
	query := fmt.Sprintf(`SELECT DISTINCT c.dated, COALESCE(t.cpi_lag, ''), COALESCE(t.ex_dividend_days, '')
		FROM (SELECT series, MIN(date) AS dated FROM %s GROUP BY series) c
		JOIN securities named ON named.cpi_series = c.series JOIN securities t ON t.id = named.id`, table.name)
	var level Day
	var lagText, exDividendText string
	first, shortestLag, longestExDividend := never, usualLag, 0
	err := s.tx.eachInto(ctx, query, []any{&level, &lagText, &exDividendText}, func() {
		first = min(first, level.Date)
		if lag, err := strconv.Atoi(lagText); err == nil && lag > 0 {
			shortestLag = min(shortestLag, lag)
		}
		if days, err := strconv.Atoi(exDividendText); err == nil {
			longestExDividend = max(longestExDividend, days)
		}
	})
	if first == never {
		return never, err
	}
	// A level is interpolated towards in the month before its lag is up. A day looks ahead to its settlement,
	// and from there to a coupon that it is ex-dividend for.
	return max(0, first.AddMonths(shortestLag-1).AddDays(-settlementDays-2*longestExDividend)), err
}

// firstCounted returns the first price of a BUS/252 bond whose calendar has a staged holiday, or never. Its
// yield counts every business day to maturity, so a holiday moves it however far off it is.
func (s *Staging) firstCounted(ctx context.Context, table *stagedTable) (dates.Date, error) {
	first, err := one[Day](ctx, s.tx.Reader, fmt.Sprintf(`SELECT MIN(date) FROM prices WHERE id IN (
		SELECT id FROM securities WHERE day_count = 'BUS/252' INTERSECT SELECT id FROM securities
		WHERE business_calendar IN (SELECT calendar FROM %[1]s) OR SUBSTR(currency, 1, 2) IN (SELECT calendar FROM %[1]s))`, table.name))
	if first.IsZero() {
		return never, err
	}
	return first.Date, err
}
