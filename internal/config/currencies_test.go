package config

import (
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
)

const (
	basketBlock   = "[[index]]\nid = 'b'\ntype = 'currency-basket'\ncurrency = 'USD'\ninception = 2017-12-29\n"
	depositsBlock = "[[index]]\nid = 'd'\ntype = 'implied-yield'\ncurrency = 'GBP'\ninception = 2024-02-14\n"
	selectsBlock  = basketBlock + "[index.selection]\ntrade = 't'\nliquidity = 'l'\n"
)

func TestCurrencyIndicesDefaultsAndChanges(t *testing.T) {
	c, err := Parse("m.toml", []byte(depositsBlock+"weights = 'w'\n"+selectsBlock+"month = 12\ncaps = { CNH = 3 }\nexclude = 'RUB'\n"+
		"[[index.selection.change]]\nfrom = 2022-06-01\nmonth = 6\ncaps = { CNH = 7 }\nremove = 'exclude'"))
	if err != nil {
		t.Fatal(err)
	}
	if rules := c.Indices[0].Currencies; rules.DaysInYear != 365 || rules.Rebalance != "second-wednesday" {
		t.Errorf("sterling deposits default to %+v", rules)
	}
	basket := &c.Indices[1]
	before, after := basket.Currencies.SelectionOn(dates.MustParse("2022-05-31")), basket.Currencies.SelectionOn(dates.MustParse("2022-06-01"))
	if before.Caps["CNH"] != 3 || before.Month != time.December || len(before.Barred) != 1 ||
		after.Caps["CNH"] != 7 || after.Month != time.June || len(after.Barred) != 0 || after.Trade != "t" || after.Floor != 2 {
		t.Errorf("got %+v, then %+v", before, after)
	}
	if announced := basket.AsOf(dates.NewMonth(2022, time.May)).Currencies.Selections; len(announced) != 1 {
		t.Errorf("a later change is in May's definition: %+v", announced)
	}
}

func TestFaultsOfCurrencyIndices(t *testing.T) {
	for content, want := range map[string]string{
		basketBlock: "1: index: b needs weights or selection",
		depositsBlock + "weights = 'w'\nequities = 'e'":       "cannot have both",
		depositsBlock + "weights = 'w'\ndays_in_year = 364":   "7: index.days_in_year: must be 360 or 365",
		depositsBlock + "weights = 'w'\nrebalance = 'weekly'": "not one of second-wednesday, month-end",
		basketBlock + "weights = 'w'\nseries = ['local']":     "has no series local",
		basketBlock + "weights = 'w'\ndays_in_year = 360":     "7: index.days_in_year: unknown key",
		selectsBlock + "caps = { CNH = 0 }":                   "9: index.selection.caps.CNH: must be above 0",
		selectsBlock + "change = { month = 12 }":              "from is missing",

		basketBlock + "weights = 'w'\nsubstitution = { date = 2020-01-01, replace = 'CNY', with = 'USD' }": "nor the index currency",
	} {
		if got := faults(t, content); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
