package production_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
)

const twoIndices = `
max_stale = 100
[[index]]
id = "home"
currency = "USD"
inception = 2024-01-31
calendar = "global"
[index.rules]
currency = ["USD"]

[[index]]
id = "abroad"
currency = "USD"
inception = 2024-01-31
calendar = "global"
[index.rules]
currency = ["EUR"]
`

const termsHeader = "id,currency,coupon,frequency,day_count,dated_date,maturity,name\n"

// twoShop has published two months of two indices, each of one zero-coupon bond that starts at 50.
func twoShop(t *testing.T, location, publications string) *shop {
	s := openShop(t, location, twoIndices+publications)
	s.load(termsHeader+"HOMEBOND,USD,0,2,30/360,2020-01-15,2040-01-15,A\nEUROBOND,EUR,0,2,30/360,2020-01-15,2040-01-15,B\n",
		"id,date,amount\nHOMEBOND,2020-01-15,1000000\nEUROBOND,2020-01-15,1000000\n",
		"id,date,price\nHOMEBOND,2024-01-31,50\nHOMEBOND,2024-02-29,51\nHOMEBOND,2024-03-29,52\n"+
			"EUROBOND,2024-01-31,50\nEUROBOND,2024-02-29,50\nEUROBOND,2024-03-29,50\n",
		"date,pair,rate\n2024-01-31,EURUSD,1\n2024-02-29,EURUSD,1\n2024-03-29,EURUSD,1\n")
	s.publishAll("2024-02", "2024-03")
	return s
}

// shares returns the shares of an index's total return on a date, in basis points, by the cause's name.
func (s *shop) shares(p production.Proposal, index, date string) map[string]float64 {
	details, err := s.ProposalDetails(s.t.Context(), p)
	s.must(err)
	shares := map[string]float64{}
	for _, c := range details.Changes {
		if c.Index == index && c.Date.String() == date && c.Table == "returns" && c.Column == "total" {
			for _, share := range c.Shares {
				shares[p.CauseName(share.Cause)] = *share.BasisPoints
			}
		}
	}
	return shares
}

func (s *shop) wantShares(got, want map[string]float64) {
	s.t.Helper()
	if len(got) != len(want) {
		s.t.Errorf("the shares are %v, want %v", got, want)
	}
	for cause := range want {
		s.wantNear("the share of "+cause, got[cause], want[cause])
	}
}

func causeNames(p production.Proposal) (names []string) {
	for _, c := range p.Causes {
		names = append(names, c.What+";")
	}
	return names
}

// affectedBy loads a file, and returns the publications that the load says it affects.
func (s *shop) affectedBy(content string, dryRun bool) production.Loaded {
	s.t.Helper()
	path := filepath.Join(s.t.TempDir(), "fix.csv")
	s.must(os.WriteFile(path, []byte(content), 0o600))
	loaded, err := s.Load(s.t.Context(), ingest.Request{Paths: []string{path}, DryRun: dryRun})
	s.must(err)
	return loaded
}

func TestEachCauseHasItsShareAndTheRestIsInteraction(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := twoShop(t, location, "")
		s.load("id,date,price\nEUROBOND,2024-02-29,51\nHOMEBOND,2024-02-15,49\n") // the second moves nothing
		s.load("date,pair,rate\n2024-02-29,EURUSD,1.05\n")
		p := s.propose("2024-02")
		const price, rate = "prices EUROBOND 2024-02-29", "fx 2024-02-29 EURUSD SPOT"
		s.wantList(causeNames(p), price+"; "+rate+";")
		s.wantShares(s.shares(p, "abroad", "2024-02-29"), map[string]float64{price: 200, rate: 500, "interaction": 10}) // 1.02 x 1.05
		s.wantShares(s.shares(p, "abroad", "2024-03-29"), map[string]float64{
			price: (1/1.02 - 1) * 1e4, rate: (1/1.05 - 1) * 1e4, "interaction": (1/1.02 - 1) * (1/1.05 - 1) * 1e4,
		})
		s.wantText(p.Findings.Indices, "1 of 2")
	})
}

func TestRowsThatCountOnlyTogetherAreAllNamed(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), "")
	s.load(termsHeader+"LATE,USD,0,2,30/360,2020-01-15,2040-01-15,C\nUNPRICED,USD,0,2,30/360,2020-01-15,2040-01-15,D\n",
		"id,date,amount\nLATE,2020-01-15,1000000\n", "id,date,price\nLATE,2024-02-29,51\nLATE,2024-03-29,51\n")
	p := s.propose("2024-02")
	s.wantList(causeNames(p), "securities LATE; amounts LATE 2020-01-15; prices LATE 2024-02-29; prices LATE 2024-03-29;")
	s.wantShares(s.shares(p, "home", "2024-03-29"), map[string]float64{"interaction": (103/102.0 - 52/51.0) * 1e4})
}

func TestTooManyRowsAreGroupedAndAllRecorded(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), "")
	prices := "id,date,price\nHOMEBOND,2024-02-29,52\n"
	for day := range 250 {
		prices += fmt.Sprintf("HOMEBOND,%s,49\n", s.period("2023-01-01").Date.AddDays(day))
	}
	s.load(prices)
	p := s.propose("2024-02")
	details, err := s.ProposalDetails(t.Context(), p)
	s.must(err)
	if len(details.Rows) != 251 {
		t.Errorf("%d rows are recorded", len(details.Rows))
	}
	s.wantShares(s.shares(p, "home", "2024-02-29"), map[string]float64{"prices HOMEBOND": 200})
}

func TestAnEditedDefinitionIsDetectedAndIsACause(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), "")
	s.configure(strings.Replace(twoIndices, `["EUR"]`, `["USD"]`, 1))
	s.publishAll("2024-03")
	s.wantText(fmt.Sprint(s.warnings), "monthly 2024-02 v1, monthly 2024-03 v1 (abroad")

	s.load("id,date,price\nHOMEBOND,2024-02-29,52\n")
	p := s.propose("2024-01")
	s.wantText(p.Causes[1].Values, "[EUR] → [USD]")
	s.wantShares(s.shares(p, "abroad", "2024-02-29"), map[string]float64{"definition of abroad": 200, "interaction": 200})
	s.decline(p)
	s.wantOutstanding("")

	kept, err := s.Propose(t.Context(), production.ProposeRequest{From: s.period("2024-01"), Reason: "the price alone", KeepDefinitions: true})
	s.must(err)
	s.approve(kept)
	s.wantLevel("2024-02", 104, "home")
	s.wantLevel("2024-02", 100, "abroad")
	s.wantOutstanding("")
}

func TestANewProgramThatGivesTheSameFiguresIsNoCause(t *testing.T) {
	s := wrongShop(t, dbtest.SQLite(t))
	s.Program = "later"
	s.wantShares(s.shares(s.propose("2024-02"), "zero", "2024-02-29"), map[string]float64{"prices Z 2024-02-29": 100})
}

const threePublications = `
[[publication]]
id = "all"
[[publication]]
id = "feed"
reports = ["returns"]
formats = ["csv"]
[[publication]]
id = "foreign"
indices = ["abroad"]
`

func TestALoadNamesExactlyThePublicationsThatItAffects(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := twoShop(t, location, threePublications)
		before := s.head()
		for _, c := range [][2]string{
			{"id,date,price\nHOMEBOND,2024-04-30,53\n", ""},
			{"id,date,price\nHOMEBOND,2024-02-15,53\n", ""},
			{"id,date,price\nHOMEBOND,2024-03-29,53\n", "all 2024-03 v1 feed 2024-03 v1"},
			{"id,date,amount\nEUROBOND,2024-03-01,2000000\n", "all 2024-03 v1 foreign 2024-03 v1"},
			{termsHeader + "HOMEBOND,USD,0,2,30/360,2020-01-15,2040-01-15,Renamed\n", "all 2024-02 v1 all 2024-03 v1"},
		} {
			s.wantList(s.affectedBy(c[0], true).Affected.Publications, c[1])
		}
		if s.head() != before {
			t.Error("a dry run stored something")
		}
		// Each load answers for itself, and one that undoes another affects nothing.
		s.affectedBy("id,date,price\nHOMEBOND,2024-02-29,53\n", false)
		s.wantList(s.affectedBy("id,date,price\nHOMEBOND,2024-02-14,53\n", false).Affected.Publications, "")
		s.wantList(s.affectedBy("id,date,price\nHOMEBOND,2024-02-29,51\n", false).Affected.Publications, "")
		s.wantOutstanding("")
	})
}

func TestOnlyThePublicationsThatChangeGetAVersion(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), threePublications)
	s.load("id,date,price\nHOMEBOND,2024-03-29,52.00001\n") // ten cents of market value, and no published return
	s.wantList(s.approve(s.propose("2024-02")), "all 2024-03 v2")
	s.wantLevel("2024-03", 104.00002, "home")
	s.wantOutstanding("")
}

func TestALoadThatBreaksHistorySaysSo(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), "")
	loaded := s.affectedBy("id,date,type,value\nHOMEBOND,2024-03-15,paydown,9000000\n", false)
	s.wantText(loaded.Affected.String(), "may be affected, and stay as they are: monthly 2024-03 v1")
	s.wantText(loaded.Affected.String(), "paydowns exceed")
}

func (s *shop) tryJudge(ruling db.Ruling, row, price string) (production.Affected, error) {
	words := strings.Fields(row)
	request := production.JudgeRequest{Ruling: ruling, Kind: words[0], Key: map[string]string{}, Price: price, Reason: "checked"}
	for _, word := range words[1:] {
		column, value, _ := strings.Cut(word, "=")
		request.Key[column] = value
	}
	_, affected, err := s.Judge(s.t.Context(), request)
	return affected, err
}

func (s *shop) judge(ruling db.Ruling, row, price string) production.Affected {
	s.t.Helper()
	affected, err := s.tryJudge(ruling, row, price)
	s.must(err)
	return affected
}

func TestJudgementsHoldUntilTheyAreLifted(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		s.configure("max_stale = 100\n" + zeroIndex)
		const march = "prices id=Z date=2024-03-29"
		want := func(price float64) {
			t.Helper()
			s.run("2024-03")
			s.wantLevel("2024-03", 2*price)
		}
		s.judge(db.Override, march, "55")
		want(55)
		s.wantText(fmt.Sprint(s.affectedBy("id,date,price\nZ,2024-03-29,56\n", false).Warnings), "overridden at 55")
		want(55)
		s.judge(db.Reinstate, march, "")
		want(56)
		s.judge(db.Disregard, march, "")
		want(52.53) // of the 15th
		s.load("id,date,price\nZ,2024-03-29,56\n")
		want(52.53)
		s.judge(db.Override, "prices id=Z date=2024-03-20", "54") // a day with no loaded price
		want(54)
		s.load("id,date,price\nZ,2024-03-29,57\n")
		want(57)

		// Inputs as of an earlier batch are untouched, so earlier runs can be reproduced.
		rows, err := s.Store.InputsOn(t.Context(), db.Prices, 1, s.period("2024-03-29").Date)
		s.must(err)
		s.wantText(rows[0].Cells[db.Prices.Position("price")].String, "52")
	})
}

func TestADisregardedCallIsRestated(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.load("id,date,type,value\nZ,2024-03-15,call,60\n")
	s.publishAll("2024-02", "2024-03")
	s.wantLevel("2024-03", 120)
	s.wantList(s.judge(db.Disregard, "events id=Z date=2024-03-15 type=Call", "").Publications, "monthly 2024-03 v1")
	p := s.propose("2024-03")
	s.wantText(fmt.Sprint(p.Causes), "events Z 2024-03-15 call value 60 removed judgement: disregard; batch 3 by tester")
	s.approve(p)
	s.wantLevel("2024-03", 104)
}

func TestJudgementsThatWouldDoNothingAreRefused(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	before := s.head()
	for _, c := range []struct {
		ruling           db.Ruling
		row, price, want string
	}{
		{db.Override, "prices id=Y date=2024-03-29", "50", `security "Y"`},
		{db.Override, "prices id=Z date=2023-03-29", "50", "on or before 2023-03-29"},
		{db.Override, "prices id=Z date=2024-03-29", "0", "not a price"},
		{db.Override, "prices id=Z date=2024-03-29", "1e999999999", "not a price"},
		{db.Override, "amounts id=Z date=2020-01-15", "50", "only a price"},
		{db.Disregard, "prices id=Z", "", "date is missing"},
		{db.Disregard, "prices id=Z date=March", "", "date:"},
		{db.Disregard, "prices id=Z date=2024-03-29 price=52", "", "not in the key"},
		{db.Disregard, "quotes id=Z", "", "not a kind"},
		{db.Reinstate, "prices id=Z date=2024-03-29", "", "neither disregarded nor overridden"},
	} {
		_, err := s.tryJudge(c.ruling, c.row, c.price)
		s.wantRefusal(err, c.want)
	}
	if s.head() != before {
		t.Error("a refused judgement was recorded")
	}
}
