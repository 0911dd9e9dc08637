package indextest

import (
	"testing"

	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/reports"
)

func TestCompareBackTestsAndStoresNothing(t *testing.T) {
	mix := child("a", `rules.issuer = ["A"]`) + composite("mix", "parts = { all = 50, a = 50 }")
	w := open(t, all+mix)
	w.bonds("A issuer=A amount=300e6 maturity=2034-04-01", "SMALL maturity=2026-04-01", "NEW from=2024-03-10 maturity=2026-04-01 price=")
	w.prices(jan, "A=104", feb, "A=100", "NEW=100", mar)
	w.load()
	before, err := w.Store.AuditHead(t.Context())
	w.must(err)
	trial := production.Trial{Edited: w.parse(all + "rules.min_amount = { USD = 300e6 }\n" + mix), From: w.period(feb).Month, To: w.period(mar).Month}
	comparisons, err := w.Compare(t.Context(), trial)
	w.must(err)
	rows := w.rowsOf(reports.ComparisonTable(comparisons))
	w.wantIn(w.find(rows, "index=all", "period=2024-02"), figures{"return": 3, "edited_return": 4, "return_change": 100, "left_out": 1})
	// At a yield of zero a zero's duration is its life: ten years for A, and two for the others.
	w.wantIn(w.find(rows, "index=all", "period=all"), figures{
		"return": 0, "edited_return": 0, "duration": (3*10 + 2*2) / 5.0, "edited_duration": 10, "count": 3, "edited_count": 1,
		"left_out": 2, "taken_in": 0, "turnover": 100 * 100.0 / 412, "edited_turnover": 0,
	})
	w.wantIn(w.find(rows, "index=mix", "period=2024-02"), figures{"return": 3.5, "edited_return": 4})
	w.find(w.rowsOf(reports.ComparedMembersTable(comparisons)), "index=all", "date="+mar, "id=NEW", "change=left_out")
	if after, err := w.Store.AuditHead(t.Context()); err != nil || after.Hash != before.Hash {
		t.Errorf("the comparison left a record: %v, %v", after, err)
	}

	trial.Edited = w.parse(all + `weighting = { method = "cap", by = "id", cap = 10 }` + mix)
	_, err = w.Compare(t.Context(), trial)
	w.wantError(err, "cannot be met", "(index all)")
	trial.Edited = w.Config
	_, err = w.Compare(t.Context(), trial)
	w.wantError(err, "no index is defined differently")
}

func TestPointToPointTurnoverIgnoresWhatCameAndWent(t *testing.T) {
	w := open(t, all+`rules.worst_rating = "Baa3"`)
	w.bonds("KEPT moodys=A1 amount=200e6", "RENAMED replaces=KEPT as_of=2024-03-05 amount= price=", "BACK moodys=A1", "GONE moodys=A1",
		"NEW moodys=A1 from=2024-02-10 price=")
	w.add("id,date,moodys", "BACK,2024-02-10,Ba1", "BACK,2024-03-10,Baa3", "GONE,2024-03-10,Ba1")
	w.prices(jan, "NEW=100", "GONE=50", feb, "NEW=80", "KEPT=", "RENAMED=100", mar)
	w.run(mar)
	var ends [2][]reports.IndexFigures
	for i, day := range []string{jan, mar} {
		var err error
		ends[i], err = w.Figures(t.Context(), production.Selection{Period: w.period(day)}, production.Detail{Constituents: true})
		w.must(err)
	}
	w.wantIn(w.rowsOf(reports.TurnoverBetween(ends[0], ends[1], false))[0], figures{"drops": 100e6, "additions": 80e6, "turnover": 180.0 / 4})
	w.want("turnover 2024-03 all", figures{"year_to_date": 200.0/4 + 150/3.5})
}

func TestDefinitionsThatCannotWork(t *testing.T) {
	class := func(settings string) string {
		return all + "[[index]]\nid = \"class\"\ntype = \"share-class\"\n" + settings
	}
	for toml, want := range map[string]string{
		all + `parent = "b"` + child("b", ""):                                                                           "cycle: all -> b -> all",
		composite("x", "parts = { y = 100 }") + composite("y", "parts.x = 100"):                                         "cycle: x -> y -> x",
		all + child("b", "") + composite("x", "parts = { all = 60, b = 30 }"):                                           "the parts of x sum to 90, not 100",
		all + composite("x", "parts = { al = 100 }"):                                                                    `no index has the id "al"`,
		composite("all", "parts = { b = 100 }") + child("b", ""):                                                        "cycle: all -> b -> all",
		class("of = \"class\"\nof_series = \"USD\""):                                                                    "cycle: class -> class",
		class("of = \"all\"\nof_series = \"EUR\""):                                                                      "class holds EUR, which is not among the series of all",
		all + `series = ["USD-net"]`:                                                                                    "USD-net of all is net of tax, which needs `withholding`",
		all + "settlement = \"local\"\nfloat_adjusted = true":                                                           "all settles locally",
		all + "scale_minimums = { USD = 1 }":                                                                            "all has no min_amount for USD",
		all + "[[family]]\nparent = \"all-x\"\ncountry = [\"X\"]":                                                       `no index has the id "all-x"`,
		all + "[[family]]\nparent = \"all\"\nsector1 = [\"国债\"]":                                                        "has no letter or digit",
		all + "rules.market_size.enter = 1" + child("b", "rules.change = { from = 2025-01-01, market_size.enter = 2 }"): "b would have two market_size tests",
	} {
		_, err := config.Parse("monthend.toml", []byte(toml))
		(&workspace{t: t}).wantError(err, want)
	}
}
