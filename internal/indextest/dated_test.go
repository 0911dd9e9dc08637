package indextest

import (
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
)

func TestAWeightingChangesFromItsDate(t *testing.T) {
	const capped = `weighting = { method = "cap", by = "id", cap = 60 }`
	const changes = `
change = [{ from = 2024-03-01, weighting = { method = "cap", by = "id", cap = 50 } }, { from = 2024-04-01, remove = ["weighting"] }]`
	const quarterly = "rebalance = \"quarterly\"\n"
	w := open(t, all+child("capped", capped)+child("slow", quarterly+capped)+child("late", ""))
	w.bonds("A amount=400e6", "B")
	w.prices(jan, feb, mar, apr, may, jun)
	w.publish("2024-02")
	w.Config = w.parse(all + child("capped", capped+changes) + child("slow", quarterly+capped+changes) +
		child("late", "change = { from = 2024-04-01, "+capped+" }") + "[[index]]\nid = \"below\"\nparent = \"capped\"")
	w.wantUnedited("2024-02", "capped", "slow", "late")
	w.publish("2024-06")
	// A is 80% of the market, and no price moves.
	for id, weights := range map[string][]float64{"capped": {60, 50, 80, 80, 80}, "slow": {60, 50, 50, 50, 80}, "late": {80, 80, 60, 60, 60}, "below": {80, 80, 80, 80, 80}} {
		for i, day := range []string{feb, mar, apr, may, jun} {
			w.wantWeights(day, id, "projected_weight", figures{"A": weights[i]})
			w.wantWeights(day, id, "returns_weight", figures{"A": weights[max(0, i-1)]})
		}
	}
}

func TestAWeightingThatIsEditedBetweenRebalancesWaitsForTheNext(t *testing.T) {
	const rebalance = "rebalance = [5]\n"
	const capped = rebalance + `weighting = { method = "cap", by = "id", cap = 60 }`
	w := open(t, all+child("regrouped", capped)+child("removed", capped))
	w.bonds("A amount=400e6 issuer=X", "B issuer=Y")
	w.prices(jan, feb, mar, apr, may)
	w.publish("2024-02")
	w.Config = w.parse(all + child("regrouped", rebalance+`weighting = { method = "cap", by = "issuer", cap = 50 }`) + child("removed", rebalance))
	w.run(may)
	for id, next := range map[string]float64{"regrouped": 50, "removed": 80} {
		w.wantWeights(apr, id, "returns_weight", figures{"A": 60})
		w.wantWeights(may, id, "returns_weight", figures{"A": 60})
		w.wantWeights(may, id, "projected_weight", figures{"A": next})
	}
}

func TestACompositesPartsChangeFromTheirDate(t *testing.T) {
	parts := all + child("a", `rules.issuer = ["A"]`) + child("b", `rules.issuer = ["B"]`)
	const first = "parts = { a = 60, b = 40 }\n"
	w := open(t, parts+composite("mix", first)+composite("edited", first))
	w.bonds("A issuer=A", "B issuer=B", "C issuer=C")
	w.prices(jan, feb, "2024-03-15", "A=102", "C=50", mar, "B=101", "C=52", apr)
	w.publish("2024-02")
	w.Config = w.parse(parts + child("added", "inception = 2024-03-29\nrules.issuer = [\"C\"]") +
		composite("mix", first+"change = { from = 2024-03-01, parts = { added = 25, b = 75 } }") + composite("edited", "parts = { a = 10, b = 90 }"))
	w.wantUnedited("2024-02", "mix")
	w.run("2024-03-15")
	w.want("parts 2024-03-15 mix part=added", figures{"weight": 0, "next_weight": 25})
	w.publish("2024-04")
	w.want("returns 2024-03 mix", figures{"total": 0.6 * 2})
	w.want("parts 2024-03 mix part=a", figures{"weight": 60, "next_weight": 0})
	w.want("returns 2024-04 mix", figures{"total": 0.75*1 + 0.25*4})
	if rows := w.show("parts", apr, "mix"); len(rows) != 2 {
		t.Errorf("April's parts are %v", rows)
	}
	// March holds what February published as its next weights.
	w.want("returns 2024-03 edited", figures{"total": 0.6 * 2})
	w.want("returns 2024-04 edited", figures{"total": 0.9 * 1})

	w.add("id,date,price", "C,"+mar+",40")
	w.restate("2024-03")
	w.want("returns 2024-04 mix", figures{"total": 0.75*1 + 0.25*30})
}

// wantUnedited checks that the configuration still defines some indices as it did for a period that was run.
func (w *workspace) wantUnedited(period string, ids ...string) {
	w.t.Helper()
	for _, id := range ids {
		trace, err := w.Trace(w.t.Context(), production.Selection{Period: w.period(period), Indices: []string{id}}, "")
		w.must(err)
		now, _ := w.Config.Index(id)
		stored, err := db.DefinitionHash(&trace.Result.Definition)
		w.must(err)
		configured, err := db.DefinitionHash(now.AsOf(trace.Result.Date.Month()))
		if w.must(err); configured != stored {
			w.t.Errorf("the definition of %s in %s has changed", id, period)
		}
	}
}

func TestChangesThatCannotWork(t *testing.T) {
	const first = "parts = { all = 100 }\n"
	for want, toml := range map[string]string{
		"must be the first day of a month":     child("x", `change = { from = 2024-03-15, remove = ["weighting"] }`),
		"later than 2024-01-31":                child("x", `change = { from = 2024-01-01, remove = ["weighting"] }`),
		"needs either a weighting":             child("x", `change = { from = 2024-03-01 }`),
		"the parts of x sum to 90":             composite("x", first+"change = { from = 2024-03-01, parts = { all = 90 } }"),
		"x -> x":                               composite("x", first+"change = { from = 2024-03-01, parts = { x = 100 } }"),
		"its parts cannot change":              composite("x", first+"weighting.method = \"equal-risk\"\nchange = { from = 2024-03-01, parts = { all = 100 } }"),
		"young cannot join x before it begins": child("young", "inception = 2024-04-30") + composite("x", first+"change = { from = 2024-03-01, parts = { young = 100 } }"),
	} {
		if _, err := config.Parse("monthend.toml", []byte(all+toml)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
