package db_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"monthend/calc/index"
	"monthend/calc/rating"
	"monthend/db"
	"monthend/internal/dbtest"
)

// outputWith returns a run's output with an empty result for each definition.
func outputWith(t testing.TB, definitions ...index.Definition) (output db.RunOutput) {
	for _, d := range definitions {
		result, err := db.NewResult(&index.Result{Definition: d}, 0)
		if err != nil {
			t.Fatal(err)
		}
		output.Results = append(output.Results, result)
	}
	return output
}

func storeRun(t testing.TB, store *db.Store, output db.RunOutput) {
	err := store.Write(t.Context(), func(tx *db.Tx) error { return tx.AddRun(t.Context(), &db.Run{Stamp: loadStamp}, output) })
	if err != nil {
		t.Fatal(err)
	}
}

func numberedDefinitions(count int) []index.Definition {
	definitions := make([]index.Definition, count)
	for i := range definitions {
		definitions[i] = index.Definition{ID: fmt.Sprintf("i%02d", i), Rules: []index.Rules{{MinYears: 1}}}
	}
	return definitions
}

func TestRunsLogChangesOfDefinition(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		a, b := index.Definition{ID: "a", Rules: []index.Rules{{MinYears: 1}}}, index.Definition{ID: "b"}
		edited := index.Definition{ID: "a", Rules: []index.Rules{{MinYears: 2, WorstRating: rating.Best}}}
		withoutB := outputWith(t, a)
		withoutB.Configured = []string{"a", "c"}
		for _, output := range []db.RunOutput{
			outputWith(t, b, a), outputWith(t, a), outputWith(t, edited, b), outputWith(t, edited),
			withoutB, withoutB, outputWith(t, b), outputWith(t, numberedDefinitions(12)...),
		} {
			storeRun(t, store, output)
		}
		entries, err := store.AuditLog(t.Context(), db.AuditFilter{Actions: []db.Action{db.ActionDefine}})
		var got []string
		for _, e := range entries {
			got = append(got, e.Subject[len("definition change of "):]+" "+e.Detail)
		}
		want := []string{
			"run 1 a, b: added",
			`run 3 a: changed rules[1].min_years from 1 to 2, rules[1].worst_rating from unset to "Aaa"`,
			`run 5 a: changed rules[1].min_years from 2 to 1, rules[1].worst_rating from "Aaa" to unset; b: removed`,
			"run 7 b: added",
			"run 8 i00, i01, i02, i03, i04, i05, i06, i07, i08, i09 and 2 more: added",
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
		if history, err := store.DefinitionHistory(t.Context(), "b"); err != nil || len(history) != 3 || history[1].Change != "removed" {
			t.Errorf("the history of b is %+v, %v", history, err)
		}
	})
}

// A run of one index reads every recorded hash, so this is what the check adds to a run that changes nothing.
func BenchmarkRunAmong40000Definitions(b *testing.B) {
	store, definitions := dbtest.Open(b, dbtest.SQLite(b)), numberedDefinitions(40000)
	storeRun(b, store, outputWith(b, definitions...))
	for b.Loop() {
		storeRun(b, store, outputWith(b, definitions[0]))
	}
}

func TestAuditLogFilters(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		day := func(n int) time.Time { return time.Date(2024, 5, n, 0, 0, 0, 0, time.UTC) }
		for i, e := range []db.AuditEntry{
			{Action: db.ActionLoad, Subject: "batch 1", Detail: "ÉTÉ 100%"}, {Action: db.ActionRun, Subject: "run 1"},
			{Action: db.ActionRun, Subject: "run 10"}, {Action: db.ActionPublish, Subject: "publication 1"},
		} {
			e.Stamp = db.Stamp{At: db.NewTime(day(i + 1)), Actor: fmt.Sprint("user", i%2)}
			err := store.Write(t.Context(), func(tx *db.Tx) (err error) { _, err = tx.Audit(t.Context(), e); return err })
			if err != nil {
				t.Fatal(err)
			}
		}
		for want, filter := range map[string]db.AuditFilter{
			"1234": {}, "14": {Actions: []db.Action{db.ActionLoad, db.ActionPublish}}, "24": {Actor: "user1"}, "2": {Subject: "run 1"},
			"1": {Search: "été 100%"}, "23": {From: day(2), Until: day(4)}, "34": {Last: 2}, "12": {Last: 2, Before: 3},
			"3": {Last: 1, Actions: []db.Action{db.ActionRun}}, "": {Search: "_"},
		} {
			entries, err := store.AuditLog(t.Context(), filter)
			got := ""
			for _, e := range entries {
				got += fmt.Sprint(e.ID)
			}
			if err != nil || got != want {
				t.Errorf("%+v gave entries %q, %v", filter, got, err)
			}
		}
	})
}
