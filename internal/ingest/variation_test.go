package ingest_test

import (
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

var (
	plainly = ingest.Request{}
	dryRun  = ingest.Request{DryRun: true}
)

func day(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

// Each variant is loaded after the clean file, so "unchanged" means that it says exactly the same.
func TestVariantsSayWhatTheCleanFileSays(t *testing.T) {
	const clean = "id,date,price\nA,2024-02-01,99.515625\nB,2024-02-29,80.125\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	must(t, err)
	book := workbook(t, map[string][][]any{
		"Cover":  {{"Prices for February"}},
		"Hidden": {{"id", "date", "price"}, {"A", "2024-02-01", 1}},
		"Prices": {{"Closing prices"}, {}, {nil, "ISIN", "Price Date", "Clean\nPrice (%)"}, {nil, "A", day(2024, 2, 1), 99.515625}, {nil, "B", 45351, 80.125}},
	})
	w := withTerms(t)
	w.load(files{"p.csv": clean}, db.Counts{Added: 2})
	for name, text := range map[string]string{
		"semicolons.csv": "ID;Date;Price\r\nA;01.02.2024;99,515625\r\nB;29.02.2024;80,125\r\n",
		"pipes.psv":      "id|date|price|\rA|2/1/2024|99-16+|\rB|2/29/2024|80-04|\r",
		"unicode.txt":    utf16,
		"unmarked.tsv":   utf16[2:],
		"declared.csv":   "sep=;\nid;date;price\nA;45323;99.515625\nB;45351;80.125",
		"titles.csv":     "Vendor, Inc.\n\nISIN Code, Price Date, Price, Clean Price\n,,$,$\nA, 1 Feb 2024, 101, \"$99.515625\",\n,,,\nB, 29-Feb-24, 81, 80 1/8,\nTotal,,,179.64\nSource: us\n",
		"joined.csv":     "id,date,price\nA,20240201,99.515625%\n\uFEFFid,date,price\nB,2024-02-29T00:00:00,80.125\nB,2024-02-28,N/A\n",
		"p.csv.gz":       gzipped(t, clean),
		"p.zip":          zipped(t, files{"in/p.csv": clean, "README.txt": "Prices, as sent.", "__MACOSX/._p.csv": "x", "logo.png": "x"}),
		"p.xlsx":         book,
		"book.zip":       zipped(t, files{"p.xlsx": book}),
	} {
		t.Run(name, func(t *testing.T) { workspace{t, w.location, w.store}.load(files{name: text}, db.Counts{Unchanged: 2}) })
	}
}

func TestAVendorsWords(t *testing.T) {
	w := withTerms(t)
	w.sees(true, plainly, "", files{
		"s.csv": "CUSIP;Description;CCY;Coupon (%);Coupon Frequency;Day Count;Issue Date;Redemption Date;Country\n" +
			"=\"037833100\";Soci\xe9t\xe9 4\xbc%;eur;4,25%;Semi-annual;Actual/Actual;15/01/2020;07/12/2055;NA\n",
		"r.csv": "ISIN,As of Date,Moody's,S&P\nA,2024-01-31,(P)Baa1,BBB+ *-\nB,2024-01-31,N/A,-\n",
		"a.csv": "ISIN,Date,Par (USD m)\nA,2024-01-31,\"1,250.5\"\n",
		"f.csv": "Date,Currency Pair,Tenor,Rate\n2024-01-31,EUR/USD,1 Month,1.085\n2024-01-30,EUR/USD,Spot,ND\n",
		"d.csv": "date,currency,tenor,rate (bp)\n2024-01-31,CHF,O/N,(25)\n",
	}, "read as windows-1252", "skipped 1 row whose rate is marked as missing", `follows the other columns: read "07/12/2055" as 2055-12-07`)
	w.expect(`SELECT id, name, currency, coupon, frequency, day_count, dated_date, maturity, country FROM securities WHERE batch = 2`,
		"037833100|Société 4¼%|EUR|4.25|2|ACT/ACT|2020-01-15|2055-12-07|NA")
	w.expect(`SELECT moodys, sp FROM ratings ORDER BY id`, "Baa1|BBB+", "|")
	w.expect(`SELECT amount FROM amounts`, "1250500000")
	w.expect(`SELECT pair, tenor, rate FROM fx`, "EURUSD|1M|1.085")
	w.expect(`SELECT tenor, rate FROM rates`, "ON|-0.25")
}

func TestWhatCouldBeMisreadIsRefused(t *testing.T) {
	const prices = "id,date,price\n"
	w := withTerms(t)
	for text, want := range map[string]string{
		prices + "A,01/02/2024,99\nB,03/02/2024,99":                     `1 problem: f.csv, row 2, column date: "01/02/2024" is ambiguous`,
		prices + "A,13/02/2024,99\nB,02/14/2024,99":                     `"02/14/2024" has the month first, unlike "13/02/2024" in row 2`,
		prices + "A,2024-01-31,99.500\nB,2024-01-31,\"99,5\"":           `"99,5" has a decimal comma, unlike "99.500" in row 2`,
		"id,date,amount\nA,2024-01-31,\"1,234\"":                        "--decimal point or --decimal comma",
		"id;date;amount\nA;2024-01-31;300.000":                          `"300.000" is ambiguous`,
		"id,date,amount\nA,2024-01-31,5%":                               "is a percentage, and amount is not",
		"id,date,Par (M)\nA,2024-01-31,5":                               "could be thousands or millions",
		"id,date,Par (%)\nA,2024-01-31,5":                               "fits no kind",
		"id,date,Price (dirty)\nA,2024-01-31,99":                        "a price must be clean",
		"id,date,Bid,Closing Price\nA,2024-01-31,99,98":                 "could both be the price",
		prices + "9.13E+08,2024-01-31,99":                               "formatted as text",
		"CUSIP,date,price\n37833100,2024-01-31,99":                      "dropped its leading zeros",
		prices + "A,2024-01-31,#REF!":                                   "a spreadsheet's error",
		prices + "A,2024-01-31,99\nB":                                   "row 3: the row has 1 cell",
		prices + "A,2024-01-31,99\nB,soon,dear":                         "row 3, column date",
		"id,date,price,ask\nA,2024-01-31,99,5,":                         "the row has 5 cells",
		"id,date,price,ask\nA,2024-01-31,99,100\nid,date,ask,price\n":   "row 3: another table starts here",
		"calendar,date,name\nHK,2024-02-12,\xcd\xee\xe2\xfb\xe9":        "--encoding",
		"calendar,date,name\nHK,2024-02-12,Fête\nHK,2024-02-13,F\xeate": "line 3 is not UTF-8",
		gzipped(t, prices+"A,2024-01-31,99")[:30]:                       "damaged or cut short",

		workbook(t, map[string][][]any{"P": {{"id", "date", "price"}, {"A", day(2024, 1, 2), 99}, {"A", "13/02/2024", 99}}}): "swapped the day and month",
		workbook(t, map[string][][]any{"P": {{"id", "date", "price"}}, "Q": {{"id", "date", "prcie"}}}):                      "f.csv[Q], row 1",
	} {
		w.sees(false, plainly, "", files{"f.csv": text}, want)
	}
}

func TestOptionsAndProfilesSettleAmbiguity(t *testing.T) {
	russian, err := charmap.Windows1251.NewEncoder().String("date;score;key;value\n01/02/2024;gdp;Россия;1,234\n")
	must(t, err)
	encoding, err := sheet.ParseEncoding("cp1251")
	must(t, err)
	content := files{"GDP_1.csv": russian}
	w := withTerms(t)
	w.sees(true, ingest.Request{Reading: config.Reading{Encoding: encoding, DateOrder: spell.MonthFirst, Decimal: spell.Point}}, "", content)
	const profile = "[[profile]]\nid = 'gdp'\nencoding = 'cp1251'\ndate_order = 'dmy'\ndecimal = 'comma'\n"
	w.sees(false, plainly, profile, content, "--encoding")
	w.sees(true, plainly, profile+"files = 'gdp_*.csv'", content)
	w.sees(true, plainly, profile+"header = ['Score', 'Key']", content, "Nothing changed")
	w.sees(true, ingest.Request{Profile: "gdp"}, profile, content, "Nothing changed")
	w.expect(`SELECT date, key, value FROM scores ORDER BY batch`, "2024-01-02|Россия|1234", "2024-02-01|Россия|1.234")
}

func TestOneLateCellSettlesALongColumn(t *testing.T) {
	w := withTerms(t)
	w.load(files{"a.csv": "id;date;amount\n" + strings.Repeat("A;01/02/2024;2.500\n", 5000) + "B;02/13/2024;1.000.000\n"}, db.Counts{Added: 2, Unchanged: 4999})
	w.expect(`SELECT date, amount FROM amounts ORDER BY id`, "2024-01-02|2500", "2024-02-13|1000000")
}

func TestAVendorsOwnFiguresDoNotReplaceOurs(t *testing.T) {
	w := withTerms(t)
	w.sees(true, plainly, "", files{"p.csv": "ISIN,Date,Clean Price,Accrued Interest,Yield (%),Duration\nA,2024-01-31,99,0.2,4.7,5\n"},
		`ignored column "Yield (%)": it would replace our own figure`, `ignored column "Duration"`)
	w.sees(true, plainly, "", files{"p.csv": "ID,Date,Price,Yield (%)\nB,2024-01-31,80,3.8\n"})
	w.expect(`SELECT accrued, yield, duration FROM prices ORDER BY id`, "~|~|~", "~|3.8|~")
}

func TestValuesInTheWrongUnitGetAWarning(t *testing.T) {
	const fx = "date,pair,rate\n"
	w := withTerms(t)
	w.load(files{"f.csv": fx + "2024-01-30,EURUSD,1.0846"}, db.Counts{Added: 1})
	for text, want := range map[string]string{
		strings.Replace(terms, "4.5", "0.045", 1):                         "row 2: the coupon 0.045 looks like a fraction",
		"id,date,amount\nA,2024-01-31,300\nB,2024-01-31,1500":             "the amount 300 (and 1 more) looks like thousands or millions",
		"USD millions\nid,date,amount\nA,2024-01-31,3000000":              `though a title says "USD millions"`,
		"id,date,price\nA,2024-01-31,0.995":                               "looks like a fraction of par",
		"date,currency,tenor,par_yield\n2024-01-31,USD,10Y,0.04":          "looks like a fraction",
		"id,date,sp\nA,2024-01-31,#N/A":                                   "check that no look-up has failed",
		"date,score,key,value\n2024-01-31,gdp,US,28\n2024-01-31,GDP,JP,4": `has both "gdp" and "GDP"`,
		fx + "2020-01-31,USDJPY,0.0092":                                   "looks like JPYUSD",
		fx + "2024-01-31,EURUSD,0.9228":                                   "looks like USDEUR",
		"date,pair,tenor,rate\n2024-01-31,EURUSD,1M,12.5":                 "forward points",
	} {
		w.sees(true, dryRun, "", files{"f.csv": text}, want)
	}
	if seen, _ := w.attempt(dryRun, "", files{"f.csv": fx + "2024-01-31,EURUSD,1.0837\n2002-01-31,EURUSD,0.8637"}); strings.Contains(seen, "warning") {
		t.Error(seen)
	}
}

func TestADryRunShowsItsReading(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		w.load(files{"s.csv": terms, "p.csv": "id,date,price\nA,2024-01-31,97"}, db.Counts{Added: 3})
		w.load(files{"p.csv": "id,date,price\nA,2024-01-31,98"}, db.Counts{Corrected: 1})
		request := ingest.Request{DryRun: true, Reading: config.Reading{SkipUnknown: true}}
		w.sees(true, request, "", files{"p.csv": "Closes\nISIN;Date;Bid;Desk\nA;31/01/2024;99,5;x\nX;31/01/2024;99;x\n"},
			"p.csv as prices: UTF-8 with semicolons, header in row 2",
			`Date date dates with the day first; "31/01/2024" as 2024-01-31 Bid price numbers with a decimal comma; "99,5" as 99.5 Desk ignored`,
			`Row 3 corrects the price of A 2024-01-31 from "98" to "99.5". file kind`, "p.csv prices 0 1 0",
			"1 securities whose terms are not loaded (first in row 4)")
	})
}

func TestLimits(t *testing.T) {
	const limits = "[limits]\nfile_mb = 1\nunpacked_mb = 2\nrow_kb = 1\ncolumns = 5\n"
	w := withTerms(t)
	for want, content := range map[string]files{
		"raise limits.file_mb":          {"f.csv": strings.Repeat("\n", 1<<20+1)},
		"f.gz: the file unpacks to":     {"f.gz": gzipped(t, strings.Repeat("\n", 3<<20))},
		"f.zip: the file unpacks to":    {"f.zip": zipped(t, files{"f.csv": strings.Repeat("\n", 3<<20)})},
		"line 2 is over 1 kB":           {"f.csv": "id,date,price\n" + strings.Repeat("x", 2000)},
		"row 1: the row has more than":  {"f.csv": "id,date,price,a,b,c\n"},
		"row 2: the row has more than":  {"f.xlsx": workbook(t, map[string][][]any{"Sheet1": {{"id", "date", "price"}, {1, 2, 3, 4, 5, 6}}})},
		"archives are nested more than": {"f.gz": gzipped(t, gzipped(t, gzipped(t, gzipped(t, "x"))))},
	} {
		w.sees(false, plainly, limits, content, want)
	}
}

func TestProgressRunsToTheEnd(t *testing.T) {
	var shares []float64
	var last ingest.Progress
	request := ingest.Request{DryRun: true, Progress: func(p ingest.Progress) {
		if last = p; strings.HasPrefix(p.Step, "reading prices") {
			shares = append(shares, p.Share)
		}
	}}
	withTerms(t).sees(true, request, "", files{"p.csv": pricesOfA(9000)})
	if len(shares) != 3 || shares[0] != 0 || shares[2] <= shares[1] || shares[2] > 1 || !last.Done {
		t.Errorf("got %v, then %+v", shares, last)
	}
}
