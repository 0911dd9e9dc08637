package schedule

import (
	"fmt"
	"testing"

	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/schedule/scheduletest"
)

func TestFamiliesAreJoinedByParentsAndParts(t *testing.T) {
	builtOn := func(id string, parts ...string) index.Definition {
		d := index.Definition{ID: id}
		for _, part := range parts {
			d.Parts = append(d.Parts, index.PartDefinition{Definition: index.Definition{ID: part}})
		}
		return d
	}
	configured := []index.Definition{
		{ID: "gilts"}, {ID: "broad"}, {ID: "short", Parent: "broad"}, {ID: "long", Parent: "broad"}, {ID: "junk"}, {ID: "euro"}, {ID: "yen"},
		builtOn("blend", "long", "junk"), builtOn("class", "euro"),
	}
	sets := families(configured, []string{"gilts", "short", "euro", "junk", "class", "yen", "long"})
	for want, got := range map[string][][]string{
		"[[gilts] [short junk long] [euro class] [yen]]": sets,
		"[[short junk long] [euro class] [gilts] [yen]]": deal(sets, 9),
		"[[short junk long yen] [euro class gilts]]":     deal(sets, 2),
		"[[short junk long euro class gilts yen]]":       deal(sets, 1),
	} {
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

// On PostgreSQL, dollar and world are calculated by separate jobs.
func TestAHeldRunHasTheWarningsOfEveryFamily(t *testing.T) {
	eachRig(t, monthly+nextMorning+"hold = true\n", func(t *testing.T, r *rig) {
		r.LoadMarket()
		r.Load("id,date,price\nUS1,2024-01-31,99\nEU1,2024-01-31,60\n")
		r.at("2024-02-01 06:00")
		r.wantEntry("monthly 2024-01", db.OccurrenceWaiting, "EURUSD")
		r.Load(scheduletest.Rates("2024-01-31"))
		r.settle()
		r.wantAlerts("Ready for release: monthly 2024-01|outlying price move: EU1")
		r.Load("id,date,price\nEU1,2024-01-31,98\n")
		r.settle()
		if o := r.open()[0]; o.State != db.OccurrenceHeld || o.Detail != "" {
			t.Errorf("after the correction it is %s, with the warnings %q", o.State, o.Detail)
		}
	})
}
