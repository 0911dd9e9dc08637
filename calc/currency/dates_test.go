package currency_test

import (
	"testing"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

func TestRebalanceDates(t *testing.T) {
	for _, c := range []struct {
		rule        currency.Rebalance
		after, want string
		why         string
	}{
		{currency.SecondWednesday, "2024-04-30", "2024-05-08", "a month that starts on a Wednesday"},
		{currency.SecondWednesday, "2024-01-31", "2024-02-14", "a month that starts on a Thursday"},
		{currency.SecondWednesday, "2024-02-13", "2024-02-14", "the day before"},
		{currency.SecondWednesday, "2024-02-14", "2024-03-13", "the day itself"},
		{currency.SecondWednesday, "2001-08-31", "2001-09-18", "closed from the 11th to the 14th, and the 17th follows a closed day"},
		{currency.SecondWednesday, "2024-12-31", "2025-01-08", "the closure of the 9th comes after it"},
		{currency.SecondWednesday, "2020-10-31", "2020-11-11", "Veterans Day closes the bond market, not the exchange"},
		{currency.MonthEnd, "2024-03-31", "2024-04-30", "an ordinary month"},
		{currency.MonthEnd, "2024-02-29", "2024-03-28", "Good Friday is the 29th"},
		{currency.MonthEnd, "2024-10-31", "2024-11-27", "the 29th is the half day after Thanksgiving"},
		{currency.MonthEnd, "2020-10-31", "2020-11-25", "Monday the 30th follows that half day"},
		{currency.MonthEnd, "2021-10-31", "2021-11-30", "Tuesday the 30th is two days after it"},
		{currency.MonthEnd, "2023-10-31", "2023-11-30", "Thanksgiving was a week before"},
		{currency.MonthEnd, "2022-04-30", "2022-05-27", "the 31st follows Memorial Day"},
		{currency.MonthEnd, "2023-04-30", "2023-05-31", "the 31st is two days after Memorial Day"},
		{currency.MonthEnd, "1999-11-30", "1999-12-30", "the 31st was a half day"},
		{currency.MonthEnd, "2012-09-30", "2012-10-26", "the 31st followed the hurricane's closure"},
	} {
		if got := must(c.rule.Next(day(c.after), global, calendars)); got != day(c.want) {
			t.Errorf("%s after %s is %s, want %s: %s", c.rule, c.after, got, c.want, c.why)
		}
	}
}

func TestTheSecondWednesdayBesideAHoliday(t *testing.T) {
	for closed, want := range map[dates.Holiday]string{
		{Calendar: dates.NYSE, Date: day("2024-06-10")}:   "2024-06-12",
		{Calendar: dates.NYSE, Date: day("2024-06-11")}:   "2024-06-13",
		{Calendar: dates.NYSE, Date: day("2024-06-12")}:   "2024-06-14",
		{Calendar: dates.NYSE, Date: day("2024-06-13")}:   "2024-06-12",
		{Calendar: dates.Global, Date: day("2024-06-11")}: "2024-06-12", // the calculation day before is then Monday
		{Calendar: dates.Global, Date: day("2024-06-12")}: "2024-06-13",
	} {
		loaded := dates.NewCalendars([]dates.Holiday{closed})
		if got := must(currency.SecondWednesday.Next(day("2024-05-31"), must(loaded.Get(dates.Global)), loaded)); got != day(want) {
			t.Errorf("with %v closed it is %s, want %s", closed, got, want)
		}
	}
	_, err := currency.SecondWednesday.Next(day("1992-05-31"), global, calendars)
	wantError(t, err, "NYSE does not cover")
}

func TestSpotDates(t *testing.T) {
	for _, c := range [][4]string{
		{"EURUSD", "2017-06-29", "2017-07-03", "before the US holiday"},
		{"EURUSD", "2017-06-30", "2017-07-05", "the second day is the US holiday"},
		{"EURUSD", "2017-07-03", "2017-07-05", "the day between is the US holiday"},
		{"EURUSD", "2017-07-05", "2017-07-07", "after it"},
		{"EURGBP", "2017-06-30", "2017-07-05", "a cross cannot settle on a US holiday either"},
		{"USDCAD", "2024-02-14", "2024-02-15", "next day"},
		{"TRYUSD", "2024-02-16", "2024-02-20", "next day, over a weekend and a US holiday"},
		{"EURCAD", "2024-02-14", "2024-02-16", "next day is only against the dollar"},
		{"EURUSD", "2024-04-30", "2024-05-03", "a euro holiday on the day between does count"},
		{"GBPUSD", "2024-04-30", "2024-05-02", "and is none of sterling's"},
		{"GBPUSD", "2024-05-03", "2024-05-08", "a sterling holiday"},
		{"EURUSD", "2024-05-03", "2024-05-07", "is none of the euro's"},
	} {
		if got := must(currency.SpotDate(pair(c[0]), day(c[1]), calendars)); got != day(c[2]) {
			t.Errorf("%s dealt on %s settles on %s, want %s: %s", c[0], c[1], got, c[2], c[3])
		}
	}
	canada := dates.NewCalendars([]dates.Holiday{{Calendar: "CA", Date: day("2024-07-01")}})
	if got := must(currency.SpotDate(pair("USDCAD"), day("2024-06-28"), canada)); got != day("2024-07-02") {
		t.Errorf("over a loaded holiday it settles on %s", got)
	}
}

func TestDepositEndDates(t *testing.T) {
	for _, c := range [][4]string{
		{"2024-01-31", "1M", "2024-02-29", "a 31st into a leap February"},
		{"2023-01-31", "1M", "2023-02-28", "and into a short one"},
		{"2024-01-28", "1M", "2024-02-28", "a day that February has"},
		{"2024-05-31", "1M", "2024-06-28", "June ends on a Sunday"},
		{"2024-05-31", "2M", "2024-07-31", "July has a 31st"},
		{"2024-02-29", "2M", "2024-04-29", "a month's last day does not stay last"},
		{"2024-05-08", "1M", "2024-06-10", "a Saturday rolls forward"},
		{"2024-05-29", "1M", "2024-06-28", "unless that leaves the month"},
		{"2024-12-18", "1W", "2024-12-25", "an open day"},
		{"2024-12-18", "2W", "2025-01-02", "weeks roll forward"},
	} {
		if got := must(currency.TenorEnd(day(c[0]), fx.Tenor(c[1]), global)); got != day(c[2]) {
			t.Errorf("%s from %s ends on %s, want %s: %s", c[1], c[0], got, c[2], c[3])
		}
	}
	if got := must(currency.TenorEnd(day("2021-05-24"), "1W", must(calendars.Get(dates.US)))); got != day("2021-06-01") {
		t.Errorf("a week that ends on Memorial Day must leave the month, and ends on %s", got)
	}
}

func TestForwardDates(t *testing.T) {
	for _, c := range [][4]string{
		{"2024-02-29", "2M", "2024-04-30", "from a month's last settlement day to another's"},
		{"2024-02-26", "2M", "2024-04-26", "from any other day"},
		{"2024-06-12", "1W", "2024-06-20", "over a US holiday"},
		{"2024-04-24", "1W", "2024-05-02", "over a euro holiday"},
	} {
		if got := must(currency.ForwardDate(pair("EURUSD"), day(c[0]), fx.Tenor(c[1]), calendars)); got != day(c[2]) {
			t.Errorf("%s from spot on %s settles on %s, want %s: %s", c[1], c[0], got, c[2], c[3])
		}
	}
}

func TestABasketsHolidays(t *testing.T) {
	for text, want := range map[string]bool{
		"2024-03-28": true, "2024-03-29": false, "2024-04-01": true, // Good Friday, but not Easter Monday
		"2024-07-04": true, "2024-12-24": true, "2024-12-25": false, "2024-12-26": true,
		"2021-12-24": false, "2021-12-27": true, "2022-12-23": true, "2022-12-26": false, // Christmas on a Saturday, and on a Sunday
		"2004-12-31": true, "2005-01-03": true, "2023-01-02": false, // New Year's Day likewise
	} {
		if open := must(must(calendars.Get(dates.FX)).IsOpen(day(text))); open != want {
			t.Errorf("%s is open: %t", text, open)
		}
	}
}
