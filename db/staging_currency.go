package db

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/fx"
)

// FirstInAnotherCurrency reports the id cell of a part's first row that has a value in a column, and names a known
// security which has never been in a currency. It comes after Seal.
func (s *Staging) FirstInAnotherCurrency(ctx context.Context, part Part, column string, currency fx.Currency, report func(id Cell)) error {
	table := s.table(part.Kind)
	if table == nil || !slices.ContainsFunc(table.keys(), func(c Column) bool { return c.Name == "id" }) {
		return nil
	}
	terms := "SELECT id, currency FROM securities"
	if staged := s.table(Securities); staged != nil {
		terms += " UNION ALL SELECT id, currency FROM " + staged.name
	}
	query := fmt.Sprintf(`SELECT line, id FROM %s WHERE file = %d AND "%s" <> '' AND id IN (
		SELECT id FROM (%s) terms GROUP BY id HAVING MAX(CASE WHEN currency = ? THEN 1 ELSE 0 END) = 0) ORDER BY seq LIMIT 1`,
		table.name, part.File, column, terms)
	id := Cell{Source: Source{File: part.File}, Column: "id"}
	return s.tx.eachInto(ctx, query, []any{&id.Line, &id.Text}, func() { report(id) }, string(currency))
}
