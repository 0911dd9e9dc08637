package schedule

import (
	"errors"
	"strings"
	"testing"

	"monthend/db"
)

func (r *rig) release(period string) error {
	_, err := Release(r.t.Context(), r.Service, "monthly", r.period(period))
	return err
}

func TestAHeldPublicationWaitsForItsRelease(t *testing.T) {
	eachRig(t, monthly+nextMorning+"hold = true", func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31", "2024-02-29")
		r.Load("id,date,price\nUS1,2024-01-31,9.9\n")
		if err := r.release("2024-01"); !errors.Is(err, errNotDue) {
			t.Errorf("before its time: %v", err)
		}
		r.at("2024-02-01 06:00")
		r.restart()
		r.settle()
		r.wantEntry("monthly 2024-01", db.OccurrenceHeld, "outlying price move: US1")
		r.wantAlerts("Ready for release: monthly 2024-01|outlying price move|monthend release --publication monthly --month 2024-01")

		r.at("2024-03-01 06:00")
		r.wantAlerts("Late: monthly 2024-01|waits for a person")
		if err := r.release("2024-02"); err == nil || !strings.Contains(err.Error(), "not held, but due") {
			t.Errorf("out of turn: %v", err)
		}
		r.Load("id,date,price\nUS1,2024-01-31,99\n")
		if err := r.release("2024-01"); !errors.Is(err, ErrChanged) {
			t.Errorf("after a correction: %v", err)
		}
		r.wantPublished()
		r.settle()
		r.wantAlerts("Ready for release: monthly 2024-01")
		if detail := r.open()[0].Detail; detail != "" {
			t.Errorf("the corrected figures still have the warning %q", detail)
		}

		r.must(r.release("2024-01"))
		r.wantEntry("monthly 2024-01", db.OccurrencePublished, "by operator")
		if entry, err := r.Store.AuditHead(t.Context()); err != nil || entry.Action != db.ActionRelease || entry.Actor != "operator" {
			t.Errorf("the audit log ends with %+v, %v", entry, err)
		}
		if err := r.release("2024-01"); err == nil || !strings.Contains(err.Error(), "but published") {
			t.Errorf("a second time: %v", err)
		}

		r.settle()
		r.wantEntry("monthly 2024-02", db.OccurrenceHeld, "")
		r.publishByHand("2024-02")
		r.settle()
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02 final")
		if open := r.open(); len(open) > 0 {
			t.Errorf("still unfinished: %v", open)
		}
	})
}

func TestAFlashIsNotHeld(t *testing.T) {
	eachRig(t, monthly+nextMorning+"hold = true\nflash = { at = '17:00' }", func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		r.at("2024-02-01 06:00")
		r.wantPublished("monthly 2024-01 flash")
		r.wantEntry("monthly 2024-01", db.OccurrenceHeld, "")
	})
}

func TestSkippingARunLetsLaterOnesGoAhead(t *testing.T) {
	eachRig(t, monthly+`schedule = { on = "daily", at = "18:00" }`, func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-11")
		r.at("2024-01-11 18:00")
		r.wantPublished()
		if _, err := Skip(t.Context(), r.Service, "monthly", r.period("2024-01-10"), " "); err == nil {
			t.Error("skipped with no reason")
		}
		_, err := Skip(t.Context(), r.Service, "monthly", r.period("2024-01-10"), "the vendor was down")
		r.must(err)
		r.LoadMarket("2024-01-10")
		r.settle()
		r.wantEntry("monthly 2024-01-10", db.OccurrenceSkipped, "by operator: the vendor was down")
		r.wantPublished("monthly 2024-01-11 daily")
		if _, err := Skip(t.Context(), r.Service, "monthly", r.period("2024-01-11"), "too late"); err == nil {
			t.Error("skipped a published run")
		}
	})
}
