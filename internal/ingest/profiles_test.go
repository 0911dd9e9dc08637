package ingest_test

import (
	"strings"
	"testing"

	"monthend/internal/config"
	"monthend/internal/ingest"
)

// The files here have their publishers' layouts, and made-up figures.

func TestShippedProfilesOfRates(t *testing.T) {
	w := withTerms(t)
	w.sees(true, plainly, "", files{
		"a.zip": zipped(t, files{"eurofxref-hist.csv": "Date,USD,JPY,CYP,CZK,DKK,GBP,HUF,PLN,SEK,CHF,NOK,\n2024-01-02,1.1,160,N/A,24.125,7.4,0.8,380,4.3,11,0.9,11.5,\n"}),
		"b.csv": "\"Series Description\",\"Euro\",\"Yen\",\"Bolivar\",\"New\"\r\n\"Currency:\",\"EUR\",\"JPY\",\"VEB\",\"X\"\r\n" +
			"\"Time Period\",\"RXI$US_N.B.EU\",\"RXI_N.B.JA\",\"RXI_N.B.VES\",\"RXI_N.B.XX\"\r\n2024-01-01,ND,ND,ND,ND\r\n2024-01-03,1.0900,143.5000,35,1\r\n",
		"c.csv":      "DATE,XUDLDS1,XUDLUSS,XUDLDSY\n04 Jan 2024,1.271,1.27,\n",
		"us-cpi.csv": "Date,Index,Inflation\n2024-01-01,300.125,\nFeb 2024,301.5,0.46\n",
		"d.csv":      "Date,\"1.5 Month\",\"3 Mo\",\"6 Mo\",\"1 Yr\",\"2 Yr\",\"5 Yr\",\"10 Yr\"\n01/02/2024,5.5,5.4,5.2,4.8,,3.9,4\n",
	}, `ignored column "RXI_N.B.XX", which the profile fed-h10 does not know`, "a.zip fx 10 0 0", "2 no rate (first in row 4)")
	w.expect(`SELECT date, pair, tenor, rate FROM fx WHERE pair LIKE '%USD%' OR pair = 'EURCZK' ORDER BY date, pair, tenor`,
		"2024-01-02|EURCZK|SPOT|24.125", "2024-01-02|EURUSD|SPOT|1.1", "2024-01-03|EURUSD|SPOT|1.0900", "2024-01-03|USDJPY|SPOT|143.5000",
		"2024-01-04|GBPUSD|1M|1.271", "2024-01-04|GBPUSD|SPOT|1.27")
	w.expect(`SELECT tenor, par_yield FROM curves WHERE date = '2024-01-02' AND currency = 'USD' ORDER BY tenor`,
		"10Y|4", "1Y|4.8", "3M|5.4", "5Y|3.9", "6M|5.2", "6W|5.5")
	w.expect(`SELECT series, date, value FROM cpi ORDER BY date`, "CPI-U|2024-01-01|300.125", "CPI-U|2024-02-01|301.5")
	// Nothing says that these are rates against the euro.
	w.sees(false, plainly, "", files{"f.csv": "Date,USD,JPY\n2024-01-02,1.27,180\n"}, "fits no kind")
}

func TestTheTwoDMOFilesGiveTermsAmountsAndPrices(t *testing.T) {
	price := func(name, id string) []any {
		return []any{name, id, day(2034, 9, 7), day(2024, 1, 2), 101.25, 102.5, 1.25, 4.1, 8}
	}
	content := files{
		"prices.xlsx": workbook(t, map[string][][]any{"Sheet1": {
			{"Data Date: 18-Oct-2024", "GILT MARKET"}, {},
			{"Gilt Name", "ISIN Code", "Redemption Date", "Close of Business Date", "Clean Price\n(£)", "Dirty Price\n(£)", "Accrued Interest (£)", "Yield \n(%)", "Modified \nDuration"},
			price("4¼% Treasury Gilt 2034", "G1"), price("0 1/8% Treasury Gilt 2034", "G2"), price("4¼% Treasury Gilt 2034 WI", "G3"),
			price("Treasury Coupon Strip 07Sep2034", "G4"), price("1% Index-linked Treasury Gilt 2034", "G5"), price("3½% War Loan", "G6"),
			{}, {"Note:  ", "1.  Prices are rounded."}, {"Page -1 of 1"},
		}}),
		"issuance.csv": "\uFEFFData Date: 12-Oct-2024,GILT MARKET,,\nGilt Name ,ISIN Code,Issue Date,Cumulative Total Amount in Issue (£ million)\nConventional Gilts,,,\n" +
			"4¼% Treasury Gilt 2034,G1, 03-Dec-2020,\"2,500.000\"\n4¼% Treasury Gilt 2034,G1, 05-Jan-2021,\"2,600.000\"\n4¼% Treasury Gilt 2034,G1, 05-Jan-2021,\"2,700.125\"\n" +
			"0 1/8% Treasury Gilt 2034,G2, 01-Feb-2021,900.000\n8% Treasury Stock 2003,G7, 01-Feb-1993,100.000\n",
		"terms.csv": termsHeader + "\nG2,GBP,0.125,2,ACT/ACT,2021-01-29,2034-09-07\n",
	}
	eachDatabase(t, func(w workspace) {
		w.sees(true, plainly, "", content, "1 strips", "1 index-linked gilts", "1 when-issued lines", "1 a later row has the same key",
			"1 securities whose terms are not loaded (first in row 9)", "1 the security has terms already", "long first coupon")
		w.expect(`SELECT id, coupon, dated_date, maturity, ex_dividend_days FROM securities ORDER BY id`,
			"G1|4.25|2020-12-03|2034-09-07|7", "G2|0.125|2021-01-29|2034-09-07|~")
		w.expect(`SELECT id, date, amount FROM amounts ORDER BY id, date`, "G1|2020-12-03|2500000000", "G1|2021-01-05|2700125000", "G2|2021-02-01|900000000")
		w.expect(`SELECT id, price, accrued, yield, duration FROM prices ORDER BY id`, "G1|101.25|~|~|~", "G2|101.25|~|~|~")
		w.expect(`SELECT name, kinds FROM batch_files WHERE file = 2`, "data/prices.xlsx|prices securities")
		w.sees(true, plainly, "", content, "Nothing changed")
	})
}

const fundProfile = `
[[profile]]
id = "fund"
files = "holdings_*.csv"
skip = [{ column = "Asset Class", unless = '^Fixed Income$', reason = "cash and derivatives" }]

[[profile.table]]
kind = "securities"
constants = { frequency = 2, day_count = "30/360" }
columns = { currency = "Market Currency" }
values = { sector1 = { Govt = "Treasury" } }

[[profile.table]]
kind = "amounts"
from_title = { date = 'as of (.+)' }
columns = { amount = "Holding" }
scale = { amount = 1000 }

[[profile.table]]
kind = "prices"
from_name = { date = '_(\d{8})' }
`

const holdings = `Core Bond Fund
Fund Holdings as of,"Jan 31, 2024"

Name,Sector,Asset Class,Holding,ISIN,Price,Coupon (%),Maturity,Accrual Date,Market Currency,Duration
NOTE 4,Govt,Fixed Income,"1,500.00",N1,99.5,4.00,"Feb 15, 2034","Feb 15, 2023",USD,8.1
USD CASH,Cash,Cash,20.00,-,100,0,-,-,USD,0
Holdings are subject to change.
`

func TestAFundsHoldingsGiveThreeKinds(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		w.sees(true, plainly, fundProfile, files{"holdings_20240130.csv": holdings}, "1 cash and derivatives (first in row 6)")
		w.expect(`SELECT id, name, sector1, coupon, frequency, dated_date, maturity FROM securities`, "N1|NOTE 4|Treasury|4.00|2|2023-02-15|2034-02-15")
		w.expect(`SELECT date, amount FROM amounts`, "2024-01-31|1500000")
		w.expect(`SELECT date, price, duration FROM prices`, "2024-01-30|99.5|~")
		w.sees(true, ingest.Request{Kind: "prices"}, fundProfile, files{"holdings_20240129.csv": holdings}, "unchanged holdings_20240129.csv prices 1 0 0 Skipped")
		w.sees(false, plainly, fundProfile, files{"holdings_new.csv": holdings}, "the date is to come from the file's name")
		w.sees(false, plainly, fundProfile, files{"holdings_01022024.csv": holdings}, "is ambiguous")
		w.sees(false, plainly, fundProfile, files{"holdings_20240130.csv": strings.Replace(holdings, ",Holding,", ",Units,", 1)},
			`row 4: for the profile fund the header lacks "Holding"`)
		byHeader := strings.Replace(fundProfile, `files = "holdings_*.csv"`, `header = "Asset Class"`, 1)
		w.sees(false, plainly, byHeader, files{"h.csv": "ISIN,Date,Par,Asset Class\nN1,2024-01-31,1500,Fixed Income"}, "for the profile fund")
	})
}

func TestAProfilesFaultsAreNamed(t *testing.T) {
	const table = "[[profile.table]]\nkind = 'prices'\n"
	for text, want := range map[string]string{
		"date_order = 'uk'":                            `m.toml:3: profile.date_order: "uk" is not dmy`,
		"encoding = 'klingon'":                         "is not an encoding",
		"files = '[a'":                                 "is not a pattern",
		"skip = [{ column = 'a', reason = 'b' }]":      "give one of matches and unless",
		table + "columns = { prise = 'P' }":            `m.toml:5: profile.table.columns.prise: "prise" is not a column of prices; did you mean "price"?`,
		table + "from_name = { date = 'x' }":           "needs one group",
		table + "scale = { date = 2 }":                 "not a number that can be scaled",
		table + "value = 'price'":                      "wide and value go together",
		table + "fill_in = true":                       "only for a table of securities",
		table + table:                                  "a table of prices already",
		table + "columns.id = 'a'\nconstants.id = 'b'": "id has two sources",
		"[limits]\nrow_kb = 0":                         "m.toml:4: limits.row_kb: must be a whole number",
		"description = “x”":                            "curly quotes",
		"description = 'a'\r\r" + "files = 'caf\xe9*'": "m.toml:5: the line is not UTF-8",
	} {
		if _, err := config.Parse("m.toml", []byte("[[profile]]\nid = 'p'\n"+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", text, err, want)
		}
	}
}

func TestAShippedProfileCanBeCopiedIntoTheConfiguration(t *testing.T) {
	shipped, err := ingest.Profiles(config.Loading{})
	must(t, err)
	var copied string
	for _, p := range shipped {
		text, err := ingest.ShippedProfileText(p.ID)
		must(t, err)
		copied += text
	}
	cfg, err := config.Parse("m.toml", []byte(copied))
	must(t, err)
	if all, err := ingest.Profiles(cfg.Loading); err != nil || len(all) != len(shipped) || len(cfg.Loading.Profiles) != len(shipped) {
		t.Errorf("got %d profiles, %v; want the %d copies alone", len(all), err, len(shipped))
	}
}
