package production

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
)

// InputChange is an input row that has been added, corrected or ruled on since a published figure was calculated.
type InputChange struct {
	Cause int          `json:"cause"` // the Number of the cause that it is part of
	Kind  string       `json:"kind"`
	Key   []string     `json:"key"`
	Cells []CellChange `json:"cells"`
	// The rest says where its newest version came from.
	Batch  int64  `json:"batch"`
	File   string `json:"file"`
	Line   int    `json:"line,omitempty"` // 0 for a judgement
	Actor  string `json:"actor"`
	At     string `json:"at"`
	Reason string `json:"reason,omitempty"`

	kind   *db.Kind
	key    db.Key
	newest int64 // the last batch with a version of it, even one that does not count
}

// CellChange is a cell of an input row, before and after. An empty text is no value.
type CellChange struct {
	Column string `json:"column"`
	Old    string `json:"old"`
	New    string `json:"new"`
}

// Name returns the row's kind and key.
func (c *InputChange) Name() string { return rowName(c.Kind, c.Key) }

func rowName(kind string, key []string) string {
	return strings.Join(slices.DeleteFunc(append([]string{kind}, key...), func(cell string) bool { return cell == "" }), " ")
}

// Values says how the row's cells have changed.
func (c *InputChange) Values() string {
	parts := make([]string, len(c.Cells))
	for i, cell := range c.Cells {
		switch {
		case cell.Old == "":
			parts[i] = fmt.Sprintf("%s %s added", cell.Column, cell.New)
		case cell.New == "":
			parts[i] = fmt.Sprintf("%s %s removed", cell.Column, cell.Old)
		default:
			parts[i] = fmt.Sprintf("%s %s → %s", cell.Column, cell.Old, cell.New)
		}
	}
	return strings.Join(parts, ", ")
}

// Origin says where the row's newest version came from.
func (c *InputChange) Origin() string {
	if c.Line == 0 {
		return fmt.Sprintf("%s; batch %d by %s", c.File, c.Batch, c.Actor)
	}
	return fmt.Sprintf("%s, row %d; batch %d by %s", c.File, c.Line, c.Batch, c.Actor)
}

// rowFinder finds the input rows that some results did not know, and that could move them.
type rowFinder struct {
	store       db.Reader
	newest      int64
	files       map[int64][]db.BatchFile
	firstPriced map[string]dates.Date
	positions   map[*db.Kind]map[db.Key]int
	rows        []InputChange
	batches     []int64 // that hold a version of those rows, in order
}

// findRows looks through the batches that came after some runs.
func findRows(ctx context.Context, store db.Reader, runs []db.Run, newest int64) (*rowFinder, error) {
	f := &rowFinder{
		store: store, newest: newest, files: map[int64][]db.BatchFile{},
		positions: map[*db.Kind]map[db.Key]int{},
	}
	oldest := newest
	for _, run := range runs {
		oldest = min(oldest, run.Batch)
	}
	batches, err := store.Batches(ctx, oldest, newest)
	if err != nil {
		return nil, err
	}
	files, err := store.BatchFiles(ctx, newest)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		f.files[file.Batch] = append(f.files[file.Batch], file)
	}
	for _, b := range batches {
		var unaware dates.Date // the last date that was calculated without the batch
		for _, run := range runs {
			if run.Batch < b.ID {
				unaware = max(unaware, run.Date.Date)
			}
		}
		for _, kind := range db.Kinds() {
			holds := func(file db.BatchFile) bool { return slices.Contains(strings.Fields(file.Kinds), kind.Name) }
			if b.Earliest.Date > unaware || !slices.ContainsFunc(f.files[b.ID], holds) {
				continue
			}
			if err := f.search(ctx, b, kind, unaware); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

func (f *rowFinder) search(ctx context.Context, b db.Batch, kind *db.Kind, day dates.Date) error {
	keys, err := f.store.KeysIn(ctx, kind, b, day)
	if err == nil {
		keys, err = f.pricedBy(ctx, kind, keys, day)
	}
	if err != nil || len(keys) == 0 {
		return err
	}
	if !slices.Contains(f.batches, b.ID) {
		f.batches = append(f.batches, b.ID)
	}
	versions := map[int64]map[db.Key]db.Row{b.ID - 1: nil, b.ID: nil, f.newest: nil}
	for _, batch := range slices.Sorted(maps.Keys(versions)) {
		if versions[batch], err = f.store.InputsByKey(ctx, kind, batch, keys); err != nil {
			return err
		}
	}
	if f.positions[kind] == nil {
		f.positions[kind] = map[db.Key]int{}
	}
	for _, key := range keys {
		at, seen := f.positions[kind][key]
		if !seen {
			cells := cellChanges(kind, versions[b.ID-1][key], versions[f.newest][key])
			if len(cells) == 0 {
				continue
			}
			at, f.positions[kind][key] = len(f.rows), len(f.rows)
			f.rows = append(f.rows, InputChange{Kind: kind.Name, Key: key.Cells(), Cells: cells, kind: kind, key: key})
		}
		f.trace(&f.rows[at], b, versions[b.ID][key].Source, versions[b.ID-1][key].Source)
	}
	return nil
}

// trace records a batch as a row's origin, unless an override kept its version from counting.
func (f *rowFinder) trace(row *InputChange, b db.Batch, source, earlier db.Source) {
	if row.newest = b.ID; row.Batch != 0 && source == earlier {
		return
	}
	file := f.files[b.ID][0]
	row.Line = 0
	if source.Batch == b.ID && !file.IsJudgement() {
		file, row.Line = f.files[b.ID][source.File-1], source.Line
	}
	row.Batch, row.File, row.Actor, row.At, row.Reason = b.ID, file.Name, b.Actor, b.At.Text(), b.Reason
}

// pricedBy drops the rows of securities that had no price by a day, and so were in no index: each month's new issues.
func (f *rowFinder) pricedBy(ctx context.Context, kind *db.Kind, keys []db.Key, day dates.Date) (kept []db.Key, err error) {
	first := kind.KeyColumns()[0]
	if kind == db.Prices || first.Type != db.Identifier && first.Type != db.SecurityID {
		return keys, nil
	}
	if f.firstPriced == nil {
		if f.firstPriced, err = f.store.FirstPricedLinked(ctx); err != nil {
			return nil, err
		}
	}
	for _, key := range keys {
		id := key.Cells()[0]
		priced, err := remembered(f.firstPriced, id, func() (dates.Date, error) { return f.store.FirstPriced(ctx, id) })
		if err != nil {
			return nil, err
		}
		if !priced.IsZero() && priced <= day {
			kept = append(kept, key)
		}
	}
	return kept, nil
}

// cellChanges compares two versions of a row. One that does not exist has no cells.
func cellChanges(kind *db.Kind, before, after db.Row) (changes []CellChange) {
	text := func(row db.Row, i int) string {
		if row.Cells == nil {
			return ""
		}
		return row.Cells[i].String
	}
	for i, c := range kind.Columns {
		if !c.Key && text(before, i) != text(after, i) {
			changes = append(changes, CellChange{c.Name, text(before, i), text(after, i)})
		}
	}
	if len(changes) == 0 && (before.Cells == nil) != (after.Cells == nil) { // a row that is all key, such as a default
		last := kind.KeyColumns()[len(kind.KeyColumns())-1].Name
		changes = append(changes, CellChange{last, text(before, kind.Position(last)), text(after, kind.Position(last))})
	}
	return changes
}
