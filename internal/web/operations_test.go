package web

import (
	"fmt"
	"net/http"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
)

func TestTheScheduleFoldsABacklog(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	check(t, s.Store.Write(t.Context(), func(tx *db.Tx) error {
		for month := 3; month <= 9; month++ {
			o := db.Occurrence{Publication: "monthly", Period: fmt.Sprintf("2024-%02d", month), State: db.OccurrenceDue, Due: s.Stamp().At}
			if month == 3 {
				o.State = db.OccurrenceHeld
			}
			check(t, tx.AddOccurrence(t.Context(), o))
		}
		return nil
	}))
	s.signedIn("operator").get("/operations").has("Review and release", "monthly 2024-05", "4 more due runs of monthly").lacks("2024-06")
}

func TestAReviewWarnsOfAnUndecidedRestatement(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c, draft := s.signedIn("operator"), "/operations/monthly/2024-03"
	c.post(c.upload("resent.csv", s.correctionOf("short").csv).location()+"/load", "after", "1").is(http.StatusOK)
	c.post(draft + "/calculate").has("This freezes").lacks("undecided")
	c.post("/restatements", "from", "2024-01", "reason", "a wrong close").is(http.StatusSeeOther)
	c.get(draft).has("Restatement 1 is undecided", "a wrong close")
	c.post("/restatements/1/decline", "reason", "too small").is(http.StatusSeeOther)
	c.get(draft).lacks("undecided")
}
