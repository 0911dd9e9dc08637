package ingest_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
)

func TestEveryKindIsRecognisedAndLoadsOnce(t *testing.T) {
	content := files{ // the names say nothing, and put the securities last
		"a.csv":        "id,date,amount\nA,2024-01-31,3e8\n",
		"b.csv":        "price,date,id\n099.500,2024-01-31,A\n",
		"c.csv":        "id,date,dbrs\nA,2024-01-31,AA (low)\n",
		"d.csv":        "id,call_date,call_price\nA,2027-01-15,100\n",
		"e.csv":        "id,date,type\nB,2024-01-31,Default\n",
		"f.csv":        "date,pair,rate\n2024-01-31,eurusd,1.0837\n",
		"g.csv":        "date,currency,tenor,rate\n2024-01-31,jpy,12m,-.01\n",
		"h.csv":        "date,currency,tenor,par_yield\n2024-01-31,USD,10Y,3.99\n",
		"i.csv":        "date,score,key,value\n2024-01-31,gdp,US,27.7\n",
		"j.csv":        "calendar,date\nhk,2024-02-12\n",
		"z/deep/k.CSV": terms,
	}
	eachDatabase(t, func(w workspace) {
		var kinds []string
		for _, file := range w.load(content, db.Counts{Added: 12}).Files {
			kinds = append(kinds, file.Kind)
		}
		if got := strings.Join(kinds, " "); got != "amounts prices ratings calls events fx rates curves scores holidays securities" {
			w.Errorf("recognised %s", got)
		}
		w.expect(`SELECT amount, held FROM amounts`, "300000000|~")
		w.expect(`SELECT batch, file, line, id, price FROM prices`, "1|2|2|A|99.500")
		w.expect(`SELECT pair, tenor FROM fx`, "EURUSD|SPOT")
		w.expect(`SELECT currency, tenor, rate FROM rates`, "JPY|1Y|-0.01")
		w.expect(`SELECT type, calendar FROM events, holidays`, "default|HK")
		w.expect(`SELECT name, sha256, bytes, kinds, added FROM batch_files WHERE file = 11`,
			fmt.Sprintf("data/z/deep/k.CSV|%x|%d|securities|2", sha256.Sum256([]byte(terms)), len(terms)))

		w.load(content, db.Counts{Unchanged: 12})
		w.expect(`SELECT id, subject FROM audit_log`, "1|batch 1")
	})
}

func TestACorrectionKeepsBothRows(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		original := files{"p.csv": "id,date,price,ask\nA,2024-01-31,99.5,99.6\nB,2024-01-31,80,\n", "s.csv": terms}
		w.load(original, db.Counts{Added: 4})
		w.load(files{"p.csv": "id,date,price\nA,2024-01-31,98\nB,2024-01-31,80.00\n"}, db.Counts{Corrected: 1, Unchanged: 1})
		w.load(original, db.Counts{Corrected: 1, Unchanged: 3})
		w.expect(`SELECT batch, id, price, ask FROM prices ORDER BY batch, id`, "1|A|99.5|99.6", "1|B|80|", "2|A|98|~", "3|A|99.5|99.6")
	})
}

func TestRowsOfOneKeyThatAgreeBecomeOne(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		content := files{
			"a.csv": "id,date,moodys\nA,2024-01-31,A1\nA,2024-01-31,A1\n",
			"b.csv": "id,date,sp,moodys\nB,2024-01-31,BB,\nA,2024-01-31,A+,A1\n",
			"c.csv": "id,date,sp\nA,2024-01-31,A+\n",
			"p.csv": "id,date,price\nA,2024-01-31,99.5\nA,2024-01-31,99.50\n",
			"s.csv": terms,
		}
		w.load(content, db.Counts{Added: 6, Unchanged: 3})
		w.expect(`SELECT file, line, id, moodys, sp, fitch FROM ratings ORDER BY id`, "1|2|A|A1|A+|~", "2|2|B||BB|~")
		w.expect(`SELECT line, price FROM prices`, "2|99.5")
		w.load(content, db.Counts{Unchanged: 9})
	})
}

func TestAPairMayBeCorrectedTheOtherWayRound(t *testing.T) {
	rate := func(rows ...string) files {
		return files{"fx.csv": "date,pair,rate\n2024-01-31," + strings.Join(rows, "\n2024-01-31,")}
	}
	eachDatabase(t, func(w workspace) {
		w.load(rate("EURUSD,1.2841"), db.Counts{Added: 1})
		w.load(rate("USDEUR,0.778756"), db.Counts{Added: 1})
		w.load(rate("EURUSD,1.2841", "USDEUR,0.778756"), db.Counts{Unchanged: 2})
		w.load(rate("USDEUR,0.8"), db.Counts{Corrected: 1})
		w.load(rate("EURUSD,1.2841"), db.Counts{Corrected: 1})
		w.load(rate("EURUSD,1.2841"), db.Counts{Unchanged: 1})
		w.load(rate("USDJPY,149.53", "JPYUSD,0.0067"), db.Counts{Added: 2})
		w.refuse(rate("GBPUSD,1.2841", "USDGBP,0.7790"),
			"fx.csv, row 3, column rate: 2024-01-31 USDGBP SPOT is 0.7790 here, which is not one over the 1.2841 that row 2 gives")
		w.refuse(rate("GBPUSD,1.2", "USDGBP,0.8"), "fx.csv, row 3, column rate")
	})
}

func TestOrdinaryVariationAndAwkwardText(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		const name = "=1+1, \"O'Neil\" \\N\t?$1;\n債"
		text := "\uFEFF\"Name\", " + strings.ToUpper(termsHeader) + ",\r\n\r\n" +
			`"` + strings.ReplaceAll(name, `"`, `""`) + "\", 007 ,usd,+4.50,2.0,act/act,2020-01-15,2030-01-15,\r\n,,,,,,,,\r\n," + termsOfA + ","
		outcome := w.load(files{"s.csv": text, "none.csv": "id,date,type,value\n"}, db.Counts{Added: 2})
		w.expect(`SELECT line, id, name, currency, coupon, frequency, day_count FROM securities ORDER BY line`,
			"3|007|"+name+"|USD|4.50|2|ACT/ACT", "6|A||USD|4.5|2|30/360")
		if len(outcome.Warnings) > 0 {
			w.Errorf("warned %q", outcome.Warnings)
		}
	})
}

func TestWhatIsIgnoredGetsAWarning(t *testing.T) {
	store := dbtest.Open(t, dbtest.SQLite(t))
	t.Chdir(write(t, files{
		"s.csv": terms, "p.csv": "id,date,price,yeild,desk,\nA,2024-01-31,99,4,x,y\n",
		"notes.txt": "x", "logo.png": "x", "~$p.xlsx": "x", ".hidden.csv": "x", ".git/x.csv": "x",
	}))
	outcome, err := ingest.Load(t.Context(), store, ingest.Request{Paths: []string{".", "p.csv"}})
	want := []string{
		"skipped, because the name is not that of a table or an archive: logo.png",
		"notes.txt: skipped, because no row of it is a header that is known",
		`p.csv: ignored column "yeild", which is not a column of prices: did you mean yield?`,
		`p.csv: ignored column "desk", which is not a column of prices`,
		"p.csv: ignored column 6, which has no heading",
	}
	if err != nil || !slices.Equal(outcome.Warnings, want) {
		t.Errorf("got %q, %v", outcome.Warnings, err)
	}
	var table strings.Builder
	const wantTable = `
file   kind        added  corrected  unchanged
p.csv  prices          1          0          0
s.csv  securities      2          0          0
total                  3          0          0
Stored as batch 1.
`
	if err := outcome.Print(&table); err != nil || table.String() != wantTable[1:] {
		t.Errorf("printed, with %v:\n%s", err, &table)
	}
}

func TestAGivenKindSettlesAHeaderThatFitsTwo(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		w.load(files{"s.csv": terms}, db.Counts{Added: 2})
		content := files{"h.csv": "id,date,price,amount\nA,2024-01-31,99,500\n"}
		w.refuse(content, "h.csv, row 1: the header fits amounts and prices")
		if _, err := ingest.Load(w.Context(), w.store, ingest.Request{Paths: []string{write(w, content)}, Kind: "amounts"}); err != nil {
			w.Fatal(err)
		}
		w.expect(`SELECT amount FROM amounts UNION ALL SELECT price FROM prices`, "500")
	})
}

func TestBadRequests(t *testing.T) {
	store := dbtest.Open(t, dbtest.SQLite(t))
	t.Chdir(write(t, files{"s.csv": terms, "none/a.txt": ""}))
	for want, request := range map[string]ingest.Request{
		"name at least one file":                     {},
		"gone.csv: there is no such file or folder":  {Paths: []string{"s.csv", "gone.csv"}},
		`"lost" is not a profile: use`:               {Paths: []string{"s.csv"}, Profile: "lost"},
		"there is no table to load in none":          {Paths: []string{"none"}},
		`"price" is not a kind of input`:             {Paths: []string{"s.csv"}, Kind: "price"},
		"for prices the header lacks date and price": {Paths: []string{"s.csv"}, Kind: "prices"},
		`the reason: "\xff" is not valid UTF-8`:      {Paths: []string{"s.csv"}, Reason: "\xff"},
	} {
		if _, err := ingest.Load(t.Context(), store, request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestADryRunCountsAndStoresNothing(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		outcome, err := ingest.Load(w.Context(), w.store, ingest.Request{Paths: []string{write(w, files{"s.csv": terms})}, DryRun: true})
		if err != nil || outcome.Batch != 0 || outcome.Total() != (db.Counts{Added: 2}) {
			w.Errorf("got %+v, %v", outcome, err)
		}
		w.expect(`SELECT actor FROM audit_log UNION ALL SELECT actor FROM batches UNION ALL SELECT id FROM securities`)
		w.load(files{"s.csv": terms}, db.Counts{Added: 2})
	})
}

func TestALoadSharesItsCallersTransaction(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		failure := errors.New("the caller's next step failed")
		err := w.store.Write(w.Context(), func(tx *db.Tx) error {
			for i, text := range []string{terms, strings.Replace(terms, "4.5", "5", 1)} {
				outcome, err := ingest.LoadIn(w.Context(), tx, ingest.Request{Paths: []string{write(w, files{"s.csv": text})}})
				if err != nil || outcome.Batch != int64(i+1) {
					w.Errorf("got %+v, %v", outcome, err)
				}
			}
			return failure
		})
		if !errors.Is(err, failure) {
			w.Error(err)
		}
		w.expect(`SELECT actor FROM audit_log UNION ALL SELECT id FROM securities`)
	})
}

func TestConcurrentLoadsOfOneFileMakeOneBatch(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		request := ingest.Request{Paths: []string{write(w, files{"s.csv": terms})}}
		var group errgroup.Group
		for range 4 {
			group.Go(func() error {
				_, err := ingest.Load(w.Context(), w.store, request)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			w.Fatal(err)
		}
		w.expect(`SELECT batch, id FROM securities ORDER BY id`, "1|A", "1|B")
	})
}

// fuse is a context that cancels itself when it has been consulted a given number of times.
type fuse struct {
	context.Context
	cancel func()
	left   atomic.Int64
}

func (f *fuse) burn() {
	if f.left.Add(-1) == 0 {
		f.cancel()
	}
}

func (f *fuse) Err() error            { f.burn(); return f.Context.Err() }
func (f *fuse) Done() <-chan struct{} { f.burn(); return f.Context.Done() }

func pricesOfA(days int) string {
	text := []byte("id,date,price\n")
	for day := range days {
		text = fmt.Appendf(text, "A,%04d-%02d-%02d,99.5\n", 1000+day/336, 1+day/28%12, 1+day%28)
	}
	return string(text)
}

func TestAnInterruptedLoadLeavesNothing(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		request := ingest.Request{Paths: []string{write(w, files{"p.csv": pricesOfA(60), "s.csv": terms})}}
		for length := int64(1); ; length += 13 {
			ctx, cancel := context.WithCancel(w.Context())
			interrupting := &fuse{Context: ctx, cancel: cancel}
			interrupting.left.Store(length)
			_, err := ingest.Load(interrupting, w.store, request)
			cancel()
			if err == nil {
				if length < 60 {
					w.Errorf("the load ignored its context after %d looks", length)
				}
				break
			}
			if !errors.Is(err, context.Canceled) {
				w.Fatalf("after %d: %v", length, err)
			}
			w.expect(`SELECT actor FROM audit_log UNION ALL SELECT actor FROM batches UNION ALL SELECT id FROM prices`)
		}
		w.expect(`SELECT MAX(batch), COUNT(*) FROM prices`, "1|60")
	})
}

func BenchmarkLoadPrices(b *testing.B) {
	const rows = 200_000
	folder := write(b, files{"p.csv": pricesOfA(rows), "s.csv": terms})
	for name, database := range map[string]func(testing.TB) string{"sqlite": dbtest.SQLite, "postgres": dbtest.Postgres} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				store := dbtest.Open(b, database(b))
				b.StartTimer()
				if _, err := ingest.Load(b.Context(), store, ingest.Request{Paths: []string{folder}}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N*rows)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
