package db

import (
	"context"
	"fmt"
)

// Schedules reads, for each security that has staged rows of a schedule (puts, coupons or sinks), its latest
// terms and its whole schedule, as they will be after the load. Staged rows have Batch 0.
func (s *Staging) Schedules(ctx context.Context, kind *Kind, read func(terms Row, schedule []Row)) error {
	table := s.table(kind)
	if table == nil {
		return nil
	}
	terms, err := s.afterLoad(ctx, Securities, table)
	if err != nil {
		return err
	}
	rows, err := s.afterLoad(ctx, kind, table)
	if err != nil {
		return err
	}
	latest := map[string]*Row{}
	for i, version := range terms {
		if id := version.Cells[0].String; latest[id] == nil {
			latest[id] = &terms[i]
		} else {
			latest[id].Overlay(version)
		}
	}
	for len(rows) > 0 {
		id, n := rows[0].Cells[0].String, 1
		for n < len(rows) && rows[n].Cells[0].String == id {
			n++
		}
		read(*latest[id], rows[:n])
		rows = rows[n:]
	}
	return nil
}

// afterLoad returns, in key order, a kind's stored and staged rows for the securities that a staged table names.
func (s *Staging) afterLoad(ctx context.Context, kind *Kind, naming *stagedTable) (rows []Row, err error) {
	const versions = `SELECT %s AS batch, file, line, %s FROM %s WHERE id IN (SELECT id FROM %s)`
	columns := listColumns(kind.Columns, "$")
	query := fmt.Sprintf(versions, "batch", columns, kind.Name, naming.name)
	if staged := s.table(kind); staged != nil {
		query += " UNION ALL " + fmt.Sprintf(versions, fmt.Sprint(s.batch), columns, staged.name, naming.name)
	}
	query += " ORDER BY " + listColumns(keyColumns(kind.Columns), "$") + ", batch"
	next := newRow(len(kind.Columns))
	err = s.tx.eachInto(ctx, query, next.targets(&next.Batch, &next.File, &next.Line), func() {
		if next.Batch == s.batch {
			next.Batch = 0
		}
		if len(rows) == 0 || !kind.sameKey(rows[len(rows)-1], *next) {
			rows = append(rows, *newRow(len(kind.Columns)))
		}
		rows[len(rows)-1].Overlay(*next)
	})
	return rows, err
}
