package production_test

import (
	"bytes"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"monthend/internal/dbtest"
	"monthend/internal/production"
)

// ladderShop has 300 bonds that fall due a month apart, an index of them all, and one for each band of two years.
func ladderShop(t *testing.T, location, reports string) *shop {
	toml := zeroIndex
	for years := 1; years < 25; years += 2 {
		toml += fmt.Sprintf("[[index]]\nid = \"from-%d\"\nparent = \"zero\"\nrules = { min_years = %d, max_years = %d }\n", years, years, years+2)
	}
	s := openShop(t, location, toml+"[[publication]]\nid = \"feed\"\nformats = [\"csv\"]\nreports = ["+reports+"]\n")
	terms, amounts, prices := "id,currency,coupon,frequency,day_count,dated_date,maturity\n", "id,date,amount\n", "id,date,price\n"
	for n := range 300 {
		terms += fmt.Sprintf("B%d,USD,%d,2,30/360,2020-%02d-15,%d-%02[3]d-15\n", n, 1+n%6, 1+n%12, 2025+n/12)
		amounts += fmt.Sprintf("B%d,2021-01-01,%d000000\n", n, 300+n)
		for i, day := range []string{"2024-01-31", "2024-02-29", "2024-03-29", "2024-04-30", "2024-05-31"} {
			if n != 77 || i != 1 { // one price is stale
				prices += fmt.Sprintf("B%d,%s,%g\n", n, day, 97+float64((n+i*i)%9)/4)
			}
		}
	}
	s.load(terms, amounts, prices)
	return s
}

func TestAQuickProposalEqualsAThoroughOne(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := ladderShop(t, location, `"returns", "turnover"`)
		s.publishAll("2024-02", "2024-03", "2024-04", "2024-05")
		for _, correction := range []string{
			"id,date,price\nB100,2024-02-29,60\n",
			"id,date,price\nB200,2024-05-31,70\n",
			"id,date,type,value\nB14,2024-04-10,paydown,100000000\n",
		} {
			s.load(correction)
			var details [2]production.Details
			for i := range details {
				p, err := s.Propose(t.Context(), production.ProposeRequest{From: s.period("2024-02"), Reason: "wrong", Thorough: i == 1})
				s.must(err)
				details[i], err = s.ProposalDetails(t.Context(), p)
				s.must(err)
			}
			if len(details[0].Changes) == 0 || !reflect.DeepEqual(details[0], details[1]) {
				t.Errorf("after %q: %d changes, and a thorough proposal has %d", correction, len(details[0].Changes), len(details[1].Changes))
			}
		}
	})
}

func (s *shop) csvFiles(period string) (all []byte) {
	release := s.publish(period)
	for _, listed := range release.Files {
		file, err := s.Store.PublishedFile(s.t.Context(), release.ID, listed.Name)
		s.must(err)
		all = append(all, file.Content...)
	}
	return all
}

func TestTooManyConstituentsAreSummarisedButNotListed(t *testing.T) {
	const reports = `"returns", "statistics", "turnover"`
	whole := ladderShop(t, dbtest.SQLite(t), reports).csvFiles("2024-02")
	production.LimitConstituents(t, 400)
	s := ladderShop(t, dbtest.SQLite(t), reports)
	if trimmed := s.csvFiles("2024-02"); !bytes.Equal(trimmed, whole) || !bytes.Contains(whole, []byte("addition")) {
		t.Errorf("the files differ:\n%s\n%s", trimmed, whole)
	}
	_, err := s.Show(t.Context(), "constituents", production.Selection{Period: s.period("2024-02")})
	if err == nil || !strings.Contains(err.Error(), "choose fewer indices") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var figures [][]byte
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		s := ladderShop(t, dbtest.SQLite(t), `"returns"`)
		s.run("2024-05")
		var all bytes.Buffer
		for _, name := range []string{"returns", "statistics", "duration", "constituents"} {
			table, err := s.Show(t.Context(), name, production.Selection{Period: s.period("2024-05")})
			s.must(err)
			s.must(table.WriteCSV(&all))
		}
		figures = append(figures, all.Bytes())
	}
	if !bytes.Equal(figures[0], figures[1]) {
		t.Error("one core and seven give different figures")
	}
}
