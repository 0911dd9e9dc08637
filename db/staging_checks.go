package db

import (
	"context"
	"fmt"
	"slices"
)

// Cell is one staged cell, and where it came from.
type Cell struct {
	Source
	Column string
	Text   string
}

// Conflict is two staged cells that give one fact two values.
type Conflict struct {
	Key            []string // the key cells of Later's row
	Earlier, Later Cell
	Inverse        bool // Earlier is an FX rate for the same pair the other way round
}

// UnknownSecurities reports each cell that names a security which is neither stored nor staged.
func (s *Staging) UnknownSecurities(ctx context.Context, report func(Cell)) error {
	for _, table := range s.tables {
		for _, c := range table.kind.Columns {
			if c.Type != SecurityID {
				continue
			}
			query := fmt.Sprintf(`SELECT file, line, "%s" FROM %s WHERE %s`, c.Name, table.name, s.isUnknown(table, c))
			cell := Cell{Column: c.Name}
			if err := s.tx.eachInto(ctx, query, []any{&cell.File, &cell.Line, &cell.Text}, func() { report(cell) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// isUnknown is the condition that a column names a security which is neither stored nor staged.
func (s *Staging) isUnknown(table *stagedTable, c Column) string {
	exceptKnown := "EXCEPT SELECT id FROM securities"
	if staged := s.table(Securities); staged != nil {
		exceptKnown += " EXCEPT SELECT id FROM " + staged.name
	}
	return fmt.Sprintf(`"%[1]s" IN (SELECT "%[1]s" FROM %[2]s WHERE "%[1]s" <> '' %[3]s)`, c.Name, table.name, exceptKnown)
}

// findRepeats lists the keys that have several rows. For each it keeps the seq of the first row, and under
// each value column's name the seq of the first row that states that column.
func (s *Staging) findRepeats(ctx context.Context, table *stagedTable) error {
	name := "repeated_" + table.kind.Name
	count, err := s.derive(ctx, name, fmt.Sprintf(`SELECT %[1]s, MIN(seq) AS seq %[2]s FROM %[3]s GROUP BY %[1]s HAVING COUNT(*) > 1`,
		listColumns(table.keys(), "$"), moreColumns(table.values(), "MIN(CASE WHEN $ IS NOT NULL THEN seq END) AS $"), table.name))
	if count > 0 {
		table.repeats = name
	}
	return err
}

// Conflicts reports each staged cell that contradicts an earlier one.
func (s *Staging) Conflicts(ctx context.Context, report func(Conflict)) error {
	for _, table := range s.tables {
		if table.repeats == "" {
			continue
		}
		for _, c := range table.values() {
			from := fmt.Sprintf(`%[1]s later JOIN %[2]s r ON %[3]s JOIN %[1]s earlier ON earlier.seq = r."%[4]s" WHERE NOT %[5]s`,
				table.name, table.repeats, sameKey(table.kind, "later", "r"), c.Name, sameValue(c, "later", "earlier"))
			if err := s.conflictsIn(ctx, table, c.Name, from, report); err != nil {
				return err
			}
		}
	}
	return s.inverseConflicts(ctx, report)
}

// conflictsIn reports the pairs of rows of a FROM clause, which calls them earlier and later.
func (s *Staging) conflictsIn(ctx context.Context, table *stagedTable, column, from string, report func(Conflict)) error {
	c := Conflict{Key: make([]string, len(table.keys())), Earlier: Cell{Column: column}, Later: Cell{Column: column}}
	targets := []any{&c.Earlier.File, &c.Earlier.Line, &c.Earlier.Text, &c.Later.File, &c.Later.Line, &c.Later.Text}
	for i := range c.Key {
		targets = append(targets, &c.Key[i])
	}
	query := fmt.Sprintf(`SELECT earlier.file, earlier.line, earlier."%[1]s", later.file, later.line, later."%[1]s", %s FROM %s`,
		column, listColumns(table.keys(), "later.$"), from)
	return s.tx.eachInto(ctx, query, targets, func() {
		found := c
		found.Key = slices.Clone(c.Key)
		report(found)
	})
}

// Histories reads every version of each series that has a staged row. A series is the rows that share a key
// but for its Effective date. Its rows come together, by date and then by batch, so the staged version of a
// key is its last. Staged rows have Batch 0. The row's cells are reused between calls.
func (s *Staging) Histories(ctx context.Context, kind *Kind, read func(row Row, startsSeries bool)) error {
	table := s.table(kind)
	if table == nil {
		return nil
	}
	series := slices.DeleteFunc(table.keys(), func(c Column) bool { return c.Name == kind.Effective })
	order := listColumns(series, "$")
	if kind.Effective != "" {
		order += `, "` + kind.Effective + `"`
	}
	query := fmt.Sprintf(`SELECT batch, file, line, %[1]s FROM %[2]s WHERE (%[3]s) IN (SELECT %[3]s FROM %[4]s)
		UNION ALL SELECT %[5]d, file, line, %[1]s FROM %[4]s ORDER BY %[6]s, batch`,
		listColumns(kind.Columns, "$"), kind.Name, listColumns(series, "$"), table.name, s.batch, order)
	row := newRow(len(kind.Columns))
	previous := make([]string, len(series))
	return s.tx.eachInto(ctx, query, row.targets(&row.Batch, &row.File, &row.Line), func() {
		starts := false
		for i, c := range series {
			text := row.Cells[kind.Position(c.Name)].String
			starts, previous[i] = starts || text != previous[i], text
		}
		if row.Batch == s.batch {
			row.Batch = 0
		}
		read(*row, starts)
	})
}

// StrayCalls reports each staged call date that is outside its security's life, which it also gives. Where
// dated terms differ, the life is the longest that they allow.
func (s *Staging) StrayCalls(ctx context.Context, report func(call Cell, dated, maturity Day)) error {
	calls := s.table(Calls)
	if calls == nil {
		return nil
	}
	versions := fmt.Sprintf(`SELECT id, as_of, batch, dated_date, maturity FROM securities WHERE id IN (SELECT id FROM %s)`, calls.name)
	if staged := s.table(Securities); staged != nil {
		versions += fmt.Sprintf(` UNION ALL SELECT id, as_of, %d, dated_date, maturity FROM %s`, s.batch, staged.name)
	}
	query := fmt.Sprintf(`SELECT c.file, c.line, c.call_date, life.dated, life.maturity FROM %s c JOIN (
			SELECT id, MIN(dated_date) AS dated, MAX(maturity) AS maturity FROM (
				SELECT id, dated_date, maturity, ROW_NUMBER() OVER (PARTITION BY id, as_of ORDER BY batch DESC) AS age FROM (%s) versions
			) aged WHERE age = 1 GROUP BY id
		) life ON life.id = c.id WHERE c.call_date < life.dated OR c.call_date > life.maturity`, calls.name, versions)
	call := Cell{Column: "call_date"}
	var dated, maturity Day
	return s.tx.eachInto(ctx, query, []any{&call.File, &call.Line, &call.Text, &dated, &maturity}, func() { report(call, dated, maturity) })
}
