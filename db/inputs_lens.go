package db

import (
	"context"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
)

// RowSet is some input rows.
type RowSet map[*Kind]map[Key]bool

// Add puts a row in the set.
func (s RowSet) Add(kind *Kind, key Key) {
	if s[kind] == nil {
		s[kind] = map[Key]bool{}
	}
	s[kind][key] = true
}

// Rewound returns a reader to which some rows look as they stood after an earlier batch, whichever batch it is
// asked for. It shows what figures would be without a correction.
func (r Reader) Rewound(rows RowSet, batch int64) Reader {
	r.conn = rewound{r.conn, rows, batch}
	return r
}

type rewound struct {
	sqlx.ExtContext
	rows  RowSet
	batch int64
}

// lens is how judgements and rewinding alter one kind's rows. Most of the time it is empty.
type lens struct {
	kind  *Kind
	rows  map[Key]sight
	first map[string]bool // the first key cell of each of those rows, for a quick look
}

// sight is which versions of a row count.
type sight struct {
	after, through int64 // batches
	override       *Judgement
}

func (r Reader) lensFor(ctx context.Context, kind *Kind, batch int64) (lens, error) {
	l := lens{kind: kind, rows: map[Key]sight{}, first: map[string]bool{}}
	if back, ok := r.conn.(rewound); ok {
		for key := range back.rows[kind] {
			l.rows[key] = sight{through: min(batch, back.batch)}
		}
	}
	judgements, err := r.Judgements(ctx, batch)
	for _, j := range judgements {
		s, seen := l.rows[j.Key]
		if !seen {
			s.through = batch
		}
		if j.Kind != kind.Name || j.Batch > s.through {
			continue
		}
		switch j.Ruling {
		case Override:
			s.override = &j
		case Disregard:
			s.after, s.override = j.Batch, nil
		case Reinstate:
			s.after, s.override = 0, nil
		}
		l.rows[j.Key] = s
	}
	for key := range l.rows {
		if cells := key.Cells(); len(cells) > 0 {
			l.first[cells[0]] = true
		}
	}
	return l, err
}

// hides reports whether a stored version of a row does not count.
func (l lens) hides(version Row) bool {
	if len(l.rows) == 0 || !l.first[version.Cells[slices.IndexFunc(l.kind.Columns, func(c Column) bool { return c.Key })].String] {
		return false
	}
	s, ok := l.rows[l.kind.keyOf(version)]
	return ok && (version.Batch <= s.after || version.Batch > s.through)
}

// withOverrides lays the overrides in force over rows that are in key order. An override with no loaded row
// becomes a row of its own, if wanted accepts it.
func (l lens) withOverrides(rows []Row, wanted func(Row) bool) []Row {
	for _, s := range l.rows {
		if s.override == nil {
			continue
		}
		row := s.override.row()
		if i, found := slices.BinarySearchFunc(rows, row, l.kind.compareKeys); found {
			rows[i].Overlay(row)
		} else if wanted(row) {
			rows = slices.Insert(rows, i, row)
		}
	}
	return rows
}

// row returns an override as a version of a price. It clears the vendor's figures, which belonged to the price
// that it replaces, except accrued interest.
func (j *Judgement) row() Row {
	row := newRow(len(Prices.Columns))
	row.Source = Source{Batch: j.Batch, File: 1, Line: 1}
	for i, c := range Prices.Columns {
		row.Cells[i].String, row.Cells[i].Valid = Prices.KeyCell(j.Key, c.Name), c.Name != "accrued"
	}
	row.Cells[Prices.Position("price")].String = j.Price
	return *row
}

func (k *Kind) compareKeys(a, b Row) int {
	for i, c := range k.Columns {
		if order := strings.Compare(a.Cells[i].String, b.Cells[i].String); c.Key && order != 0 {
			return order
		}
	}
	return 0
}
