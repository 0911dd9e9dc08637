package db

import (
	"context"
	"fmt"
)

// EURUSD and USDEUR are two keys but one fact. This file keeps them from contradicting each other.

// inversePair is a staged row's pair the other way round.
const inversePair = `SUBSTR(s.pair, 4, 3) || SUBSTR(s.pair, 1, 3)`

// ratesDisagree is the condition that the product of two aliases' rates is further from 1 than rounding
// explains. Each rate may be out by half a unit in its last place, and the two together by 1% at most, since
// a rate written as 1.2 is more likely 1.2000 than anything from 1.15 to 1.25.
func ratesDisagree(a, b string) string {
	value := func(alias string) string { return fmt.Sprintf("CAST(%s.rate AS DOUBLE PRECISION)", alias) }
	slack := func(alias string) string { // relative: half of one in the number that the digits make
		return fmt.Sprintf("0.5 / CAST(REPLACE(%s.rate, '.', '') AS DOUBLE PRECISION)", alias)
	}
	gap := fmt.Sprintf("ABS(%s * %s - 1)", value(a), value(b))
	return fmt.Sprintf("(%[1]s > 0.01 OR %[1]s > 1.01 * (%[2]s + %[3]s) + 1e-12)", gap, slack(a), slack(b))
}

func (s *Staging) inverseConflicts(ctx context.Context, report func(Conflict)) error {
	table := s.table(FX)
	if table == nil {
		return nil
	}
	// This has only each key's first row, or rows repeated both ways round would multiply.
	const inverted = "inverted_fx"
	count, err := s.derive(ctx, inverted, fmt.Sprintf(`SELECT seq, file, line, %[1]s AS pair, tenor, date, rate FROM %[2]s s WHERE seq IN (
		SELECT MIN(seq) FROM %[2]s s WHERE %[1]s IN (SELECT DISTINCT pair FROM %[2]s) GROUP BY pair, tenor, date)`, inversePair, table.name))
	if err != nil || count == 0 {
		return err
	}
	from := fmt.Sprintf(`%s later CROSS JOIN %s earlier WHERE %s AND earlier.seq < later.seq AND %s`,
		table.name, inverted, sameKey(FX, "earlier", "later"), ratesDisagree("earlier", "later"))
	return s.conflictsIn(ctx, table, "rate", from, func(c Conflict) {
		c.Inverse = true
		report(c)
	})
}

// overrulingRates is a query for the seq of each staged rate that contradicts the newest stored one, where
// that is quoted the other way round. Such a row is a correction, whatever its own key last said.
func overrulingRates(table *stagedTable) string {
	return fmt.Sprintf(`SELECT s.seq FROM %s s CROSS JOIN fx stored
		WHERE stored.pair = %s AND stored.tenor = s.tenor AND stored.date = s.date AND %s AND NOT EXISTS (
			SELECT 1 FROM fx newer WHERE newer.pair IN (s.pair, stored.pair) AND newer.tenor = s.tenor AND newer.date = s.date
			AND newer.batch > stored.batch)`, table.name, inversePair, ratesDisagree("stored", "s"))
}
