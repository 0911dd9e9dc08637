package production_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/internal/sample"
	"monthend/reports"
)

// March 2024 ends on the 28th for the dollar index and on the 29th for the others.
const restatedFamily = `
max_stale = 100
[[index]]
id = "global"
currency = "USD"
inception = 2023-12-29
series = ["USD", "USD-hedged", "EUR"]
[index.rules]
worst_rating = "Baa3"
min_years = 1

[[index]]
id = "short"
parent = "global"
[index.rules]
max_years = 5

[[index]]
id = "dollar"
currency = "USD"
inception = 2023-12-29
[index.rules]
currency = ["USD"]

[[publication]]
id = "all"
formats = ["csv"]

[[publication]]
id = "page"
indices = ["dollar"]
reports = ["returns"]
formats = ["html"]
`

// correctable is a market that a test corrects at random.
type correctable struct {
	*sample.Market
	random *rand.Rand
}

// correct alters one row that is dated in the market's life, or a bond's terms, and returns it as a file.
func (m correctable) correct() string {
	alterations := []struct{ kind, column string }{
		{"prices", "price"}, {"prices", "price"}, {"fx", "rate"}, {"amounts", "amount"}, {"securities", "coupon"}, {"ratings", "moodys"}, {"rates", "rate"},
	}
	for {
		a := alterations[m.random.IntN(len(alterations))]
		table := m.Tables[slices.IndexFunc(m.Tables, func(t *sample.Table) bool { return t.Kind == a.kind })]
		row, at := table.Rows[m.random.IntN(len(table.Rows))], slices.Index(table.Header, a.column)
		if dated := slices.Index(table.Header, "date"); dated >= 0 && row[dated] > "2024-04-01" && row[dated] < "2024-04-29" && m.random.IntN(5) > 0 {
			continue // most of the last month's days are never run
		}
		if a.kind == "ratings" {
			row[at], row[slices.Index(table.Header, "sp")] = "B1", "B+"
		} else {
			value, _ := strconv.ParseFloat(row[at], 64)
			row[at] = strconv.FormatFloat(value*(1+m.random.Float64()/50), 'f', 6, 64)
		}
		return strings.Join(table.Header, ",") + "\n" + `"` + strings.Join(row, `","`) + `"` + "\n"
	}
}

func (m correctable) shop(t *testing.T, location string) *shop {
	s, dir := openShop(t, location, restatedFamily), t.TempDir()
	s.must(m.WriteCSV(dir))
	s.loadFolder(dir)
	return s
}

// tables returns every table of a selection, unrounded.
func (s *shop) tables(selection production.Selection) string {
	figures, err := s.Figures(s.t.Context(), selection, production.Detail{History: true, Constituents: true})
	s.must(err)
	var all strings.Builder
	for _, name := range reports.TableNames() {
		table, err := reports.Show(name, figures)
		s.must(err)
		s.must(table.WriteCSV(&all))
	}
	return all.String()
}

// keepsakes returns, by version, its files' hashes from their bytes and the figures that are shown for it.
func (s *shop) keepsakes() map[string]string {
	versions, err := s.Versions(s.t.Context())
	s.must(err)
	kept := map[string]string{}
	for _, v := range versions {
		for _, listed := range v.Files {
			file, err := s.Store.PublishedFile(s.t.Context(), v.ID, listed.Name)
			s.must(err)
			kept[v.String()] += db.Hash(file.Content)
		}
		if v.Name == "all" {
			kept[v.String()] += s.tables(production.Selection{Period: s.period(v.Period), Version: v.Version})
		}
	}
	return kept
}

func TestRestatedHistoryEqualsAFreshCalculation(t *testing.T) {
	for seed, database := range []func(testing.TB) string{dbtest.Postgres, dbtest.SQLite, dbtest.SQLite} {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { restateAtRandom(t, database(t), uint64(seed)) })
	}
}

func restateAtRandom(t *testing.T, location string, seed uint64) {
	generated, err := sample.Generate(sample.Spec{Seed: seed, Bonds: 6, First: dates.NewMonth(2024, 1), Last: dates.NewMonth(2024, 4)})
	if err != nil {
		t.Fatal(err)
	}
	market := correctable{generated, rand.New(rand.NewPCG(seed, 4))}
	s := market.shop(t, location)
	s.run("2024-04-29")
	s.publishAll("2024-01", "2024-03") // February is frozen, but not published
	approvals := 0
	for round := range 3 {
		for range 2 + market.random.IntN(3) {
			s.load(market.correct())
		}
		if round == 1 {
			s.publishAll("2024-04-30", "2024-04") // from corrected inputs, but from March as it was published
		}
		before := s.keepsakes()
		approvals += s.restateEverything()
		after := s.keepsakes()
		for version, was := range before {
			if after[version] != was {
				t.Errorf("round %d: %s has changed", round, version)
			}
		}
	}
	if approvals == 0 {
		t.Fatal("no correction moved anything")
	}
	fresh := market.shop(t, dbtest.SQLite(t))
	fresh.run("2024-04-29")
	fresh.publishAll("2024-01", "2024-03", "2024-04-30", "2024-04")
	for _, period := range []string{"2023-12", "2024-01", "2024-02", "2024-03", "2024-04"} {
		selection := production.Selection{Period: s.period(period)}
		if s.tables(selection) != fresh.tables(selection) {
			t.Errorf("%s differs from a fresh calculation", period)
		}
	}
	s.wantSameFiles(fresh)
}

// restateEverything restates whatever is outstanding, checks the proposal against what it does, and counts approvals.
func (s *shop) restateEverything() int {
	outstanding, err := s.Outstanding(s.t.Context())
	s.must(err)
	p, err := s.tryPropose("2023-12")
	var refusal *production.RefusalError
	if errors.As(err, &refusal) && len(outstanding.Publications) == 0 {
		return 0
	}
	s.must(err)
	s.wantList(outstanding.Publications, strings.Trim(fmt.Sprint(p.Replaces), "[]"))
	details, err := s.ProposalDetails(s.t.Context(), p)
	s.must(err)
	proposed := map[reports.Figure]string{}
	for _, c := range details.Changes {
		proposed[c.Figure] = c.Old + " " + c.New
		sum := 0.0
		for _, share := range c.Shares {
			sum += share.Difference / *c.Difference
		}
		if c.Difference != nil && !reports.NeedsConstituents(c.Table) && math.Abs(sum-1) > 1e-8 {
			s.t.Errorf("the shares of %s add up to %v of it", c.Describe(), sum)
		}
	}
	for i, release := range s.approve(p) {
		changes, err := s.Differences(s.t.Context(), p.Replaces[i], release.Publication, nil)
		s.must(err)
		for _, c := range changes {
			if proposed[c.Figure] != c.Old+" "+c.New {
				s.t.Errorf("%s went from %s to %s, but the proposal said %q", c.Describe(), c.Old, c.New, proposed[c.Figure])
			}
		}
	}
	s.wantOutstanding("")
	return 1
}

// wantSameFiles compares the newest version of each published table with another workspace's first.
func (s *shop) wantSameFiles(fresh *shop) {
	versions, err := fresh.Versions(s.t.Context())
	s.must(err)
	for _, first := range versions {
		newest, err := s.Store.LatestVersion(s.t.Context(), first.Name, first.Period, false)
		s.must(err)
		for _, f := range first.Files {
			got, err := s.Store.PublishedFile(s.t.Context(), newest.ID, strings.Replace(f.Name, "_v1", fmt.Sprint("_v", newest.Version), 1))
			s.must(err)
			if f.Format == string(reports.CSV) && got.SHA256 != f.SHA256 {
				s.t.Errorf("%s differs from a fresh publication", got.Name)
			}
		}
	}
}
