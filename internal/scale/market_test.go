//go:build unix

// Package scale has the benchmarks at a large provider's size. docs/performance.md has their commands and figures.
package scale

import (
	"bufio"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
)

// market describes a generated workspace. The same one always gives the same files.
type market struct {
	bonds, indices int
	months         int  // that have returns; the last is lastMonth
	dailyRates     bool // FX rates for every weekday, not only for month-ends
}

var lastMonth = dates.NewMonth(2025, time.April)

type currency struct {
	code, dayCount string
	perDollar      float64
	frequency      int
	countries      []string
}

// currencies are drawn from this list, in which the larger markets appear more than once.
var currencies = func() []currency {
	usd := currency{"USD", "30/360", 1, 2, []string{"US", "US", "US", "MX", "GB", "CA"}}
	eur := currency{"EUR", "ACT/ACT", 0.9, 1, []string{"DE", "FR", "IT", "ES", "NL", "BE", "AT", "FI"}}
	return []currency{
		usd, usd, usd, usd, eur, eur, eur,
		{"GBP", "ACT/ACT", 0.8, 2, []string{"GB"}}, {"JPY", "ACT/365F", 150, 2, []string{"JP"}},
		{"CAD", "ACT/365F", 1.35, 2, []string{"CA"}}, {"AUD", "ACT/ACT", 1.5, 2, []string{"AU"}},
		{"CHF", "30E/360", 0.9, 1, []string{"CH"}}, {"SEK", "30E/360", 10.5, 1, []string{"SE"}},
	}
}()

var (
	sectors = []string{"Treasury", "Agencies", "Local Authorities", "Industrial", "Utility", "Financial Institutions", "Covered"}
	grades  = []string{"Aaa", "Aa1", "Aa2", "Aa3", "A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1"}
)

// monthEnd is the global calendar's: the last weekday.
func monthEnd(month dates.Month) dates.Date {
	day := month.Last()
	for day.IsWeekend() {
		day--
	}
	return day
}

func (m market) first() dates.Month { return lastMonth.Add(-m.months) }

// writeFile makes a file from what fill prints.
func writeFile(tb testing.TB, path string, fill func(w *bufio.Writer)) string {
	file, err := os.Create(path)
	check(tb, err)
	w := bufio.NewWriter(file)
	fill(w)
	check(tb, w.Flush())
	check(tb, file.Close())
	return path
}

func check(tb testing.TB, err error) {
	if tb.Helper(); err != nil {
		tb.Fatal(err)
	}
}

// bond is one of the market's, which follows from its number alone.
type bond struct {
	currency
	id, country, sector, grade string
	coupon, spread, amount     float64
	issued, dated, maturity    dates.Date
}

func (m market) bond(n int) bond {
	random := rand.New(rand.NewPCG(10, uint64(n)))
	b := bond{currency: currencies[random.IntN(len(currencies))], id: fmt.Sprintf("XS%010d", n)}
	b.country, b.sector = b.countries[random.IntN(len(b.countries))], sectors[random.IntN(len(sectors))]
	b.grade, b.coupon, b.spread = grades[random.IntN(len(grades))], float64(2+random.IntN(50))/8, random.Float64()*2
	b.amount = math.Round(250+random.ExpFloat64()*700) * 1e6 * b.perDollar
	b.maturity = lastMonth.Last().AddDays(300 + int(min(random.ExpFloat64()*9, 40)*365))
	b.dated = b.maturity.AddMonths(-12 * (b.maturity.Year() - m.first().Year() + 1 + random.IntN(7)))
	if b.issued = b.dated; random.IntN(100) == 0 { // one in a hundred is new in the last month
		b.issued = lastMonth.First().AddDays(random.IntN(20))
	}
	return b
}

// price discounts the bond's coupons at a yield that wanders with the day.
func (b bond) price(day dates.Date) float64 {
	yield := (2.5 + b.spread + 0.4*math.Sin(float64(day)/70+b.perDollar)) / 100
	discount := math.Pow(1+yield, -float64(b.maturity.Sub(day))/365.25)
	return b.coupon/yield*(1-discount) + 100*discount
}

// write makes the workspace in a new folder, and returns that.
func (m market) write(tb testing.TB) string {
	dir := tb.TempDir()
	data := filepath.Join(dir, "data")
	check(tb, os.MkdirAll(data, 0o755))
	eachBond := func(name, header string, row func(w *bufio.Writer, n int, b bond)) {
		writeFile(tb, filepath.Join(data, name), func(w *bufio.Writer) {
			fmt.Fprintln(w, header)
			for n := range m.bonds {
				row(w, n, m.bond(n))
			}
		})
	}
	eachBond("securities.csv", "id,name,issuer,currency,country,sector2,coupon,frequency,day_count,dated_date,maturity", func(w *bufio.Writer, n int, b bond) {
		fmt.Fprintf(w, "%s,Issuer %d %g%% %d,Issuer %[2]d,%[5]s,%s,%s,%g,%d,%s,%s,%s\n",
			b.id, n/8, b.coupon, b.maturity.Year(), b.code, b.country, b.sector, b.coupon, b.frequency, b.dayCount, b.dated, b.maturity)
	})
	eachBond("amounts.csv", "id,date,amount", func(w *bufio.Writer, _ int, b bond) { fmt.Fprintf(w, "%s,%s,%.0f\n", b.id, b.issued, b.amount) })
	eachBond("ratings.csv", "id,date,moodys", func(w *bufio.Writer, n int, b bond) {
		if fmt.Fprintf(w, "%s,%s,%s\n", b.id, b.dated, b.grade); n%200 == 0 {
			fmt.Fprintf(w, "%s,%s,Ba2\n", b.id, lastMonth.First().AddDays(9))
		}
	})
	var days []dates.Date
	for month := m.first(); month <= lastMonth; month++ {
		days = append(days, monthEnd(month))
	}
	m.writePrices(tb, filepath.Join(data, "prices.csv"), days)
	if m.dailyRates {
		day := days[0]
		for days = nil; day <= monthEnd(lastMonth); day++ {
			if !day.IsWeekend() {
				days = append(days, day)
			}
		}
	}
	writeRates(tb, filepath.Join(data, "fx.csv"), days)
	writeFile(tb, filepath.Join(dir, "monthend.toml"), m.printIndices)
	return dir
}

func (m market) writePrices(tb testing.TB, path string, days []dates.Date) {
	bonds := make([]bond, m.bonds)
	for n := range bonds {
		bonds[n] = m.bond(n)
	}
	writeFile(tb, path, func(w *bufio.Writer) {
		fmt.Fprintln(w, "id,date,price")
		for _, day := range days {
			text := day.String()
			for _, b := range bonds {
				if day >= b.issued {
					fmt.Fprintf(w, "%s,%s,%.4f\n", b.id, text, b.price(day))
				}
			}
		}
	})
}

func writeRates(tb testing.TB, path string, days []dates.Date) {
	writeFile(tb, path, func(w *bufio.Writer) {
		fmt.Fprintln(w, "date,pair,tenor,rate")
		for _, day := range days {
			for i, c := range currencies {
				if c.code != "USD" && c.code != currencies[i-1].code {
					spot := c.perDollar * (1 + 0.03*math.Sin(float64(day)/50+float64(i)))
					fmt.Fprintf(w, "%s,USD%s,SPOT,%.6f\n%[1]s,USD%[2]s,1M,%.6[4]f\n", day, c.code, spot, spot*0.9985)
				}
			}
		}
	})
}

// printIndices writes the broad index, and a block of its own for each sub-index.
func (m market) printIndices(w *bufio.Writer) {
	fmt.Fprintf(w, "[[index]]\nid = \"broad\"\ncurrency = \"USD\"\ninception = %s\nseries = [\"USD\", \"USD-hedged\"]\n", monthEnd(m.first()))
	fmt.Fprintln(w, "[index.rules]\nworst_rating = \"Baa3\"\nmin_years = 1\nmin_amount = { USD = 300e6, EUR = 300e6, GBP = 200e6, JPY = 35e9 }")
	random := rand.New(rand.NewPCG(10, 1<<40))
	quoted := func(choices map[string]bool) string {
		var names []string
		for _, name := range slices.Sorted(maps.Keys(choices)) {
			names = append(names, `"`+name+`"`)
		}
		return "[" + strings.Join(names, ", ") + "]"
	}
	for n := range m.indices {
		codes, countries, chosen := map[string]bool{}, map[string]bool{}, map[string]bool{}
		for range 1 + random.IntN(3) {
			c := currencies[random.IntN(len(currencies))]
			codes[c.code], countries[c.countries[random.IntN(len(c.countries))]], chosen[sectors[random.IntN(len(sectors))]] = true, true, true
		}
		fmt.Fprintf(w, "\n[[index]]\nid = \"sub-%05d\"\nparent = \"broad\"\n[index.rules]\n", n)
		for _, rule := range []string{"currency = " + quoted(codes), "country = " + quoted(countries), "sector2 = " + quoted(chosen)} {
			if random.IntN(4) > 0 {
				fmt.Fprintln(w, rule)
			}
		}
		best, shortest := random.IntN(8), []int{1, 1, 3, 5, 7, 10}[random.IntN(6)]
		fmt.Fprintf(w, "best_rating = %q\nworst_rating = %q\nmin_years = %d\n", grades[best], grades[min(9, best+2+random.IntN(8))], shortest)
		if random.IntN(3) > 0 {
			fmt.Fprintf(w, "max_years = %d\n", shortest+2+random.IntN(15))
		}
	}
	fmt.Fprintln(w, "\n[[publication]]\nid = \"levels\"\nreports = [\"returns\", \"duration\", \"hedges\"]\nformats = [\"csv\"]")
	fmt.Fprintln(w, "\n[[publication]]\nid = \"members\"\nindices = [\"broad\"]\nreports = [\"constituents\"]\nformats = [\"xlsx\"]")
}
