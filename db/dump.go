package db

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"
)

// Table is a table that an export carries.
type Table struct {
	Name    string
	Columns []TableColumn
}

// TableColumn is one column of a Table.
type TableColumn struct {
	Table    string `db:"table_name"`
	Name     string `db:"name"`
	Type     string `db:"type"` // the database's own name for it, in lower case
	Nullable bool   `db:"nullable"`
	Key      bool   `db:"in_key"`
}

// Binary reports whether the column holds bytes, not text.
func (c TableColumn) Binary() bool { return c.Type == "blob" || c.Type == "bytea" }

func (c TableColumn) boolean() bool { return c.Type == "boolean" }

// compressedJSON reports whether the column is stored compressed, but exported for people to read.
func (c TableColumn) compressedJSON() bool { return c.Table == "restatements" && c.Name == "details" }

var (
	createdTable = regexp.MustCompile(`(?i)CREATE TABLE (\w+)`)
	// A table is kept out of exports if its name has one of these words, or if it has a password.
	privateTable   = regexp.MustCompile(`(^|_)(user|account|session|login|token|secret|credential|job|queue|lease|lock)s?(_|$)`)
	passwordColumn = regexp.MustCompile(`password|passphrase`)
	// Any other table's column with one of these words is exported empty.
	privateColumn = regexp.MustCompile(`token|secret|credential|api_key|private_key`)
)

// EvidenceTables returns the tables that an export carries: all that the migrations make, new ones
// included, except those that hold accounts, secrets or queued work.
func (r Reader) EvidenceTables(ctx context.Context) ([]Table, error) {
	names, err := tablesInMigrations(createdTable)
	if err != nil {
		return nil, err
	}
	columns, err := all[TableColumn](ctx, r, catalogues[r.dialect].columns)
	if err != nil {
		return nil, fmt.Errorf("read the schema: %w", err)
	}
	var tables []Table
	for _, name := range names {
		t := Table{name, slices.DeleteFunc(slices.Clone(columns), func(c TableColumn) bool { return c.Table != name })}
		if len(t.Columns) > 0 && !t.private() {
			tables = append(tables, t)
		}
	}
	return tables, nil
}

func (t Table) private() bool {
	return privateTable.MatchString(t.Name) || slices.ContainsFunc(t.Columns, func(c TableColumn) bool { return passwordColumn.MatchString(c.Name) })
}

func (t Table) columnNames() []string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return names
}

// Scope is the batches, runs and publications that an export carries. It has the bytes of what was
// delivered with those publications, and every other table whole.
type Scope struct {
	ThroughBatch       int64
	Runs, Publications []int64
}

// condition returns the SQL that selects a table's rows.
func (s Scope) condition(table string) string {
	among := func(ids []int64) string {
		list := " IN (NULL"
		for _, id := range ids {
			list += ", " + whole(id)
		}
		return list + ")"
	}
	if table == "parcel_contents" {
		return `sha256 IN (SELECT f.sha256 FROM parcel_files f JOIN parcels p ON p.id = f.parcel
			JOIN deliveries d ON d.id = p.delivery WHERE d.publication` + among(s.Publications) + `)`
	}
	tests := map[owner]string{ownedByBatch: " <= " + whole(s.ThroughBatch), ownedByRun: among(s.Runs), ownedByPublication: among(s.Publications)}
	for _, t := range ownedTables() {
		switch test, narrowed := tests[t.owner]; {
		case narrowed && table == t.name:
			return t.column + test
		case narrowed && table == t.table:
			return "id" + test
		}
	}
	return "TRUE"
}

// Dump calls visit with each of a table's rows in the scope, in the order of its key. Every value is text,
// spelled alike on both databases, and a binary one is its bytes. visit must not keep the cells or use the store.
func (r Reader) Dump(ctx context.Context, t Table, scope Scope, visit func(cells []sql.NullString) error) error {
	var order []string
	withheld := make([]bool, len(t.Columns))
	for i, c := range t.Columns {
		if withheld[i] = privateColumn.MatchString(c.Name); c.Key {
			order = append(order, c.Name)
		}
	}
	if len(order) == 0 {
		order = t.columnNames()
	}
	row := newRow(len(t.Columns))
	targets := row.targets()
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, c := range t.Columns {
			switch cell := &row.Cells[i]; {
			case withheld[i]:
				cell.String = ""
			case c.compressedJSON():
				content, err := decompressor.DecodeAll([]byte(cell.String), nil)
				if err != nil {
					return fmt.Errorf("column %s is damaged: %w", c.Name, err)
				}
				cell.String = string(content)
			case c.boolean() && cell.Valid:
				cell.String = strconv.FormatBool(cell.String != "0" && cell.String != "false")
			}
		}
		return visit(row.Cells)
	}, strings.Join([]string{"SELECT", quoteAll(t.columnNames()), "FROM", t.Name, "WHERE", scope.condition(t.Name), "ORDER BY", quoteAll(order)}, " "))
	if err != nil {
		return fmt.Errorf("export %s: %w", t.Name, err)
	}
	return nil
}
