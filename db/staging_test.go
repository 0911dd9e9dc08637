package db_test

import (
	"crypto/sha256"
	"database/sql"
	"fmt"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
)

// unstated stands for a column that a test's row leaves out, as do any after its last cell.
const unstated = "\x00"

// commitRows stores rows as one batch of one file, and returns the batch and the file's counts.
func commitRows(t *testing.T, store *db.Store, rows map[*db.Kind][][]string) (batch db.Batch, counts db.Counts) {
	t.Helper()
	ctx := t.Context()
	load := func(s *db.Staging) error {
		for _, kind := range db.Kinds() {
			for i, texts := range rows[kind] {
				row := db.Row{Source: db.Source{File: 1, Line: i + 2}, Cells: make([]sql.NullString, len(kind.Columns))}
				for j, text := range texts {
					row.Cells[j] = sql.NullString{String: text, Valid: text != unstated}
				}
				if err := s.Add(ctx, kind, row); err != nil {
					return err
				}
			}
		}
		if err := s.Seal(ctx); err != nil {
			return err
		}
		parts, err := s.Sift(ctx)
		if err != nil {
			return err
		}
		counts = db.Counts{}
		for _, part := range parts {
			counts = counts.Plus(part)
		}
		batch, err = s.Commit(ctx, loadStamp, "why", []db.BatchFile{{File: 1, Name: "a.csv", SHA256: "ff", Bytes: 10, Kinds: "k", Counts: counts}})
		return err
	}
	if err := store.Write(ctx, func(tx *db.Tx) error { return tx.Stage(ctx, load) }); err != nil {
		t.Fatal(err)
	}
	return batch, counts
}

func TestBatchDigestFollowsItsEncoding(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		commitRows(t, store, map[*db.Kind][][]string{
			db.Prices:   {{"B", "2024-04-30", "99.50", "", unstated, "4"}, {"A", "2024-04-30", "101"}},
			db.Holidays: {{"HK", "2024-10-11", "重陽\t\\N\n"}},
		})
		want := fmt.Sprintf("%x", sha256.Sum256([]byte(
			"5:batch,1:1,27:2024-05-01T09:30:00.123456Z,4:zoë,3:why,10:2024-04-30,\n"+
				"4:file,1:1,5:a.csv,2:ff,2:10,1:k,1:3,1:0,1:0,\n"+
				"8:holidays,1:1,1:2,8:calendar,2:HK,4:date,10:2024-10-11,4:name,10:重陽\t\\N\n,\n"+
				"6:prices,1:1,1:2,3:ask,0:,4:date,10:2024-04-30,2:id,1:B,5:price,5:99.50,5:yield,1:4,\n"+
				"6:prices,1:1,1:3,4:date,10:2024-04-30,2:id,1:A,5:price,3:101,\n")))
		entry, err := store.AuditHead(t.Context())
		if err != nil || entry.Digest != want || entry.Subject != "batch 1" || entry.Action != db.ActionLoad {
			t.Errorf("the audit entry is %+v, %v; want the digest %s", entry, err, want)
		}
		commitRows(t, store, map[*db.Kind][][]string{db.Prices: {{"A", "2024-04-30", "102"}}})
		if got, err := store.BatchDigest(t.Context(), 1); err != nil || got != want {
			t.Errorf("recomputed %s, %v; want %s", got, err, want)
		}

		const slipIn = `INSERT INTO rates (batch, file, line, currency, tenor, date, rate) VALUES (1, 1, 9, 'USD', '1M', '2024-04-30', '5')`
		if _, err := connectDirectly(t, location).ExecContext(t.Context(), slipIn); err != nil {
			t.Fatal(err)
		}
		if got, err := store.BatchDigest(t.Context(), 1); err != nil || got == want {
			t.Errorf("a row added afterwards gave %s, %v", got, err)
		}
	})
}

func TestBatchesAreReadByRange(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		var stored []db.Batch
		for _, price := range []string{"1", "2", "3"} {
			batch, _ := commitRows(t, store, map[*db.Kind][][]string{db.Prices: {{"A", "2024-04-30", price}}})
			stored = append(stored, batch)
		}
		if last, err := store.LastBatch(t.Context()); err != nil || last != 3 {
			t.Errorf("the last batch is %d, %v", last, err)
		}
		if got, err := store.Batches(t.Context(), 1, 2); err != nil || len(got) != 1 || got[0] != stored[1] {
			t.Errorf("got %+v, %v; want %+v", got, err, stored[1])
		}
		want := db.BatchFile{Batch: 2, File: 1, Name: "a.csv", SHA256: "ff", Bytes: 10, Kinds: "k", Counts: db.Counts{Corrected: 1}}
		if got, err := store.BatchFiles(t.Context(), 2); err != nil || len(got) != 2 || got[1] != want {
			t.Errorf("got %+v, %v; want %+v last", got, err, want)
		}
	})
}

func TestUnchangedMeansEqualToWhatEachColumnLastSaid(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		added, corrected, unchanged := db.Counts{Added: 1}, db.Counts{Corrected: 1}, db.Counts{Unchanged: 1}
		for i, step := range []struct {
			price, ask string
			want       db.Counts
		}{
			{"100", unstated, added},
			{"100.00", unstated, unchanged},
			{"10", unstated, corrected}, // zeros before the point count
			{"10", "11", corrected},
			{"9", unstated, corrected},
			{"9", "11.0", unchanged}, // the ask of two batches ago still holds
			{"10", "11", corrected},  // stored once, but not last
			{"10", "", corrected},
			{"10", "", unchanged},
			{"10", unstated, unchanged},
			{"10", "11", corrected},
			{"10.0000000000000000000001", "11", corrected}, // beyond a float64
		} {
			_, got := commitRows(t, store, map[*db.Kind][][]string{db.Prices: {{"A", "2024-04-30", step.price, step.ask}}})
			if got != step.want {
				t.Errorf("step %d: got %+v, want %+v", i, got, step.want)
			}
		}
	})
}

func TestEarliestIsTheFirstDateThatCouldMove(t *testing.T) {
	type rows = map[*db.Kind][][]string
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		for _, step := range []struct {
			name, want string
			rows       rows
		}{
			{"terms with no price", "9999-12-31", rows{db.Securities: {{"A", "", "USD"}, {"B", "", "USD"}}}},
			{"first prices, with older rows", "2023-06-30", rows{
				db.Prices:  {{"A", "2024-04-30", "99"}, {"A", "2023-06-30", "98"}},
				db.Amounts: {{"A", "2020-01-01", "5"}},
			}},
			{"a new issue", "2024-05-15", rows{
				db.Securities: {{"C", "", "USD"}}, db.Prices: {{"C", "2024-05-15", "99"}},
				db.Calls: {{"C", "2030-01-01", "100"}}, db.Events: {{"C", "2024-05-20", "default"}},
			}},
			{"history loaded again with one more day", "2024-05-31", rows{
				db.Securities: {{"A", "", "USD"}}, db.Prices: {{"A", "2023-06-30", "98.0"}, {"A", "2024-05-31", "97"}},
			}},
			{"corrected terms", "2023-06-30", rows{db.Securities: {{"A", "", "EUR"}}}},
			{"dated terms", "2024-02-10", rows{db.Securities: {{"A", "2024-02-10", "GBP"}}}},
			{"a call date", "2023-06-30", rows{db.Calls: {{"A", "2031-01-01", "100"}}}},
			{"an amount before the first price", "2023-06-30", rows{db.Amounts: {{"A", "2020-01-01", "6"}}}},
			{"ratings of three securities", "2024-03-05", rows{
				db.Ratings: {{"A", "2024-03-05", "A1"}, {"B", "2021-01-01", "A1"}, {"C", "2021-01-01", "A1"}},
			}},
			{"an event", "2023-12-01", rows{db.Events: {{"A", "2024-01-31", "paydown", "1"}}}},
			{"a holiday", "2024-02-29", rows{db.Holidays: {{"HK", "2024-04-30"}}}},
			{"a holiday at the start of time", "", rows{db.Holidays: {{"HK", "0001-01-02"}}}},
			{"a price index that no bond uses", "9999-12-31", rows{db.CPI: {{"RPI", "2024-01-01", "300"}}}},
			{"a rate", "2019-03-04", rows{db.FX: {{"2019-03-04", "EURUSD", "SPOT", "1.1"}}}},
		} {
			if batch, _ := commitRows(t, store, step.rows); batch.Earliest.String() != step.want {
				t.Errorf("%s: got %q, want %q", step.name, batch.Earliest, step.want)
			}
		}
	})
}
