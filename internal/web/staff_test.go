package web

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/evidence"
	"monthend/internal/production"
)

func TestAnUploadIsPreviewedBeforeItIsLoaded(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := publishedSite(t, location)
		c, fix := s.signedIn("operator"), s.correctionOf("short")
		upload := c.upload(`C:\vendor\prices 2024-01-31.txt`, fix.csv).location()
		c.get(upload).is(http.StatusOK).has(fix.id, fix.old, fix.new, "prices 2024-01-31.txt, row 2", "Published figures are affected", "monthly 2024-02 v1").
			lacks(os.TempDir(), "vendor")
		if last := must(s.Store.LastBatch(t.Context())); last != 1 {
			t.Fatalf("the preview made batch %d", last)
		}
		s.signedIn("second").get(upload).is(http.StatusNotFound)

		other := c.upload("holidays.csv", "calendar,date\nUS,2030-03-05\n").location()
		c.post(other+"/load", "after", "1").has("stored as batch 2").lacks("are affected")
		c.post(upload+"/load", "after", "1").is(http.StatusConflict).has("Other data has been loaded since")
		c.post(upload+"/load", "after", "2").has("stored as batch 3", "Loaded by operator", "prices 2024-01-31.txt", db.Hash([]byte(fix.csv)), "Propose a restatement")
		c.post(upload+"/load", "after", "3").is(http.StatusNotFound).has("That upload is gone")
		c.get(c.upload("again.csv", fix.csv).location()).has("there is nothing to load")
	})
}

func TestBadUploadsAreRefused(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "[portal]\nmax_upload_mb = 0.01\n")
	c := s.signedIn("operator")
	bad := c.upload("prices.csv", "id,date,price\nX,2024-01-31,-1\n").location()
	c.get(bad).is(http.StatusUnprocessableEntity).has("Nothing can be loaded", "prices.csv 2 price").lacks(os.TempDir())
	c.post(bad+"/load", "after", "0").is(http.StatusUnprocessableEntity)
	c.get(c.upload("empty.csv", "").location()).has("empty")
	const ambiguous = "calendar,date\nUS,05/03/2030\n"
	c.get(c.upload("holidays.csv", ambiguous).location()).is(http.StatusUnprocessableEntity).has("date-order")
	c.get(c.upload("holidays.csv", ambiguous, "--date-order", "dmy").location()).is(http.StatusOK)
	c.upload("holidays.csv", ambiguous, "--encoding", "morse").is(http.StatusUnprocessableEntity).has("morse")
	c.upload().is(http.StatusBadRequest).has("Choose at least one file")
	c.upload("a.csv", "", "A.csv", "").is(http.StatusBadRequest).has("Two of the files")
	c.upload("..", "x").is(http.StatusBadRequest).has("cannot be the name of a file")
	c.upload("large.csv", strings.Repeat("x", 20_000)).is(http.StatusRequestEntityTooLarge).has("One upload may hold 10 kB")
	c.post(bad + "/discard").is(http.StatusSeeOther)
	c.get(bad).is(http.StatusNotFound)
	if last := must(s.Store.LastBatch(t.Context())); last != 0 {
		t.Errorf("batch %d was stored", last)
	}
}

func TestASecondUserMustApprove(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c := s.signedIn("operator")
	c.post("/restatements", "from", "2024-01", "reason", "a hunch").is(http.StatusUnprocessableEntity).has("a hunch")
	c.post(c.upload("resent.csv", s.correctionOf("short").csv).location()+"/load", "after", "1").is(http.StatusOK)
	proposal := c.post("/restatements", "from", "2024-01", "reason", "a wrong close", "products", "one fund").location()
	c.get(proposal).has("one fund", "a second person must approve").lacks("Approve and publish")
	c.get("/operations").has("Restatement 1 waits for a decision")
	s.signedIn("auditor").get(proposal).has("a wrong close").lacks("Decline")
	c.post(proposal + "/approve").is(http.StatusUnprocessableEntity).has("Operator proposed restatement 1")
	c.post(proposal + "/decline").is(http.StatusUnprocessableEntity).has("reason")
	s.signedIn("second").post(proposal+"/approve", "reason", "agreed").is(http.StatusSeeOther)
	if p := must(s.Proposal(t.Context(), 1)); p.Actor != "operator" || p.State != production.Approved || p.Decision.Actor != "second" {
		t.Errorf("the proposal is %+v", p)
	}
}

func TestAMonthFromDataToDelivery(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := publishedSite(t, location)
		c, draft := s.signedIn("operator"), "/operations/monthly/2024-03"
		c.get("/operations?month=2024-04").has("Data ready : pending", "Calculated : pending")
		c.get("/operations").has("March 2024", "Data ready : waiting", "prices for 2024-03-29", "Published : pending")
		c.post(draft+"/release", "after", "1").is(http.StatusConflict).has("nothing was published")
		c.get("/operations").has("Data ready : done", "Calculated : done. 5 of 5 indices", "Published : pending")

		fix := strings.Replace(s.correctionOf("short").csv, "2024-01-31", "2024-03-29", 1)
		c.post(c.upload("late.csv", fix).location()+"/load", "after", "1").is(http.StatusOK)
		c.get("/operations").has("but inputs have been loaded since")
		c.get(draft).has("have changed since these figures were calculated").lacks("This freezes")
		c.post(draft+"/release", "after", "1").is(http.StatusConflict)
		c.post(draft + "/calculate").has("This freezes")

		run := must(s.Store.LastRun(t.Context()))
		check(t, s.Store.Write(t.Context(), func(tx *db.Tx) error {
			check(t, tx.AddOccurrence(t.Context(), db.Occurrence{Publication: "monthly", Period: "2024-03", State: db.OccurrenceHeld}))
			held := must(tx.OccurrenceOf(t.Context(), "monthly", "2024-03", false))
			held.Run = run
			return tx.UpdateOccurrence(t.Context(), held)
		}))
		c.get("/operations").has("Held for a person's release", "Review and release")
		if got := c.post(draft+"/release", "after", "2").location(); got != "/publications/monthly/2024-03" {
			t.Errorf("the release leads to %s", got)
		}
		if entries := s.entries(db.ActionRelease); len(entries) != 1 || entries[0].Actor != "operator" {
			t.Errorf("the log has %+v", entries)
		}
		c.get("/operations").has("Published : done. Version 1, by operator", "Delivered : waiting. 1 queued")
		must(s.courier.SendDue(t.Context()))
		c.get("/operations").has("Delivered : done. 1 sent")

		c.get(c.post("/deliveries/3/resend").location()).has("Queued", "monthly 2024-03 v1")
		c.get("/deliveries?state=queued").has("2024-03").lacks("2024-02")
		if entries := s.entries(db.ActionResend); len(entries) != 1 || entries[0].Actor != "operator" {
			t.Errorf("the log has %+v", entries)
		}
		c.post("/deliveries/99/resend").is(http.StatusNotFound)
	})
}

func TestAnAuditorsTools(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	fix := s.restate("short")
	c := s.signedIn("auditor")
	c.get("/audit?action=load&q=RESENT").has("batch 2", "the vendor resent it").lacks("batch 1", "publication 1")
	c.get("/audit?actor=second").has("restatement 1").lacks("loader")
	c.get("/audit?to=2020-01-01").has("No entry matches")
	c.get("/audit?from=soon").is(http.StatusBadRequest)

	c.get("/indices/short/explain?edition=1&security="+fix.id).has(fix.old, "prices.csv").lacks("resent.csv")
	c.get("/indices/short/explain?date=2024-01-31&security="+fix.id).has(fix.new, "resent.csv 2 batch 2 loader")
	c.get("/indices/short/explain?security=none").has(`No security "none"`)

	head := must(s.Store.Publication(t.Context(), 1)).AuditHead
	c.post("/audit/verify", "head", head).has("Verified.", "as in monthly 2024-01 v1")
	c.post("/audit/verify", "head", strings.Repeat("0", 64)).has("Verification failed").lacks("Verified.")
	c.post("/audit/export", "month", "2020-01").is(http.StatusUnprocessableEntity)
	zip := c.post("/audit/export", "month", "2024-01").body
	manifest, found, err := evidence.Checker{Program: s.Program}.Verify(t.Context(), strings.NewReader(zip), int64(len(zip)))
	if err != nil || manifest.ExportedBy != "auditor" || found.Versions != 2 {
		t.Errorf("the export gives %+v, %+v, %v", manifest, found, err)
	}

	for range pageSize {
		c.get("/publications/monthly/latest/returns.csv")
	}
	last := must(s.Store.AuditHead(t.Context())).ID
	if got := c.get("/audit"); !strings.Contains(got.body, fmt.Sprintf(`href="/audit?before=%d"`, last-pageSize+1)) {
		t.Error("the first page does not lead to the entries before its last")
	}
}
