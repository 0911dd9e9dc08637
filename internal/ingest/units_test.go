package ingest_test

import (
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/db"
	"monthend/internal/ingest"
)

// Each file is loaded after the clean one, so "unchanged" means that it says exactly the same.
func TestUnitsInHeadingsAndCells(t *testing.T) {
	w := withTerms(t)
	w.load(files{
		"a.csv": "id,date,amount,held\nB,2024-01-31,2500000000,0\n",
		"p.csv": "id,date,price,yield\nB,2024-01-31,99.3125,0.35\n", // 99 and 10/32
	}, db.Counts{Added: 2})
	for heading, cell := range map[string]string{
		"Amount (EUR 100 million)": "25",
		"Amount (Mrd. EUR)":        "2.5",
		"Amount (EURmm)":           "2500",
		"Amount (TEUR)":            "2500000",
		"Amount (x1000)":           "2500000",
		`"Amount (in 1,000s)"`:     "2500000",
		"Amount":                   "2.5bn",
		"Amount (000s)":            "2500MM",
		"held,amount":              " € -  ,2500000000",
		"Price (32nds)":            "99.1",
		"Price in 32nds":           "99.100",
		"Price (per €100)":         "99'10",
		"Price":                    "99'100",
		"price,yield":              "99-10,35bp",
	} {
		t.Run(heading, func(t *testing.T) {
			workspace{t, w.location, w.store}.load(files{"f.csv": "ID_ISIN,date," + heading + "\nB,2024-01-31," + cell}, db.Counts{Unchanged: 1})
		})
	}
}

func TestWordsBesideAColumnAreHeeded(t *testing.T) {
	const amounts, prices = "id,date,amount\nA,2024-01-31,2500000\n", "id,date,price\nA,2024-01-31,99\n"
	w := withTerms(t)
	for text, want := range map[string]string{
		",Price,Dirty\n" + prices:                                 `it is under "Dirty"`,
		"id,date,Price (32nds)\nA,2024-01-31,99.75":               "is not in 32nds",
		"id,date,price\nA,2024-01-31,101'165":                     "eighths or tenths",
		"contract,date,price,duration\nTYH4,2024-01-31,110-165,6": "eighths or tenths",
		"date,pair,Rate (per 100)\n2024-01-31,JPYUSD,0.648":       "is per 100",
		"id,date,Amount (Rs crore)\nA,2024-01-31,25":              `for amounts it lacks amount ("Amount (Rs crore)" has a unit`,
		"id,date,price\nA,2024-01-31,99k":                         "is not a number",
	} {
		w.sees(false, plainly, "", files{"f.csv": text}, want)
	}
	for text, want := range map[string]string{
		amounts + "\nAll amounts in thousands\n":   `though a note says "All amounts in thousands"`,
		"Holdings ($m)\n" + amounts:                `though a title says "Holdings ($m)"`,
		prices + "Prices include accrued interest": "is read as clean prices, though a note says",
		"id,date,amount\nA,2024-01-31,1.23E+09":    "check that no digits are lost",
	} {
		w.sees(true, dryRun, "", files{"f.csv": text}, want)
	}
}

func TestAFigureInAnotherCurrencyThanItsBondsIsRefused(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		const converted = "id,date,Amount (USD mn)\nA,2024-01-31,500\nB,2024-01-31,542\n"
		w.refuse(files{"s.csv": terms, "a.csv": converted}, `a.csv, row 3, column "Amount (USD mn)": "B" is not a bond in USD`)
		w.load(files{"s.csv": terms}, db.Counts{Added: 2})
		w.refuse(files{"p.csv": "id,date,Price (€)\nA,2024-01-31,91"}, `p.csv, row 2, column "Price (€)": "A" is not a bond in EUR`)
		const profile = "[[profile]]\nid = 'a'\nfiles = 'a.csv'\n[[profile.table]]\nkind = 'amounts'\ncolumns = { amount = 'Amount (USD mn)' }"
		w.sees(true, plainly, profile, files{"a.csv": converted})
	})
}

// styledBook has one sheet, which dress may format or merge.
func styledBook(t *testing.T, rows [][]any, dress func(book *excelize.File, sheet string) error) string {
	book := excelize.NewFile()
	for i, row := range rows {
		cell, err := excelize.CoordinatesToCellName(1, i+1)
		must(t, err)
		must(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	must(t, dress(book, "Sheet1"))
	out, err := book.WriteToBuffer()
	must(t, err)
	return out.String()
}

func TestAMergedCellCountsInEachOfItsRows(t *testing.T) {
	rows := [][]any{{"date", "id", "sp"}, {day(2024, 1, 31), "A", "AA"}, {nil, "B"}, {day(2024, 2, 29), "A"}}
	w := withTerms(t)
	w.load(files{"r.xlsx": styledBook(t, rows, func(book *excelize.File, sheet string) error {
		must(t, book.MergeCell(sheet, "C2", "C3"))
		return book.MergeCell(sheet, "A2", "A3")
	})}, db.Counts{Added: 3})
	w.expect(`SELECT date, id, sp FROM ratings ORDER BY line`, "2024-01-31|A|AA", "2024-01-31|B|AA", "2024-02-29|A|")

	rows = [][]any{{"id", "date", "amount"}, {nil, nil, "$ million"}, {"A", "2024-01-31", 300}}
	w.load(files{"a.xlsx": styledBook(t, rows, func(book *excelize.File, sheet string) error { return book.MergeCell(sheet, "A1", "A2") })}, db.Counts{Added: 1})
	w.expect(`SELECT amount FROM amounts`, "300000000")
}

func TestACellThatIsOnlyShownInThousandsIsNotScaledAgain(t *testing.T) {
	content := files{"a.xlsx": styledBook(t, [][]any{{"id", "date", "Amount (000s)"}, {"A", "2024-01-31", 25e8}}, func(book *excelize.File, sheet string) error {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("#,##0,_)")})
		must(t, err)
		return book.SetCellStyle(sheet, "C2", "C2", style)
	})}
	w := withTerms(t)
	w.sees(false, plainly, "", content, "only shows it in thousands or millions")
	w.sees(true, ingest.Request{Profile: "a"}, "[[profile]]\nid = 'a'\n[[profile.table]]\nkind = 'amounts'\nscale = { amount = 1 }", content)
	w.expect(`SELECT amount FROM amounts`, "2500000000")
}

func TestTheBankOfEnglandsLongHeadings(t *testing.T) {
	w := withTerms(t)
	w.sees(true, plainly, "", files{"f.csv": "Date,\"Spot exchange rate, US $ into Sterling   [a]   XUDLUSS\"\n31 Jan 25,1.2426\n"})
	w.expect(`SELECT date, pair, tenor, rate FROM fx`, "2025-01-31|GBPUSD|SPOT|1.2426")
}

func TestAVendorsWordsForFloatersLinkersAndPools(t *testing.T) {
	const life = ",USD,1,2,ACT/ACT,2020-01-15,2030-01-15,"
	w := withTerms(t)
	w.sees(true, plainly, "", files{
		"frn.csv":     termsHeader + ",Coupon Type,Reset Index,Quoted Margin (bps)\nF" + life + "Floater,SOFR,35\n",
		"linker.csv":  termsHeader + ",Coupon Type,Inflation Index,Base RPI,Indexation Lag,Deflation Floor\nL" + life + "Index-linked,RPI,290.5,3 months,N\n",
		"fixings.csv": "Effective Date,Rate Type,Rate (%)\n01/31/2024,SOFR,5.32\n",
		"cpi.csv":     "Series ID,Month,Index Value\nRPI,2024 Jan,378\n",
		"factors.csv": "CUSIP,Factor Date,Pool Factor\nA,2024-01-01,85\n",
		"prices.csv":  "id,date,price,OAS (bp)\nA,2024-01-31,99,120\n",
	}, "the factor 85 looks like a percentage")
	w.expect(`SELECT coupon_type, reference_rate, margin, cpi_series, base_cpi, cpi_lag, par_floor FROM securities WHERE batch = 2 ORDER BY id`,
		"floating|SOFR|0.35|~|~|~|~", "inflation-linked|~|~|RPI|290.5|3|no")
	w.expect(`SELECT reference, date, rate FROM fixings UNION ALL SELECT series, date, value FROM cpi`, "SOFR|2024-01-31|5.32", "RPI|2024-01-01|378")
	w.expect(`SELECT oas FROM prices`, "1.2")
	w.sees(true, dryRun, "", files{"s.csv": termsHeader + ",coupon_type,reference_rate,margin\nF" + life + "FRN,SOFR,35\n"}, "the margin 35 looks like basis points")
	w.sees(true, dryRun, "", files{"c.csv": "date,currency,tenor,par_yield,volatility\n2024-01-31,USD,5Y,4,0.15\n"}, "the volatility 0.15 looks like a fraction")
}
