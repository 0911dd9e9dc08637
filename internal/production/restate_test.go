package production_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/internal/dbtest"
	"monthend/internal/production"
)

func TestApprovalMakesTheNextVersionsAndQueuesThem(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s, outbox := wrongShop(t, location), &trayOutbox{}
		s.Outbox = outbox
		p := s.propose("2024-02")
		s.wantLevel("2024-02", 102)
		s.wantNear("the size", *p.Largest.BasisPoints, 100) // 51.5/50 against 51/50
		s.wantList(outbox.queued, "")

		// April's own figures are as they were, but its workbook repeats February's level.
		const made = "monthly 2024-02 v2 monthly 2024-03 v2 monthly 2024-04 v2"
		s.wantList(s.approve(p), made)
		s.wantList(outbox.queued, made)
		s.wantLevel("2024-02", 103)
		s.wantLevel("2024-04", 106)
		s.wantNear("March's return", s.figures("2024-03").Returns[0].MonthToDate.Total, (52/51.5-1)*100)
		s.wantOutstanding("")
		s.wantText(s.run("2024-03"), "inputs have not changed")
		p, err := s.Proposal(t.Context(), p.ID)
		s.must(err)
		s.wantList(p.Made, made)
	})
}

func TestTwoSimultaneousApprovalsMakeOneVersion(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := wrongShop(t, location)
		first, second := s.propose("2024-02"), s.propose("2024-02")
		// Each approver has its own connection, as on another server. Two of them have each proposal.
		errs, start := make([]error, 4), make(chan struct{})
		var approvers sync.WaitGroup
		for i := range errs {
			other := openShop(t, location, zeroIndex)
			approvers.Go(func() {
				<-start
				_, errs[i] = other.tryApprove([]production.Proposal{first, second}[i%2])
			})
		}
		close(start)
		approvers.Wait()
		refused := map[string]int{}
		for _, err := range errs {
			for _, why := range []string{"<nil>", "already approved", "superseded"} {
				refused[why] += strings.Count(fmt.Sprint(err), why)
			}
		}
		if got := fmt.Sprint(refused); got != "map[<nil>:1 already approved:1 superseded:2]" {
			t.Errorf("the approvals gave %v", errs)
		}
		versions, err := s.Versions(t.Context())
		s.must(err)
		s.wantList(versions[3:], "monthly 2024-02 v2 monthly 2024-03 v2 monthly 2024-04 v2")
	})
}

func TestAFailedApprovalLeavesNothingBehind(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := wrongShop(t, location)
		p, before := s.propose("2024-02"), s.head()
		s.Outbox = &trayOutbox{limit: 2}
		if _, err := s.tryApprove(p); err == nil || s.head() != before {
			t.Fatalf("got %v, or the log has grown", err)
		}
		s.wantLevel("2024-02", 102)
		s.Outbox = nil
		s.approve(p)
		s.wantLevel("2024-02", 103)
	})
}

func TestASecondPersonApproves(t *testing.T) {
	s := wrongShop(t, dbtest.SQLite(t))
	verdict := production.Verdict{Proposal: s.propose("2024-02").ID}
	_, err := s.as(" Tester").Approve(t.Context(), verdict)
	s.wantRefusal(err, "a second person")
	s.wantRefusal(s.Decline(t.Context(), verdict), "give a reason")
	s.configure(zeroIndex + "[restatement]\nfour_eyes = false\n")
	_, err = s.Approve(t.Context(), verdict)
	s.must(err)
}

func TestAProposalThatIsOutOfDateCannotBeApproved(t *testing.T) {
	for why, change := range map[string]func(*shop){
		"inputs have changed":             func(s *shop) { s.load("id,date,price\nZ,2024-02-29,51.6\n") },
		"an index definition has changed": func(s *shop) { s.configure(zeroIndex + `duration = "isma"`) },
		"more has been published":         func(s *shop) { s.publishAll("2024-05") },
	} {
		s := wrongShop(t, dbtest.SQLite(t))
		s.load("id,date,price\nZ,2024-05-31,54\n")
		p := s.propose("2024-02")
		change(s)
		_, err := s.tryApprove(p)
		s.wantRefusal(err, why)
		s.wantLevel("2024-02", 102)
		s.approve(s.propose("2024-02"))
	}
}

func TestNextMonthsPricesLeaveAProposalValid(t *testing.T) {
	s := wrongShop(t, dbtest.SQLite(t))
	p := s.propose("2024-02")
	s.load("id,date,price\nZ,2024-05-31,54\n")
	s.run("2024-05")
	s.approve(p)
	s.wantText(s.run("2024-05"), "calculated") // from the restated April
	s.wantLevel("2024-05", 108)
}

func TestADeclinedErrorReversesAndIsNotReportedAgain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		s.publishAll("2024-02")
		s.load("id,date,price\nZ,2024-02-29,51.5\n")
		s.wantOutstanding("monthly 2024-02 v1")
		declined := s.propose("2024-02")
		s.decline(declined)
		_, err := s.tryApprove(declined)
		s.wantRefusal(err, "already declined")
		s.wantText(s.run("2024-02"), "a restatement has been declined since")

		s.publishAll("2024-02", "2024-03")
		s.wantList(s.warnings, "")
		s.wantLevel("2024-02", 102)
		s.wantNear("March's return", s.figures("2024-03").Returns[0].MonthToDate.Total, (52/51.0-1)*100)

		// A harmless row that reaches back to February does not bring the declined error up again.
		s.load("id,date,price\nZ,2024-02-15,50.5\nZ,2024-03-29,52.5\n")
		s.wantOutstanding("monthly 2024-03 v1")
		s.wantText(s.run("2024-02"), fmt.Sprintf("inputs have changed (batch %d) since", declined.Batch+1))
		s.wantList(s.approve(s.propose("2024-03")), "monthly 2024-03 v2")
		s.wantLevel("2024-02", 102)
		s.wantNear("March's return", s.figures("2024-03").Returns[0].MonthToDate.Total, (52.5/51-1)*100)
		s.wantOutstanding("")

		if again := s.propose("2024-02"); len(again.Causes) != 1 || again.Causes[0].Declined != declined.ID {
			t.Errorf("the causes are %+v", again.Causes)
		}
	})
}

func TestAProposalThatStartsTooLateSaysSo(t *testing.T) {
	s := wrongShop(t, dbtest.SQLite(t))
	s.load("id,date,price\nZ,2024-04-30,54\n")
	s.approve(s.propose("2024-04"))
	s.wantText(fmt.Sprint(s.warnings), "figures from 2024-02 on are affected too")
	s.wantOutstanding("monthly 2024-02 v1 monthly 2024-03 v1 monthly 2024-04 v2")
}

func TestMonthEndsThatWereNeverPublishedAreRestatedToo(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.publishAll("2024-04")
	s.load("id,date,price\nZ,2024-01-31,40\n")
	s.wantList(s.approve(s.propose("2023-06")), "monthly 2024-04 v2")
	s.wantLevel("2024-02", 100*51/40.0)
	s.wantLevel("2024-04", 100*53/40.0)
}

func TestTheDayBeforeAPublishedDayIsRestatedWithIt(t *testing.T) {
	for _, from := range []string{"2024-03", "2024-03-15"} {
		s := zeroShop(t, dbtest.SQLite(t))
		s.run("2024-03-14")
		s.publishAll("2024-03-15")
		s.load("id,date,price\nZ,2024-03-14,52\n")
		s.run("2024-03-14") // it is not frozen, so this does not hide what the publication compared with
		s.wantOutstanding("monthly 2024-03-15 v1")
		p := s.propose(from)
		s.wantText(p.Causes[0].What, "prices Z 2024-03-14")
		s.wantList(s.approve(p), "monthly 2024-03-15 v2")
		figures := s.figures("2024-03-15")
		s.wantNear("the daily return", figures.Performance()[0].Daily.Total, (52.53/52-1)*100)
	}
}

func TestASeriesIsAddedByRestatingFromInception(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.publishAll("2024-02", "2024-03")
	s.configure(zeroIndex + `series = ["USD", "local"]`)
	_, err := s.tryPropose("2024-03")
	s.wantText(fmt.Sprint(err), "restate from inception")
	s.wantList(s.approve(s.propose("2024-01")), "monthly 2024-02 v2 monthly 2024-03 v2")
	s.wantNear("the new series' level", s.figures("2024-03").Returns[1].Level, 104)
}

func TestAHolidayThatMovesAMonthEndIsRestated(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.load("id,date,price\nZ,2024-02-28,50.5\n")
	s.publishAll("2024-02", "2024-03")
	s.load("calendar,date\nglobal,2024-02-29\n")
	s.approve(s.propose("2024-02"))
	s.wantLevel("2024-02", 101)
	s.wantLevel("2024-03", 104)
	s.wantOutstanding("")
}

func TestShowGivesFiguresAsTheyStood(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s, day := zeroShop(t, location), 0
		s.Now = func() time.Time { return time.Date(2030, 1, day, 12, 0, 0, 0, time.UTC) }
		for _, step := range []func(){
			func() { s.run("2024-02") },
			func() { s.load("id,date,price\nZ,2024-02-29,52\n"); s.publishAll("2024-02") },
			func() { s.load("id,date,price\nZ,2024-02-29,53\n") },
			func() { s.approve(s.propose("2024-02")) },
		} {
			day++
			step()
		}
		for asOf, want := range map[string]float64{
			"2030-01-01T11:59": 0, "2030-01-01 12:00:00 UTC": 102, "2030-01-02": 104, "2030-01-04T12:59:59+01:00": 104, "2030-01-04T12:00:00.0Z": 106,
		} {
			at, err := production.ParseInstant(asOf)
			s.must(err)
			figures, err := s.Figures(t.Context(), production.Selection{Period: s.period("2024-02"), AsOf: at}, production.Detail{})
			var none *production.NoResultsError
			if want == 0 && errors.As(err, &none) {
				continue
			}
			s.must(err)
			s.wantNear("the level at "+asOf, figures[0].Returns[0].Level, want)
		}
	})
}

func TestTheRecommendationFollowsThePolicy(t *testing.T) {
	s := wrongShop(t, dbtest.SQLite(t)) // an error of 100 bp
	for _, c := range []struct {
		policy string
		months int
		want   string
	}{
		{"threshold_bp = 100", 0, "restate: 100.00 bp reaches"},
		{"threshold_bp = 100.01", 0, "decline: 100.00 bp is under"},
		{"look_back_months = 3", 2, "restate"},
		{"look_back_months = 3", 4, "before the look-back window of 3 months"},
	} {
		s.configure(zeroIndex + "[restatement]\n" + c.policy)
		s.Now = func() time.Time { return time.Now().AddDate(0, c.months, 0) }
		s.wantText(s.propose("2024-02").Recommendation.String(), c.want)
	}
}

func TestRecipientsAreWarned(t *testing.T) {
	s, outbox := wrongShop(t, dbtest.SQLite(t)), &trayOutbox{}
	s.Outbox = outbox
	expected := dates.MustParse("2999-01-01")
	_, err := s.Warn(t.Context(), production.WarnRequest{From: s.period("2024-04"), Cause: "in doubt", Expected: expected})
	s.must(err)
	s.wantList(outbox.queued, "monthly 2024-04 v1 [zero] in doubt 2999-01-01")

	p := s.propose("2024-02")
	warnings, err := s.Warn(t.Context(), production.WarnRequest{Proposal: p.ID, Expected: expected})
	s.must(err)
	if len(warnings) != 3 || outbox.queued[1] != "monthly 2024-02 v1 [zero] a wrong input 2999-01-01" {
		t.Errorf("queued %q", outbox.queued)
	}
	_, err = s.Warn(t.Context(), production.WarnRequest{Proposal: p.ID, Expected: dates.MustParse("2001-01-01")})
	s.wantRefusal(err, "or later")
	_, err = s.Warn(t.Context(), production.WarnRequest{From: s.period("2024-05"), Cause: "in doubt", Expected: expected})
	s.wantRefusal(err, "nobody to warn")
	s.decline(p)
	_, err = s.Warn(t.Context(), production.WarnRequest{Proposal: p.ID, Expected: expected})
	s.wantRefusal(err, "is declined")
}
