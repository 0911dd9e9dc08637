package db

import "database/sql"

// Row is one row of an input table, with a cell for each of its Kind's columns.
//
// A cell that is not Valid was not stated, because the file had no such column: what earlier rows said of
// it still holds. A Valid, empty cell states that there is no value. Key cells are always Valid.
type Row struct {
	Source
	Cells []sql.NullString
}

// Source is where a row came from.
type Source struct {
	Batch int64
	File  int // the file's number within the batch, from 1
	Line  int // the row's number in the file, from 1
}
