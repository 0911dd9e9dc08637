package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"monthend/db"
)

func TestABadRowIsNamed(t *testing.T) {
	const prices, events, life = "id,date,price\n", "id,date,type,value\n", "2020-01-15,2030-01-15"
	eachDatabase(t, func(w workspace) {
		w.load(files{"s.csv": terms}, db.Counts{Added: 2})
		for text, want := range map[string]string{
			prices + "X,2024-01-31,99":                                     `, column id: "X" is not a known security`,
			prices + ",2024-01-31,99":                                      ", column id: the cell is empty",
			prices + "A,2023-02-29,99":                                     `, column date: "2023-02-29" is not a date`,
			prices + "A,2024-01-31,0.00":                                   ", column price: 0.00 is not above zero",
			prices + "A,2024-01-31,-1":                                     ", column price: -1 is not above zero",
			prices + "A,2024-01-31,NaN":                                    `, column price: "NaN" is not a number`,
			prices + "A,2024-01-31,":                                       ", column price: the cell is empty",
			prices + "A,2024-01-31":                                        ": the row has 2 cells and the header has 3",
			prices + "A,2024-01-31,99,5":                                   ": the row has 4 cells and the header has 3",
			prices + "A,2024\"-01-31,99":                                   `, column date: "2024\"-01-31" is not a date`,
			prices + "A,2024-01-31,\"99\nA,2024-02-01,99":                  ", column price: a cell's opening quote",
			prices + "A,\"" + strings.Repeat("1,2,3\n", 300_000):           ": the row is over 1024 kB long",
			prices + "caf\xe9,2024-01-31,99":                               `, column id: "café" is not a known security`,
			prices + "A\x00,2024-01-31,99":                                 `, column id: "A\x00" holds a NUL byte`,
			prices + "\"A\nB\",2024-01-31,99":                              `, column id: "A\nB" holds a line break`,
			prices + strings.Repeat("A", 9000) + ",2024-01-31,99":          `, column id: "AAAA`,
			events + "A,2024-01-31,call,":                                  ", column value: a call needs its price",
			events + "A,2024-01-31,paydown,0":                              ", column value: a paydown needs its amount",
			events + "A,2024-01-31,put,1":                                  `, column type: "put" is not call, paydown, default, write-down or premium`,
			"series,date,value\nCPI-U,2024-01-31,300":                      ", column date: 2024-01-31 is not the first day",
			termsHeader + ",last_coupon_date\n" + termsOfA + ",2031-01-15": ", column last_coupon_date: last coupon date 2031-01-15",
			"id,date,type\nA,2024-01-31,call":                              ", column value: a call needs its price",
			"id,date,amount\nA,2024-01-31,-5":                              ", column amount: -5 is negative",
			"id,date,amount,held\nA,2024-01-31,90,100":                     ", column held: held 100 is above the amount 90",
			"id,date,sp\nA,2024-01-31,AAB":                                 `, column sp: "AAB"`,
			"id,call_date,call_price\nA,2030-01-16,100":                    ", column call_date: 2030-01-16 is outside the security's life",
			"date,pair,rate\n2024-01-31,EURUSD,0":                          ", column rate: 0 is not above zero",
			"date,pair,rate\n2024-01-31,EURUSX,1":                          `, column pair: "USX" is not a known currency`,
			"date,pair,rate,tenor\n2024-01-31,EURUSD,1,soon":               `, column tenor: "soon" is not a tenor`,
			termsHeader + "\nC,USX,4,2,30/360," + life:                     `, column currency: "USX" is not a known currency`,
			termsHeader + "\nC,USD,4,2,31/360," + life:                     `, column day_count: "31/360"`,
			termsHeader + "\nC,USD,4,5,30/360," + life:                     ", column frequency: frequency 5",
			termsHeader + "\nC,USD,4,0,30/360," + life:                     ", column frequency: frequency 0",
			termsHeader + "\nC,USD,4,2.5,30/360," + life:                   `, column frequency: "2.5" is not a whole number`,
			termsHeader + "\nC,USD,4,2,30/360,2020-01-15,2019-01-15":       ", column maturity: maturity 2019-01-15 must be after",

			termsHeader + ",coupon_type\n" + termsOfA + ",zero":             ", column coupon: the coupon is 4.5, but the coupon_type is zero",
			termsHeader + ",first_coupon_date\n" + termsOfA + ",2031-01-15": ", column first_coupon_date: first coupon date 2031-01-15",
			termsHeader + ",ex_dividend_days\n" + termsOfA + ",900":         ", column ex_dividend_days: ex-dividend days 900",

			termsHeader + ",coupon_type,cpi_series\n" + termsOfA + ",fixed,CPI-U":     ", column cpi_series: a bond whose coupon_type is fixed has no cpi_series",
			termsHeader + ",cpi_series,cpi_lag\n" + termsOfA + ",CPI-U,0":             ", column cpi_lag: a CPI lag must be at least one month",
			termsHeader + ",reference_rate,fixing_days\n" + termsOfA + ",SOFR,11":     ", column fixing_days: fixing days 11",
			termsHeader + ",conversion_date\n" + termsOfA + ",2031-01-15":             ", column conversion_date: conversion date 2031-01-15",
			termsHeader + ",agency,programme\n" + termsOfA + ",FNMA,30Y":              ", column vintage: a mortgage pool needs its agency, programme and vintage",
			termsHeader + ",agency,programme,vintage\n" + termsOfA + ",FNMA,30Y,2020": ", column agency: a mortgage pool's sector must be",
			events + "A,2024-01-31,write-down,":                                       ", column value: a write-down needs its amount",
			"id,put_date,put_price\nA,2030-01-16,100":                                 ", column put_date: put date 2030-01-16 is after maturity",
			"id,step_date,coupon\nA,2025-02-15,5":                                     `, column step_date: coupon step on "2025-02-15" must be on the dated date or a coupon date`,
			"id,sink_date,percent\nA,2026-01-15,101":                                  ", column sink_date: repayments add up to 101%",
		} {
			w.refuse(files{"f.csv": text}, "f.csv, row 2"+want)
		}
	})
}

func TestABadFileIsNamed(t *testing.T) {
	const noKind = ", row 1: the header fits no kind of input: "
	eachDatabase(t, func(w workspace) {
		for text, want := range map[string]string{
			"":                          ": the file is empty",
			"\uFEFF\r\n":                ": the file is empty",
			"id,date,price,Price\n":     `, row 1: columns 3 ("price") and 4 ("Price") could both be the price`,
			"id,date,prcie\n":           noKind + `for prices it lacks price (is "prcie" meant for it?)`,
			"id,currency,coupon,name\n": noKind + "for securities it lacks frequency, day_count, dated_date and maturity",
			"A,2024-01-31,99\n":         noKind + `it starts with "A"`,
			"ISIN,Date,Dirty Price\n":   noKind + `for prices it lacks price ("Dirty Price" includes interest`,
			"\xD0\xCF\x11\xE0":          ": the file is an old .xls workbook",
			"PK\x03\x04":                ": the file is damaged or cut short",
		} {
			w.refuse(files{"f.csv": text, "s.csv": terms}, "f.csv"+want)
		}
		w.refuse(files{"ratings.csv": "id,date,rating\n"}, "ratings.csv"+noKind+"for ratings it lacks an agency's column (moodys, sp, fitch, dbrs or expected)")
		w.expect(`SELECT id FROM securities`)
	})
}

func TestEveryProblemIsListedInOrder(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		w.refuse(files{
			"a.csv": "id,date,price,ask\nX,2024-01-31,0,\nA,2024-01-31,99,\nA,2024-01-31,98,\nC,2024-01-31,98,\nB,2024-01-31,80,\n",
			"b.csv": "id,date,price,ask\nB,2024-01-31,80.0,81\n",
			"s.csv": terms + "C,USX,4,2,30/360,2020-01-15,2030-01-15\n", // faulty, but not unknown
		},
			"a.csv, row 2, column id",
			"a.csv, row 2, column price",
			`a.csv, row 4, column price: A 2024-01-31 has two values: "98" here, and "99" in row 3`,
			`b.csv, row 2, column ask: B 2024-01-31 has two values: "81" here, and "" in a.csv, row 6`,
			"s.csv, row 4, column currency")
	})
}

func TestUnreadableTermsDoNotMakeEveryPriceAProblem(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		w.refuse(files{"p.csv": pricesOfA(5), "s.csv": strings.Replace(terms, "maturity", "due", 1)}, "s.csv, row 1")
		w.refuse(files{"p.csv": pricesOfA(5), "s.csv": strings.Replace(terms, "4.5", "4,5", 1)}, "s.csv, row 2")
	})
}

func TestALongListIsCutAndCounted(t *testing.T) {
	eachDatabase(t, func(w workspace) {
		var want []string
		for row := 2; row < 52; row++ {
			want = append(want, fmt.Sprintf("p.csv, row %d, column id", row))
		}
		w.refuse(files{"p.csv": pricesOfA(80), "q.csv": ""}, append(want, "and 31 more")...)
	})
}

func TestRowsMustMakeSenseWithWhatCarriesOver(t *testing.T) {
	const carried = "with the columns that carry over from other rows, "
	eachDatabase(t, func(w workspace) {
		w.load(files{
			"a.csv": "id,date,amount,held\nA,2024-01-31,100,60\n",
			"s.csv": termsHeader + ",coupon_type\n" + termsOfA + ",fixed\nB,EUR,0,1,ACT/ACT,2020-01-15,2030-01-15,zero\n",
		}, db.Counts{Added: 3})
		w.refuse(files{"a.csv": "id,date,amount\nB,2024-01-31,5\nA,2024-02-29,50\n"},
			"a.csv, row 3, column held: "+carried+"on 2024-02-29, held 60 is above the amount 50")
		w.refuse(files{"s.csv": termsHeader + "\nB,EUR,3,1,ACT/ACT,2020-01-15,2030-01-15\n"},
			"s.csv, row 2, column coupon: "+carried+"the coupon is 3")
		w.load(files{"a.csv": "id,date,amount\nA,2024-01-31,50\nB,2024-01-31,5\n", "b.csv": "id,date,amount,held\nA,2024-01-31,50,40\n"},
			db.Counts{Added: 1, Corrected: 2})
		// A call is judged by the terms as this load leaves them.
		w.load(files{"c.csv": "id,call_date,call_price\nA,2032-01-15,100\n", "s.csv": termsHeader + "\n" + strings.Replace(termsOfA, "2030", "2035", 1)},
			db.Counts{Added: 1, Corrected: 1})
	})
}
