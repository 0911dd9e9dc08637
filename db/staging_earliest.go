package db

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
)

// earliest returns the first date whose figures the staged rows could move, or zero for any date.
// It reads the stored prices, so it must run before the staged ones join them.
func (s *Staging) earliest(ctx context.Context) (dates.Date, error) {
	terms := "securities"
	if staged := s.table(Securities); staged != nil {
		terms = `(SELECT id, twin, replaces FROM securities UNION ALL SELECT id, twin, replaces FROM ` + staged.name + `) terms`
	}
	linked, err := s.tx.firstPricedLinked(ctx, terms)
	if err != nil {
		return 0, err
	}
	earliest := never
	for _, table := range s.tables {
		used := never
		switch table.kind {
		case CPI:
			used, err = s.firstIndexed(ctx, table)
		case Holidays:
			used, err = s.firstCounted(ctx, table)
		}
		if err != nil {
			return 0, err
		}
		if earliest = min(earliest, used); table.kind == CPI {
			continue
		}
		var id string
		var dated, firstPrice Day
		err := s.tx.eachInto(ctx, firstDates(table), []any{&id, &dated, &firstPrice}, func() {
			// A security with no stored price counts from its first staged one at the soonest, and that counts for itself.
			if priced := cmp.Or(linked[id], firstPrice.Date); id == "" || !priced.IsZero() {
				earliest = min(earliest, max(countsFrom(table.kind, dated.Date), priced))
			}
		})
		if err != nil {
			return 0, err
		}
	}
	return earliest, nil
}

// FirstPricedLinked returns, for each security that is linked to others by twin or replaces, the first date on which
// any of them has a price. Those with none are left out.
func (r Reader) FirstPricedLinked(ctx context.Context) (map[string]dates.Date, error) {
	return r.firstPricedLinked(ctx, "securities")
}

func (r Reader) firstPricedLinked(ctx context.Context, terms string) (map[string]dates.Date, error) {
	first, links := map[string]dates.Date{}, [][2]string{}
	var link [2]string
	var priced [2]Day
	err := r.eachInto(ctx, fmt.Sprintf(`SELECT own, other,
			(SELECT MIN(date) FROM prices WHERE prices.id = own), (SELECT MIN(date) FROM prices WHERE prices.id = other)
		FROM (SELECT id AS own, twin AS other FROM %[1]s WHERE twin <> '' UNION SELECT id, replaces FROM %[1]s WHERE replaces <> '') links`, terms),
		[]any{&link[0], &link[1], &priced[0], &priced[1]}, func() {
			links = append(links, link)
			first[link[0]], first[link[1]] = cmp.Or(priced[0].Date, never), cmp.Or(priced[1].Date, never)
		})
	for moved := true; moved; { // along chains of identifiers
		moved = false
		for _, link := range links {
			if a, b := first[link[0]], first[link[1]]; a != b {
				first[link[0]], first[link[1]], moved = min(a, b), min(a, b), true
			}
		}
	}
	maps.DeleteFunc(first, func(_ string, day dates.Date) bool { return day == never })
	return first, err
}

// firstDates is a query for the first date of the staged rows. A security is in no index before its first price,
// so its rows come with its id and that date.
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
		return fmt.Sprintf(`SELECT '', dated, '' FROM (SELECT %s AS dated, COUNT(*) AS staged FROM %s) s WHERE staged > 0`, dated, table.name)
	}
	return fmt.Sprintf(`SELECT s."%[2]s", %[1]s, (SELECT MIN(date) FROM prices WHERE prices.id = s."%[2]s") FROM %[3]s s GROUP BY s."%[2]s"`,
		dated, kind.Columns[i].Name, table.name)
}

// countsFrom returns the first date that a row of this date can affect.
func countsFrom(kind *Kind, dated dates.Date) dates.Date {
	switch kind {
	case Events: // the month before settles on the 1st, and forecasts that settlement from its first day
		dated = dated.Month().Add(-1).First()
	case CPI: // at the shortest lag, the month before can settle or go ex-dividend in it
		dated = dated.AddMonths(-1)
	case Holidays: // a holiday moves month-ends and ex-dividend dates before it
		dated = dated.AddMonths(-2)
	}
	return max(dated, 0)
}
