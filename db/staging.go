package db

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Staging holds a load's rows in temporary tables, so that a load of any length needs little memory.
//
// Add every row, and Seal. Ask for UnknownSecurities and Conflicts; if there are none, Sift. What is then
// left can be checked by its Histories and Schedules and for StrayCalls, and stored by Commit.
type Staging struct {
	tx        *Tx
	batch     int64 // the number that the batch will have
	tables    []*stagedTable
	temporary []string // every table to drop at the end

	filling *stagedTable // the table that bulk writes to
	bulk    bulk
	values  []any
}

// stagedTable has a kind's columns, with file, line and seq, which numbers the rows in the order they came.
type stagedTable struct {
	kind        *Kind
	name        string
	rows        int64
	rowsPerFile map[int]int64
	stated      []bool // for each column, whether any row states it
	repeats     string // the table of keys that have more than one row; empty if there is none
}

// Stage calls load with an empty staging area, which it then removes.
func (t *Tx) Stage(ctx context.Context, load func(*Staging) error) error {
	last, err := t.LastBatch(ctx)
	if err != nil {
		return err
	}
	if tune := t.dialect.tuneStaging; tune != "" {
		if err := t.exec(ctx, tune); err != nil {
			return err
		}
	}
	s := &Staging{tx: t, batch: last + 1}
	err = load(s)
	if cleanup := s.remove(ctx); err == nil { // after a failure, the clean-up's own error is only an echo
		return cleanup
	}
	return err
}

func (s *Staging) remove(ctx context.Context) error {
	err := s.flush(ctx)
	for _, name := range s.temporary {
		err = errors.Join(err, s.tx.exec(ctx, "DROP TABLE "+name))
	}
	return err
}

// Add stages a row, and keeps no reference to it. Rows of one kind should come together, which is faster.
func (s *Staging) Add(ctx context.Context, kind *Kind, row Row) error {
	if s.filling == nil || s.filling.kind != kind || s.filling.statesMore(row) {
		if err := s.fill(ctx, kind, row); err != nil {
			return err
		}
	}
	table := s.filling
	table.rows++
	table.rowsPerFile[row.File]++
	s.values = append(s.values[:0], table.rows, int64(row.File), int64(row.Line))
	for i, cell := range row.Cells {
		if cell.Valid {
			s.values = append(s.values, cell.String)
		} else if table.stated[i] {
			s.values = append(s.values, nil)
		}
	}
	return s.bulk.add(ctx, s.values...)
}

// statesMore reports whether a row is the first to state some column.
func (t *stagedTable) statesMore(row Row) bool {
	for i, cell := range row.Cells {
		if cell.Valid && !t.stated[i] {
			return true
		}
	}
	return false
}

// fill directs further rows to the kind's table, which it creates if need be. It sends only the columns that some
// row has stated, the next one included: most files have few, and the drivers charge for every NULL.
func (s *Staging) fill(ctx context.Context, kind *Kind, next Row) (err error) {
	if err := s.flush(ctx); err != nil {
		return err
	}
	table := s.table(kind)
	if table == nil {
		table = &stagedTable{
			kind: kind, name: "staged_" + kind.Name, rowsPerFile: map[int]int64{}, stated: make([]bool, len(kind.Columns)),
		}
		d := s.tx.dialect
		definition := fmt.Sprintf("(seq %s, file INTEGER, line INTEGER, %s)", d.rowNumber, listColumns(kind.Columns, "$ "+d.text))
		if err := s.create(ctx, table.name, definition); err != nil {
			return err
		}
		s.tables = append(s.tables, table)
	}
	columns := []string{"seq", "file", "line"}
	for i, name := range kind.columnNames() {
		if table.stated[i] = table.stated[i] || next.Cells[i].Valid; table.stated[i] {
			columns = append(columns, name)
		}
	}
	if s.bulk, err = s.tx.beginBulk(ctx, table.name, columns...); err != nil {
		return err
	}
	s.filling = table
	return nil
}

func (s *Staging) flush(ctx context.Context) error {
	if s.filling == nil {
		return nil
	}
	s.filling = nil
	return s.bulk.finish(ctx)
}

// Seal ends the adding of rows, and finds the keys that have more than one.
func (s *Staging) Seal(ctx context.Context) error {
	if err := s.flush(ctx); err != nil {
		return err
	}
	for _, table := range s.tables {
		if err := s.analyze(ctx, table.name); err != nil {
			return err
		}
		if err := s.findRepeats(ctx, table); err != nil {
			return err
		}
	}
	return nil
}

// Commit stores the rows that Sift left as the next batch, with its files and its audit entry.
func (s *Staging) Commit(ctx context.Context, stamp Stamp, reason string, files []BatchFile) (Batch, error) {
	earliest, err := s.earliest(ctx)
	if err != nil {
		return Batch{}, err
	}
	batch := Batch{ID: s.batch, Stamp: stamp, Reason: reason, Earliest: Day{earliest}}
	sources := map[*Kind]rowSource{}
	for _, table := range s.tables {
		columns := append(table.keys(), table.values()...)
		sources[table.kind] = rowSource{table.name, columns}
		err := s.tx.exec(ctx, fmt.Sprintf(`INSERT INTO %s (batch, file, line, %[2]s) SELECT %d, file, line, %[2]s FROM %[4]s`,
			table.kind.Name, listColumns(columns, "$"), batch.ID, table.name))
		if err != nil {
			return Batch{}, fmt.Errorf("write %s: %w", table.kind.Name, err)
		}
	}
	digest, err := s.tx.digestBatch(ctx, batch, files, sources)
	if err != nil {
		return Batch{}, err
	}
	return batch, s.tx.addBatch(ctx, batch, files, digest)
}

// table returns the kind's staged rows, or nil if it has none.
func (s *Staging) table(kind *Kind) *stagedTable {
	if i := slices.IndexFunc(s.tables, func(t *stagedTable) bool { return t.kind == kind }); i >= 0 {
		return s.tables[i]
	}
	return nil
}

func (s *Staging) create(ctx context.Context, name, definition string) error {
	if err := s.tx.exec(ctx, "CREATE TEMPORARY TABLE "+name+" "+definition); err != nil {
		return fmt.Errorf("create the temporary table %s: %w", name, err)
	}
	s.temporary = append(s.temporary, name)
	return nil
}

// derive creates a temporary table from a query, and returns how many rows it has.
func (s *Staging) derive(ctx context.Context, name, query string) (int64, error) {
	if err := s.create(ctx, name, "AS "+query); err != nil {
		return 0, err
	}
	if err := s.analyze(ctx, name); err != nil {
		return 0, err
	}
	return one[int64](ctx, s.tx.Reader, "SELECT COUNT(*) FROM "+name)
}

func (s *Staging) analyze(ctx context.Context, name string) error {
	if s.tx.dialect.analyze == "" {
		return nil
	}
	return s.tx.exec(ctx, s.tx.dialect.analyze+name)
}

func (t *stagedTable) keys() []Column { return keyColumns(t.kind.Columns) }

// values returns the columns outside the key that some row states.
func (t *stagedTable) values() []Column {
	var columns []Column
	for i, c := range t.kind.Columns {
		if !c.Key && t.stated[i] {
			columns = append(columns, c)
		}
	}
	return columns
}
