package db

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/index"
)

// ValuationKey names a stored valuation.
type ValuationKey struct {
	Run        int64
	Settlement dates.Date
}

// Valuation reads back the bonds of a run.
func (r Reader) Valuation(ctx context.Context, key ValuationKey) (*index.Valuation, error) {
	type stored struct {
		Date    Day    `db:"date"`
		Content []byte `db:"content"`
	}
	row, err := one[stored](ctx, r, `SELECT date, content FROM bond_marks JOIN runs ON runs.id = run
		WHERE run = ? AND settlement = ?`, key.Run, Day{key.Settlement})
	v := &index.Valuation{Date: row.Date.Date, Settlement: key.Settlement}
	if err == nil {
		v.Marks, err = decodeColumns(markFields, row.Content, &v.Scores)
	}
	if err != nil {
		return nil, fmt.Errorf("read the bonds of run %d: %w", key.Run, err)
	}
	return v, nil
}

// BondReturns reads back each bond's return between two valuations, in the order of the closing one.
func (r Reader) BondReturns(ctx context.Context, opening, closing ValuationKey) (returns []index.BondReturn, err error) {
	content, err := one[[]byte](ctx, r, `SELECT content FROM bond_returns
		WHERE run = ? AND settlement = ? AND opening_run = ? AND opening_settlement = ?`,
		closing.Run, Day{closing.Settlement}, opening.Run, Day{opening.Settlement})
	if err == nil {
		returns, err = decodeColumns(returnFields, content, nil)
	}
	if err != nil {
		return nil, fmt.Errorf("read the bond returns of run %d: %w", closing.Run, err)
	}
	return returns, nil
}
