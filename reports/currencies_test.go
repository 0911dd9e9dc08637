package reports_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/reports"
)

func currencyIndex(id string, kind index.Type, figures currency.Figures) reports.IndexFigures {
	f := sample(id)
	figures.Close, figures.Opening = currency.Close{Date: monthEnd, Level: 101}, currency.Close{Date: f.Opened, Level: 100}
	figures.Closes, figures.WeightsDated = []currency.Close{figures.Close}, monthEnd
	exchange, carry := figures.Split()
	f.Constituents, f.Result = nil, index.Result{
		Definition: index.Definition{
			ID: id, Type: kind, Currency: "USD", Inception: inception, Calendars: []dates.CalendarName{dates.FX},
			Series: []index.Series{"USD"}, Currencies: &currency.Rules{Weights: "given"},
		},
		Date: monthEnd, MonthEnd: true, Opened: f.Opened, Currencies: &figures,
		Returns: []index.SeriesReturn{{Series: "USD", Level: 101, MonthToDate: index.Components{Total: 1, Coupon: carry, Currency: exchange}}},
	}
	return f
}

func basket() reports.IndexFigures {
	chosen := currency.Standing{Value: 30, Rank: 1, Taken: true, Share: 100}
	return currencyIndex("basket", index.CurrencyBasket, currency.Figures{
		Members:       []currency.Member{{Currency: "JPY", Weight: 100, Spot: 157.123456789}},
		Contributions: []currency.Contribution{{Currency: "JPY", FX: 1}},
		Derivation: &currency.Derivation{Date: monthEnd, Candidates: []currency.Candidate{
			{Currency: "JPY", Trade: chosen, Liquidity: chosen, Verdict: currency.Chosen, Average: 100, Capped: 100, Weight: 100},
			{Currency: "HKD", Trade: currency.Standing{Value: 2, Rank: 2}, Verdict: currency.Pegged},
		}},
	})
}

func deposits() reports.IndexFigures {
	placed, matures := dates.MustParse("2024-04-10"), dates.MustParse("2024-05-08")
	return currencyIndex("deposits", index.ImpliedYield, currency.Figures{
		Term: &currency.Term{Placed: currency.Close{Date: placed, Level: 100}, Matures: matures, DaysInYear: 360, Base: currency.Line{{Tenor: "1M", Rate: 5}}},
		Members: []currency.Member{{
			Currency: "KRW", Weight: 100, Spot: 0.000723456789,
			Deposit: &currency.Deposit{Spot: 0.00072, Forward: 0.00072, Settles: matures.AddDays(2), Implied: 5},
		}},
		Contributions: []currency.Contribution{{Currency: "KRW", FX: 0.6, Carry: 0.4}},
	})
}

func TestTablesOfCurrencyIndices(t *testing.T) {
	e := edition(sample("a"), basket(), deposits())
	weights := readCSV(rendered(t, e, reports.CSV, "weights"))
	weights[0].want(t, record{"pair": "USDJPY", "spot": "157.12346", "implied_rate": "", "flag": ""})
	weights[1].want(t, record{"pair": "KRWUSD", "spot": "0.00072345679", "base_rate": "5.0000", "flag": "no forward: spot used"})
	shown("weights", deposits())[0].want(t, record{"spot": "0.000723456789000"})
	readCSV(rendered(t, e, reports.CSV, "contributions"))[1].want(t, record{"fx": "0.6000", "carry": "0.4000", "total": "1.0000"})
	readCSV(rendered(t, e, reports.CSV, "levels"))[0].want(t, record{"level": "101.0000", "change": "1.0000"})
	readCSV(rendered(t, e, reports.CSV, "selection"))[1].want(t, record{"trade_rank": "2", "liquidity_rank": "", "weight": "", "outcome": "pegged"})
}

func TestAnEditionOfCurrenciesSaysNothingOfBonds(t *testing.T) {
	e := edition(basket(), deposits())
	e.Status, e.Period = reports.Daily, "2024-04-15"
	book := openWorkbook(t, e)
	want := []string{"Summary", "Charts", "Returns", "History", "Contributions", "Levels", "Weights", "Selection", "Notes", "Chart data"}
	if got := book.GetSheetList(); !slices.Equal(got, want) {
		t.Fatalf("sheets are %q", got)
	}
	sheetRecords(book, "Returns")[1].want(t, record{"Carry (%)": "0.4000", "FX (%)": "0.6000"})
	all := string(rendered(t, e, reports.HTML, ""))
	for _, sheet := range want {
		all += sheetText(book, sheet)
	}
	for _, word := range []string{"Paydown", "Coupon", "Duration", "Universe", "Stale prices", "Bonds", "Forecast"} {
		if strings.Contains(all, word) {
			t.Errorf("it mentions %q", word)
		}
	}
	if files := strings.Join(fileNames(e), " "); strings.Count(files, ".csv") != 5 {
		t.Errorf("its files are %s", files)
	}
}

// A number that is too long for its column shows as ###.
func TestASmallExchangeRateFitsItsColumn(t *testing.T) {
	book := openWorkbook(t, edition(deposits()))
	row := must(book.GetRows("Weights"))[4]
	const spot = "0.00072345679"
	if width := must(book.GetColWidth("Weights", must(excelize.ColumnNumberToName(slices.Index(row, spot)+1)))); width < float64(len(spot)+2) {
		t.Errorf("%s is in a column %.1f wide", spot, width)
	}
}
