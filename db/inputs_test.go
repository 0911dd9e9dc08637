package db_test

import (
	"fmt"
	"testing"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/dbtest"
)

func TestInputsSinceKeepsTheRowThatIsCarriedIn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		commitRows(t, store, map[*db.Kind][][]string{db.Rates: {
			{"2020-01-02", "EUR", "1M", "1"}, {"2020-01-03", "EUR", "1M", "2"}, {"2024-03-01", "EUR", "1M", "3"}, {"2019-05-05", "USD", "1M", "4"},
		}})
		commitRows(t, store, map[*db.Kind][][]string{db.Rates: {{"2021-01-04", "USD", "1M", "5"}, {"2020-01-03", "EUR", "1M", "6"}}})
		for batch, want := range map[int64]string{1: "[4 2 3]", 2: "[6 5 3]"} {
			var rates []string
			err := store.EachInputSince(t.Context(), db.Rates, batch, dates.MustParse("2024-03-01"), func(row db.Row) error {
				rates = append(rates, row.Cells[db.Rates.Position("rate")].String)
				return nil
			})
			if err != nil || fmt.Sprint(rates) != want {
				t.Errorf("after batch %d: got %v, %v; want %s", batch, rates, err, want)
			}
		}
	})
}
