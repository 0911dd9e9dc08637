package db

import (
	"context"
	"fmt"
)

// Dropped is some staged rows that were taken out again.
type Dropped struct {
	Rows      int64
	FirstLine int
}

// DropUnknown takes out a part's rows that name a security which is neither stored nor staged. It comes before Seal.
func (s *Staging) DropUnknown(ctx context.Context, part Part) (Dropped, error) {
	if table := s.table(part.Kind); table != nil {
		for _, c := range table.keys() {
			if c.Type == SecurityID {
				return s.drop(ctx, table, part.File, s.isUnknown(table, c))
			}
		}
	}
	return Dropped{}, nil
}

// DropSuperseded takes out all but the last of a part's rows of each key. It comes before Seal.
func (s *Staging) DropSuperseded(ctx context.Context, part Part) (Dropped, error) {
	table := s.table(part.Kind)
	if table == nil {
		return Dropped{}, nil
	}
	return s.drop(ctx, table, part.File, fmt.Sprintf(`seq IN (SELECT seq FROM %[1]s WHERE file = %[2]d
		EXCEPT SELECT MAX(seq) FROM %[1]s WHERE file = %[2]d GROUP BY %[3]s)`, table.name, part.File, listColumns(table.keys(), "$")))
}

func (s *Staging) drop(ctx context.Context, table *stagedTable, file int, condition string) (Dropped, error) {
	if err := s.flush(ctx); err != nil {
		return Dropped{}, err
	}
	var d Dropped
	rows := fmt.Sprintf("FROM %s WHERE file = %d AND %s", table.name, file, condition)
	err := s.tx.eachInto(ctx, "SELECT COUNT(*), COALESCE(MIN(line), 0) "+rows, []any{&d.Rows, &d.FirstLine}, func() {})
	if err != nil || d.Rows == 0 {
		return d, err
	}
	table.rowsPerFile[file] -= d.Rows
	return d, s.tx.exec(ctx, "DELETE "+rows)
}

// KnownSecurities returns the ids of the securities that are stored or staged.
func (s *Staging) KnownSecurities(ctx context.Context) (map[string]bool, error) {
	if err := s.flush(ctx); err != nil {
		return nil, err
	}
	query := "SELECT id FROM securities"
	if staged := s.table(Securities); staged != nil {
		query += " UNION ALL SELECT id FROM " + staged.name
	}
	known := map[string]bool{}
	var id string
	err := s.tx.eachInto(ctx, query, []any{&id}, func() { known[id] = true })
	return known, err
}

// Correction is a staged cell, and the stored value that it replaces.
type Correction struct {
	Cell
	Key []string
	Was string
}

// Corrections returns the first few changes that a part makes to each column. It comes after Sift.
func (s *Staging) Corrections(ctx context.Context, part Part, few int) ([]Correction, error) {
	var all []Correction
	table := s.table(part.Kind)
	for _, column := range table.values() {
		c := Correction{Cell: Cell{Source: Source{File: part.File}, Column: column.Name}, Key: make([]string, len(table.keys()))}
		targets := []any{&c.Line, &c.Text, &c.Was}
		for i := range c.Key {
			targets = append(targets, &c.Key[i])
		}
		query := fmt.Sprintf(`SELECT s.line, s."%[1]s", stored."%[1]s", %[2]s FROM %[3]s s CROSS JOIN %[4]s stored
			WHERE s.file = %[5]d AND %[6]s AND NOT %[7]s
			AND NOT EXISTS (SELECT 1 FROM %[4]s newer WHERE %[8]s AND newer.batch > stored.batch AND newer."%[1]s" IS NOT NULL)
			ORDER BY s.seq LIMIT %[9]d`, column.Name, listColumns(table.keys(), "s.$"), table.name, table.kind.Name, part.File,
			sameKey(table.kind, "s", "stored"), sameValue(column, "s", "stored"), sameKey(table.kind, "s", "newer"), few)
		err := s.tx.eachInto(ctx, query, targets, func() {
			found := c
			found.Key = append([]string(nil), c.Key...)
			all = append(all, found)
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// LatestSpots reads each pair's last stored spot rate.
func (s *Staging) LatestSpots(ctx context.Context, read func(pair string, date Day, rate string)) error {
	if err := s.flush(ctx); err != nil {
		return err
	}
	var pair, rate string
	var date Day
	const query = `SELECT fx.pair, fx.date, fx.rate FROM (SELECT pair, MAX(date) AS date FROM fx WHERE tenor = 'SPOT' GROUP BY pair) latest
		CROSS JOIN fx WHERE fx.pair = latest.pair AND fx.tenor = 'SPOT' AND fx.date = latest.date ORDER BY fx.batch`
	return s.tx.eachInto(ctx, query, []any{&pair, &date, &rate}, func() { read(pair, date, rate) })
}
