package evidence_test

import (
	"encoding/json"
	"strings"
	"testing"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
)

func TestARestatedAndADeclinedHistoryExport(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		w, ctx := publishedStarter(t, location), t.Context()
		second := *w.Service
		second.Actor = "second"
		propose := func(from dates.Month) production.Verdict {
			proposal, err := w.Propose(ctx, production.ProposeRequest{From: production.OfMonth(from), Reason: "a wrong price"})
			w.must(err)
			return production.Verdict{Proposal: proposal.ID, Reason: "as discussed"}
		}
		_, _, err := w.Judge(ctx, production.JudgeRequest{
			Ruling: db.Override, Kind: "prices", Key: map[string]string{"id": "EXAMPLE-3", "date": "2025-10-31"}, Price: "101", Reason: "a bad quote",
		})
		w.must(err)
		_, err = second.Approve(ctx, propose(october))
		w.must(err)
		w.load("id,date,price\nEXAMPLE-1,2025-11-28,100.37\n")
		w.must(second.Decline(ctx, propose(november)))

		for _, month := range []dates.Month{october, november} {
			if found, err := w.verify(w.export(month)); err != nil || found.Versions != 2 {
				t.Errorf("%s: found %+v, %v", month, found, err)
			}
		}
		export := w.export(november)
		files := w.unzip(export)
		if !strings.Contains(files["inputs/prices.csv"], "100.37") || !json.Valid([]byte(files["decisions/restatement_2.json"])) {
			t.Error("the declined correction, or what it would have changed, is missing")
		}
		const want = "agrees: 1 approve, 1 decline, 1 define, 1 deliver, 1 judgement, 4 load, 1 pack, 2 propose, 2 publish"
		if said := w.checkIndependently(export); !strings.HasPrefix(said, want) {
			t.Error(said)
		}
	})
}
