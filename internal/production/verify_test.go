package production_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/internal/sample"
)

// audited is the starter workspace with October and November published, and a client that bypasses the store.
// Its log is: 1 load, 2 define, 3 and 4 runs, 5 publish, 6 and 7 runs, 8 publish.
type audited struct {
	*shop
	location, toml string
	direct         *sql.DB
	november       production.Release
}

func eachAudited(t *testing.T, test func(*audited)) {
	dbtest.Each(t, func(t *testing.T, location string) {
		t.Parallel()
		dir := t.TempDir()
		if _, err := sample.WriteStarter(dir); err != nil {
			t.Fatal(err)
		}
		toml, err := os.ReadFile(dir + "/monthend.toml")
		a := &audited{location: location, toml: "max_stale = 100\n" + string(toml) + `formats = ["csv"]`}
		a.shop = openShop(t, location, a.toml)
		a.must(err)
		a.loadFolder(dir + "/data")
		a.publish("2025-10")
		a.run("2025-11-27")
		a.november = a.publish("2025-11")
		a.direct, err = sql.Open(map[bool]string{true: "postgres", false: "sqlite"}[db.IsURL(location)], location)
		a.must(err)
		t.Cleanup(func() { _ = a.direct.Close() })
		test(a)
	})
}

// tamper drops a table's triggers in this test's own database, and changes it.
func (a *audited) tamper(table, statement string, args ...any) {
	a.t.Helper()
	drop := "DROP TRIGGER IF EXISTS %[1]s_no_update; DROP TRIGGER IF EXISTS %[1]s_no_delete"
	if db.IsURL(a.location) {
		drop = "DROP TRIGGER IF EXISTS %[1]s_append_only ON %[1]s"
	}
	_, err := a.direct.Exec(fmt.Sprintf(drop, table))
	a.must(err)
	result, err := a.direct.Exec(statement, args...)
	a.must(err)
	if changed, _ := result.RowsAffected(); changed == 0 {
		a.t.Fatalf("%s changed nothing", statement)
	}
}

func (s *shop) verify(heads ...production.Head) production.Verification {
	s.t.Helper()
	found, err := s.Verify(s.t.Context(), production.VerifyRequest{Heads: heads})
	s.must(err)
	return found
}

func (s *shop) wantDifference(request production.VerifyRequest, words ...string) {
	s.t.Helper()
	_, err := s.Verify(s.t.Context(), request)
	var difference *production.Difference
	if !errors.As(err, &difference) {
		s.t.Fatalf("got %v, want a difference", err)
	}
	for _, word := range words {
		s.wantText(err.Error(), word)
	}
}

// wantEachCaught takes a table, a change to it and the words that verify should say. Each change stays, so
// they come in the reverse of the order in which verify looks.
func (a *audited) wantEachCaught(changes [][3]string) {
	a.t.Helper()
	for _, c := range changes {
		a.tamper(c[0], c[1])
		a.wantDifference(everything, c[2])
	}
}

var everything production.VerifyRequest

func TestVerifyReproducesFromTheRecordAlone(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.load("id,date,price\nEXAMPLE-4,2025-10-31,90\n")
		a.configure(strings.Replace(a.toml, "min_years = 1", "min_years = 7", 1))
		a.run("2025-12-01")
		a.Config, a.warnings = nil, nil
		found := a.verify(production.Head(a.november.AuditHead[:16]))
		if found.Versions != 2 || found.Recalculated != 4 || found.Figures == 0 || len(a.warnings) > 0 {
			a.t.Errorf("found %+v, with the warnings %q", found, a.warnings)
		}
		if anchor := found.Anchors[0]; anchor.Entry != 7 || anchor.Publications[0].ID != a.november.ID {
			a.t.Errorf("the head is placed at %+v", anchor)
		}
		october, err := a.Verify(a.t.Context(), production.VerifyRequest{Month: dates.NewMonth(2025, 10)})
		if err != nil || october.Versions != 1 || october.Recalculated != 2 {
			a.t.Errorf("for October, found %+v, %v", october, err)
		}
	})
}

func TestVerifyCatchesAnAlteredPrice(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.tamper("prices", `UPDATE prices SET price = '98.41' WHERE id = 'EXAMPLE-4' AND date = '2025-10-31'`)
		a.wantDifference(everything, "batch 1 has been altered", "run 2 (2025-10-31), behind monthly 2025-10 v1",
			"bond EXAMPLE-4: price is recorded as 98.4, and recalculates as 98.41", "index broad: returns (USD) level is recorded as")
		a.wantText(strings.Join(a.warnings, "\n"), "missing or switched off on prices")
	})
}

// withLevelRaised returns a run's result for broad, with its first level one basis point higher.
func (a *audited) withLevelRaised(run int64) *db.Result {
	results, err := a.Store.RunResults(a.t.Context(), run)
	a.must(err)
	figures, err := results[0].Figures()
	a.must(err)
	figures.Returns[0].Level += 0.01
	raised, err := db.NewResult(figures, results[0].BaseRun)
	a.must(err)
	return raised
}

func TestVerifyCatchesAnAlteredResult(t *testing.T) {
	eachAudited(t, func(a *audited) {
		figures, err := a.withLevelRaised(4).Figures()
		a.must(err)
		content, err := cbor.Marshal(figures)
		a.must(err)
		a.tamper("index_results", `UPDATE index_results SET content = $1 WHERE run = 4 AND index_id = 'broad'`, content)
		a.wantDifference(everything, "run 4 has been altered", "index broad: returns (USD) level is recorded as")
	})
}

func TestVerifyCatchesAnAlteredFile(t *testing.T) {
	eachAudited(t, func(a *audited) {
		const name, forged = "monthly_2025-11_v1_returns.csv", "index,level\nbroad,200\n"
		a.tamper("published_files", `UPDATE published_files SET content = $1 WHERE name = $2`, []byte(forged), name)
		a.wantDifference(everything, "the file "+name+" of monthly 2025-11 v1 has been altered")
		a.tamper("published_files", `UPDATE published_files SET sha256 = $1 WHERE name = $2`, db.Hash([]byte(forged)), name)
		a.wantDifference(everything, "publication 2 has been altered", "monthly 2025-11 v1")
	})
}

func TestVerifyCatchesAnAlteredLogRow(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.tamper("audit_log", `UPDATE audit_log SET actor = 'someone else' WHERE id = 5`)
		a.wantDifference(everything, "entry 5 (publish: publication 1, by someone else", "no longer has its hash")
		entries, err := a.Store.AuditLog(a.t.Context(), db.AuditFilter{Subject: "publication 1"})
		a.must(err)
		a.tamper("audit_log", `UPDATE audit_log SET hash = $1 WHERE id = 5`, entries[0].ComputeHash())
		a.wantDifference(everything, "entry 6", "does not follow from the entry before it")
	})
}

func TestVerifyCatchesARemovedLogRow(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.tamper("audit_log", `DELETE FROM audit_log WHERE id = 8`)
		a.wantDifference(everything, "publication 2 has no entry", "cut off after entry 7")
		a.tamper("audit_log", `DELETE FROM audit_log WHERE id = 4`)
		a.wantDifference(everything, "entry 4 of the audit log has been removed")
	})
}

func TestVerifyCatchesRowsSlippedInOrRemoved(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.wantEachCaught([][3]string{
			{"index_results", `INSERT INTO index_results SELECT index_id, date, 99, base_run, month_end, definition, content
				FROM index_results WHERE run = 4`, "a row of index_results has been slipped in: it belongs to run 99"},
			{"published_results", `UPDATE published_results SET run = 3 WHERE publication = 2`, "publication 2 has been altered"},
			{"runs", `INSERT INTO runs SELECT 99, at, actor, date, batch, program FROM runs WHERE id = 4`, "run 99 has no entry"},
			{"bond_returns", `DELETE FROM bond_returns WHERE run = 4`, "run 4 has been altered"},
			{"index_definitions", `INSERT INTO index_definitions VALUES (99, 'x', '', 'removed', '')`, "definition change of run 99 has no entry in the audit log"},
			{"index_definitions", `UPDATE index_definitions SET content = '{}'`, "definition change of run 1 has been altered"},
			{"index_definitions", `DELETE FROM index_definitions`, "nothing is stored for the audit log's entry 2"},
		})
	})
}

func TestVerifySaysWhatAnAlteredInputMoves(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.wantEachCaught([][3]string{
			{"holidays", `INSERT INTO holidays VALUES (1, 1, 1, 'JP', '2031-03-04', NULL)`, "still reproduce"},
			{"amounts", `DELETE FROM amounts WHERE id = 'EXAMPLE-2'`, "bond EXAMPLE-2: amount is recorded as"},
			{"securities", `DELETE FROM securities WHERE id = 'EXAMPLE-1'`, "bond EXAMPLE-1 is only in the recorded valuation"},
			{"prices", `UPDATE prices SET price = 'x'`, "cannot be recalculated: stored prices, batch 1"},
		})
	})
}

func TestVerifyCatchesAPriceOfNoBatch(t *testing.T) {
	eachAudited(t, func(a *audited) {
		_, err := a.direct.Exec(`INSERT INTO prices (batch, file, line, id, date, price) VALUES (0, 1, 1, 'EXAMPLE-1', '2025-12-31', '50')`)
		a.must(err)
		a.wantDifference(everything, "a row of prices has been slipped in: it belongs to batch 0")
	})
}

func TestOnlyAHeadShowsALogRewrittenOrCutWhole(t *testing.T) {
	eachAudited(t, func(a *audited) {
		a.tamper("published_files", `DELETE FROM published_files WHERE publication = 2`)
		a.tamper("published_results", `DELETE FROM published_results WHERE publication = 2`)
		a.tamper("publications", `DELETE FROM publications WHERE id = 2`)
		for _, table := range []string{"index_results", "bond_returns", "bond_marks"} {
			a.tamper(table, `DELETE FROM `+table+` WHERE run = 4`)
		}
		a.tamper("runs", `DELETE FROM runs WHERE id = 4`)
		a.tamper("audit_log", `DELETE FROM audit_log WHERE id > 6`)
		a.verify()
		a.wantDifference(production.VerifyRequest{Heads: []production.Head{production.Head(a.november.AuditHead)}}, "is not in the audit log")

		entries, err := a.Store.AuditLog(a.t.Context(), db.AuditFilter{})
		a.must(err)
		previous := ""
		for _, e := range entries {
			e.Actor, e.Previous = "someone else", previous
			previous = e.ComputeHash()
			a.tamper("audit_log", `UPDATE audit_log SET actor = $1, previous = $2, hash = $3 WHERE id = $4`, e.Actor, e.Previous, previous, e.ID)
		}
		a.wantDifference(everything, "monthly 2025-10 v1 carries the audit log head", "not in the chain")
	})
}

// publishAgain stores a second version of November through the store, so that every hash is in order.
func (a *audited) publishAgain(results []db.PublishedResult, files []db.PublishedFile) {
	p := a.november.Publication
	p.Version = 2
	a.must(a.Store.Write(a.t.Context(), func(tx *db.Tx) error { return tx.AddPublication(a.t.Context(), &p, results, files) }))
}

func TestVerifyCatchesAWrongResultWhoseHashesAreRight(t *testing.T) {
	eachAudited(t, func(a *audited) {
		ctx, wrong := a.t.Context(), a.withLevelRaised(1)
		run, err := a.Store.Run(ctx, 1)
		a.must(err)
		valuation, err := a.Store.Valuation(ctx, db.ValuationKey{Run: 1, Settlement: dates.MustParse("2025-10-01")})
		a.must(err)
		a.must(a.Store.Write(ctx, func(tx *db.Tx) error {
			return tx.AddRun(ctx, &run, db.RunOutput{Valuations: []*index.Valuation{valuation}, Results: []*db.Result{wrong}})
		}))
		a.november.Period = "2025-09"
		a.publishAgain([]db.PublishedResult{{Index: "broad", Date: run.Date, Run: run.ID}}, nil)
		a.wantDifference(everything, "run 5 (2025-09-30), behind monthly 2025-09 v2, does not reproduce", "is recorded as 100.01, and recalculates as 100")
	})
}

func TestVerifyCatchesAWrongFigureInAFileWhoseHashesAreRight(t *testing.T) {
	eachAudited(t, func(a *audited) {
		results, err := a.Store.PublishedResults(a.t.Context(), a.november.ID)
		a.must(err)
		file, err := a.Store.PublishedFile(a.t.Context(), a.november.ID, "monthly_2025-11_v1_returns.csv")
		a.must(err)
		level := a.figures("2025-11").Returns[0].Level
		file.Name = "monthly_2025-11_v2_returns.csv"
		file.Content = bytes.Replace(file.Content, fmt.Appendf(nil, "%.4f", level), fmt.Appendf(nil, "%.4f", level+0.0001), 1)
		a.publishAgain(results, []db.PublishedFile{file})
		a.wantDifference(everything, file.Name, "level of broad, 2025-11-28, USD is")
	})
}

func TestVerifyCoversDeliveries(t *testing.T) {
	eachAudited(t, func(a *audited) {
		ctx := a.t.Context()
		d := db.Delivery{Stamp: a.Stamp(), Publication: a.november.ID, Recipient: "desk", Subject: "November"}
		a.must(a.Store.Write(ctx, func(tx *db.Tx) error {
			_, err := tx.AddDelivery(ctx, &d)
			err = errors.Join(err, tx.AddParcel(ctx, &d, db.Parcel{Files: []db.ParcelFile{db.NewParcelFile("own.csv", []byte("a"))}}, d.Stamp))
			for _, outcome := range []db.AttemptOutcome{db.AttemptTemporary, db.AttemptSent} {
				err = errors.Join(err, tx.AddAttempt(ctx, d, db.DeliveryAttempt{Stamp: d.Stamp, Outcome: outcome}))
			}
			return err
		}))
		a.verify()
		a.wantEachCaught([][3]string{
			{"parcel_contents", `UPDATE parcel_contents SET content = 'b'`, "the delivered file own.csv has been altered"},
			{"parcel_contents", `DELETE FROM parcel_contents`, "the delivered file own.csv has been removed"},
			{"delivery_attempts", `DELETE FROM delivery_attempts WHERE id = 2`, "a record has been removed"},
			{"delivery_attempts", `UPDATE delivery_attempts SET outcome = 'sent'`, "delivery attempt 1 has been altered"},
			{"parcel_files", `UPDATE parcel_files SET name = 'other.csv'`, "parcel 1 has been altered"},
			{"deliveries", `UPDATE deliveries SET recipient = 'other'`, "delivery 1 has been altered"},
		})
	})
}
