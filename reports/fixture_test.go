package reports_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/reports"
)

var (
	inception = dates.MustParse("2022-12-31")
	monthEnd  = dates.MustParse("2024-04-30")
)

func holding(id string, flag index.Flag, opening, amount float64) index.Constituent {
	c := index.Constituent{Flag: flag, Duration: 6.5, OpeningAmount: opening, IndexAmount: amount, Par: amount}
	c.Description = index.Description{
		ID: id, Name: "Bond " + id, Issuer: "Issuer", Currency: "USD", Sectors: [4]string{"Corporate"},
		Coupon: 4.25, Maturity: dates.MustParse("2031-06-30"),
	}
	c.Rating, c.Amount, c.Price, c.PriceDate, c.Accrued = 6, max(opening, amount), 98.5, monthEnd, 1.5
	c.Analytics = bond.Analytics{Yield: 4.5, YieldToMaturity: 4.5, Convexity: 50}
	c.OpeningValue, c.MarketValue = opening, amount
	c.ReturnsWeight, c.ProjectedWeight = 100*opening/10e9, 100*amount/12e9
	if opening > 0 {
		c.Return = index.BondReturn{Price: -1.5, Coupon: 0.25}
	}
	return c
}

// sample is an index of 10bn that drops 1bn, adds 2.5bn and has 0.5bn reopened. Before April 2024 its
// local level rose by one point a month from 100, and it turned over 2% a month.
func sample(id string) reports.IndexFigures {
	definition := index.Definition{
		ID: id, Name: "Sample " + id, Currency: "USD", Inception: inception, Calendars: []dates.CalendarName{"global"},
		Series: []index.Series{"local", "USD"}, HedgeMethod: index.Prorated, Duration: index.Modified,
	}
	var f reports.IndexFigures
	for i := range 16 {
		past := index.Result{Definition: definition, Date: inception.Month().Add(i).Last(), MonthEnd: true}
		past.Returns = []index.SeriesReturn{{Series: "local", Level: 100 + float64(i)}, {Series: "USD", Level: 100 + 2*float64(i)}}
		if i > 0 {
			past.Opened = f.History[i-1].Date
			past.Turnover = index.Turnover{Drops: 50e6, Additions: 150e6, Percent: 2, OpeningValue: 10e9, DropCount: 1, AdditionCount: 2}
		}
		f.History = append(f.History, &past)
	}
	f.Result = index.Result{
		Definition: definition, Date: monthEnd, Settlement: monthEnd.AddDays(1), MonthEnd: true, Opened: dates.MustParse("2024-03-31"),
		Returns: []index.SeriesReturn{
			{Series: "local", Level: 115 * 0.9875, MonthToDate: index.Components{Total: -1.25, Price: -1.5, Coupon: 0.25, Paydown: math.Copysign(0, -1)}},
			{Series: "USD", Level: 130 * 0.99, MonthToDate: index.Components{Total: -1, Price: -1.5, Coupon: 0.25, Paydown: -0.00001, Currency: 0.25001}},
		},
		Statistics: index.Statistics{Count: 3, MarketValue: 12e9, Yield: 4.50005, Duration: 6.5, Convexity: 50, Coupon: 4.25, Price: 98.5, RatingScore: 6.4, Par: 12e9},
		Extension:  index.Extension{ReturnsDuration: 6.4, ProjectedDuration: 6.5, Total: 0.1, Cash: 0.03, Drops: -0.05, Amounts: 0.04, Additions: 0.08},
		Turnover:   index.Turnover{Drops: 1e9, Additions: 2.5e9, Percent: 35, OpeningValue: 10e9, DropCount: 1, AdditionCount: 1},
		Hedges:     []index.Hedge{{Currency: "USD", MarketValue: 12e9, HedgeValue: 12.036e9}},
		Rates:      []index.UsedRate{{Base: "EUR", Quote: "USD", Tenor: "1M", For: monthEnd, Dated: monthEnd, Rate: 1.0725, Derived: true}},
	}
	f.Constituents = []index.Constituent{
		holding("00123", index.InBoth, 5e9, 5e9), holding("1E5", index.InBoth, 4e9, 4.5e9),
		holding("NEW", index.Joining, 0, 2.5e9), holding("OLD", index.Leaving, 1e9, 0),
	}
	f.Constituents[0].Stale, f.Constituents[0].PriceDate = true, monthEnd.AddDays(-4)
	f.Constituents[2].Reason, f.Constituents[3].Reason = "new issue", "min_years"
	return f
}

func midMonth(f reports.IndexFigures) reports.IndexFigures {
	f.Date, f.MonthEnd = dates.MustParse("2024-04-15"), false
	f.Forecast = &index.Forecast{
		MonthEnd:  monthEnd,
		Extension: index.Extension{ReturnsDuration: 6.3, ProjectedDuration: 6.5, Total: 0.2, Cash: 0.2},
		Turnover:  index.Turnover{Drops: 2e9, Additions: 2.5e9, Percent: 45, OpeningValue: 10e9},
		Hedges:    []index.Hedge{{Currency: "USD", MarketValue: 11e9, HedgeValue: 11.1e9}},
	}
	return f
}

func edition(indices ...reports.IndexFigures) reports.Edition {
	published := time.Date(2024, 5, 1, 6, 0, 0, 0, time.UTC)
	return reports.Edition{
		ID: "monthly", Title: "Monthly report", Period: "2024-04", Version: 1, Status: reports.Final, PublishedAt: published,
		Program: "monthend 1.0", Batch: 7, AuditHead: strings.Repeat("ab", 32), Reports: reports.AllReports(), Indices: indices,
		Inputs: []reports.InputFile{{Name: "prices.csv", SHA256: strings.Repeat("cd", 32), Batch: 7, LoadedAt: published}},
	}
}

func samples(n int) (all []reports.IndexFigures) {
	for i := range n {
		all = append(all, sample(fmt.Sprintf("i%03d", i)))
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rendered(t *testing.T, e reports.Edition, format reports.Format, suffix string) []byte {
	t.Helper()
	for _, file := range must(reports.Render(e, []reports.Format{format})) {
		if strings.HasSuffix(file.Name, suffix+"."+string(format)) {
			return file.Content
		}
	}
	t.Fatalf("no %s file ends in %q", format, suffix)
	return nil
}

type record map[string]string

func records(rows [][]string) (all []record) {
	for _, row := range rows[1:] {
		r := record{}
		for i, name := range rows[0] {
			r[name] = append(row, make([]string, len(rows[0]))...)[i]
		}
		all = append(all, r)
	}
	return all
}

func readCSV(content []byte) []record {
	return records(must(csv.NewReader(bytes.NewReader(content)).ReadAll()))
}

func shown(name string, figures ...reports.IndexFigures) []record {
	var out bytes.Buffer
	return readCSV(must(&out, must(reports.Show(name, figures)).WriteCSV(&out)).Bytes())
}

func (r record) want(t *testing.T, want record) {
	t.Helper()
	for name, value := range want {
		if got, ok := r[name]; !ok || got != value {
			t.Errorf("%s: got %q (present: %t), want %q", name, got, ok, value)
		}
	}
}
