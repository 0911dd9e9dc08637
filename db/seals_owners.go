package db

import (
	"context"
	"errors"
	"fmt"
)

// An owner is a numbered table whose rows other tables belong to, by a column named after it.
type owner struct{ table, column string }

var (
	ownedByBatch       = owner{"batches", "batch"}
	ownedByRun         = owner{"runs", "run"}
	ownedByPublication = owner{"publications", "publication"}
	ownedByParcel      = owner{"parcels", "parcel"}
)

// ownedTable is a table whose rows are in the digest of the record that they belong to.
type ownedTable struct {
	name string
	owner
}

func ownedTables() []ownedTable {
	tables := []ownedTable{
		{"batch_files", ownedByBatch}, {"judgements", ownedByBatch},
		{"bond_marks", ownedByRun}, {"bond_returns", ownedByRun}, {"index_results", ownedByRun},
		{"published_results", ownedByPublication}, {"published_files", ownedByPublication},
		{"parcel_files", ownedByParcel},
	}
	for _, kind := range Kinds() {
		tables = append(tables, ownedTable{kind.Name, ownedByBatch})
	}
	return tables
}

// Stray is a row that belongs to a record that does not exist, so that no digest covers it.
type Stray struct {
	Table  string
	Record string // such as "batch 9"
}

// FirstStray returns a stray row, and whether there is one.
func (r Reader) FirstStray(ctx context.Context) (Stray, bool, error) {
	for _, t := range ownedTables() {
		id, err := one[string](ctx, r, fmt.Sprintf(`SELECT %[1]s FROM %[2]s WHERE %[1]s NOT IN (SELECT id FROM %[3]s) LIMIT 1`, t.column, t.name, t.table))
		if !errors.Is(err, ErrNotFound) {
			return Stray{t.name, t.column + " " + id}, err == nil, err
		}
	}
	return Stray{}, false, nil
}
