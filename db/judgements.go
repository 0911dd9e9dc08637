package db

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"monthend/calc/dates"
)

// Ruling is what a judgement does to an input row.
type Ruling string

// The rulings.
const (
	Override  Ruling = "override"  // a price stands in for whatever is loaded, now or later
	Disregard Ruling = "disregard" // the versions loaded so far do not count
	Reinstate Ruling = "reinstate" // the row counts as loaded again
	Carry     Ruling = "carry"     // currency baskets may carry a spot rate forward until there is a later one
)

// Judgement is a person's ruling on one input row. It is a batch of its own, so inputs as known at an earlier
// batch stay as they were.
type Judgement struct {
	Batch int64 `db:"batch"`
	Stamp
	Ruling Ruling `db:"ruling"`
	Kind   string `db:"kind"`
	Key    Key    `db:"key"`
	Price  string `db:"price"` // of an override
	Reason string `db:"reason"`
}

// Key is an input row's key cells, as a JSON list.
type Key string

// NewKey joins key cells, given in the order of their kind's columns.
func NewKey(cells ...string) Key {
	text, _ := json.Marshal(cells) // strings always encode
	return Key(text)
}

// Cells returns the key's cells.
func (k Key) Cells() (cells []string) {
	_ = json.Unmarshal([]byte(k), &cells) // a damaged key matches no row, and verify reports it
	return cells
}

// KeyColumns returns the columns that tell the kind's rows apart.
func (k *Kind) KeyColumns() []Column { return keyColumns(k.Columns) }

// keyOf returns the key of one of the kind's rows.
func (k *Kind) keyOf(row Row) Key {
	var cells []string
	for i, c := range k.Columns {
		if c.Key {
			cells = append(cells, row.Cells[i].String)
		}
	}
	return NewKey(cells...)
}

// AddJudgement stores a judgement as the next batch, whose number it gives to j. The batch has one file,
// with the judgement's Digest as its hash, so the batch's audit entry vouches for the judgement too.
func (t *Tx) AddJudgement(ctx context.Context, kind *Kind, j *Judgement) error {
	last, err := t.LastBatch(ctx)
	if err != nil {
		return err
	}
	j.Batch, j.Kind = last+1, kind.Name
	batch := Batch{ID: j.Batch, Stamp: j.Stamp, Reason: j.Reason, Earliest: Day{kind.Reach(j.Key)}}
	files := []BatchFile{{File: 1, Name: judgementFile + string(j.Ruling), SHA256: j.Digest(), Kinds: kind.Name, Counts: Counts{Corrected: 1}}}
	digest, err := t.digestBatch(ctx, batch, files, nil)
	if err != nil {
		return err
	}
	if err := t.addBatch(ctx, batch, files, digest); err != nil {
		return err
	}
	return t.exec(ctx, `INSERT INTO judgements (batch, at, actor, ruling, kind, key, price, reason) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		j.Batch, j.At, j.Actor, j.Ruling, j.Kind, j.Key, j.Price, j.Reason)
}

// judgementFile starts the name of the one file in a judgement's batch.
const judgementFile = "judgement: "

// IsJudgement reports whether the file stands for a judgement. No loaded file is empty.
func (f BatchFile) IsJudgement() bool {
	return f.Bytes == 0 && strings.HasPrefix(f.Name, judgementFile)
}

// Digest hashes one record of netstrings: batch, at, actor, ruling, kind, key, price, reason.
func (j Judgement) Digest() string {
	return digestOf(whole(j.Batch), j.At.Text(), j.Actor, string(j.Ruling), j.Kind, string(j.Key), j.Price, j.Reason)
}

// Judgements returns the judgements up to a batch, in order.
func (r Reader) Judgements(ctx context.Context, through int64) ([]Judgement, error) {
	judgements, err := all[Judgement](ctx, r, `SELECT * FROM judgements WHERE batch <= ? ORDER BY batch`, through)
	if err != nil {
		return nil, fmt.Errorf("read the judgements: %w", err)
	}
	return judgements, nil
}

// Reach returns the first date whose figures a row could move, or zero for any date.
func (k *Kind) Reach(key Key) dates.Date {
	dated, err := dates.Parse(k.KeyCell(key, k.Effective)) // a holiday has none: BUS/252 counts even a distant one
	if err != nil {
		return 0
	}
	if k == Events { // a month settles on the 1st of the next, and forecasts that settlement from its first day
		return dated.AddDays(-1).Month().First()
	}
	return countsFrom(k, dated)
}

// KeyCell returns one of a key's cells by its column's name; "" if the key has no such column.
func (k *Kind) KeyCell(key Key, column string) string {
	cells := key.Cells()
	for i, c := range k.KeyColumns() {
		if c.Name == column && i < len(cells) {
			return cells[i]
		}
	}
	return ""
}
