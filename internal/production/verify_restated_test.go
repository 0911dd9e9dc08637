package production_test

import (
	"testing"

	"monthend/db"
	"monthend/internal/production"
)

// decideOn proposes to restate from a month, and has a second person decide.
func (a *audited) decideOn(month string, approve bool) {
	a.t.Helper()
	proposal, err := a.Propose(a.t.Context(), production.ProposeRequest{From: a.period(month), Reason: "a wrong price"})
	a.must(err)
	second, verdict := *a.Service, production.Verdict{Proposal: proposal.ID, Reason: "as discussed"}
	if second.Actor = "second"; approve {
		_, err = second.Approve(a.t.Context(), verdict)
	} else {
		err = second.Decline(a.t.Context(), verdict)
	}
	a.must(err)
}

func TestVerifyCoversRestatementsAndJudgements(t *testing.T) {
	eachAudited(t, func(a *audited) {
		_, _, err := a.Judge(a.t.Context(), production.JudgeRequest{
			Ruling: db.Override, Kind: "prices", Key: map[string]string{"id": "EXAMPLE-3", "date": "2025-10-31"}, Price: "101", Reason: "a bad quote",
		})
		a.must(err)
		a.decideOn("2025-10", true)
		a.load("id,date,price\nEXAMPLE-1,2025-11-28,100.37\n")
		a.decideOn("2025-11", false)
		a.warnings = nil
		if found := a.verify(); found.Versions != 4 || len(a.warnings) > 0 {
			a.t.Errorf("found %+v, with the warnings %q", found, a.warnings)
		}
		a.wantEachCaught([][3]string{
			{"restatement_decisions", `DELETE FROM restatement_decisions WHERE restatement = 2`, "nothing is stored for the audit log's entry"},
			{"restatement_decisions", `UPDATE restatement_decisions SET audit_entry = 1`, "the decision on restatement 1 has been altered"},
			{"restatements", `UPDATE restatements SET reason = 'another' WHERE id = 2`, "restatement 2 has been altered"},
			{"judgements", `UPDATE judgements SET price = '101.5'`, "bond EXAMPLE-3: price is recorded as 101, and recalculates as 101.5"},
			{"judgements", `DELETE FROM judgements`, "the judgement in batch 2 has been altered"},
			{"judgements", `INSERT INTO judgements VALUES (1, '2025-12-01T00:00:00.000000Z', 'x', 'disregard', 'prices', '[]', '', '')`,
				"the judgement in batch 1 has been altered"},
		})
	})
}
