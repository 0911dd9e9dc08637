package sample

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/rating"
)

// Table is the content of one input file.
type Table struct {
	Kind   string // "prices", which is written as prices.csv
	Header []string
	Rows   [][]string
}

func newTable(kind, columns string) *Table {
	return &Table{Kind: kind, Header: strings.Fields(columns)}
}

func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

func (t *Table) csv() ([]byte, error) {
	var out bytes.Buffer
	writer := csv.NewWriter(&out)
	if err := writer.Write(t.Header); err != nil {
		return nil, err
	}
	err := writer.WriteAll(t.Rows)
	return out.Bytes(), err
}

func exact(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

func rounded(n float64, places int) string { return strconv.FormatFloat(n, 'f', places, 64) }

func blankIfZero(n float64) string {
	if n == 0 {
		return ""
	}
	return exact(n)
}

func (g *generator) securitiesTable() *Table {
	t := newTable("securities", `id name issuer currency country sector1 sector2 sector3 coupon_type coupon frequency
		day_count dated_date first_coupon_date maturity ex_dividend_days`)
	for _, s := range g.securities {
		i, couponType := s.issuer, "fixed"
		if s.coupon == 0 {
			couponType = "zero"
		}
		t.add(s.id, fmt.Sprintf("%s %s%% %d", i.name, exact(s.coupon), s.maturity.Year()), i.name,
			string(i.home.currency), i.home.code, i.sector.level1, i.sector.level2, i.sector.level3,
			couponType, exact(s.coupon), strconv.Itoa(s.frequency), s.dayCount.String(),
			s.dated.String(), s.firstCoupon.String(), s.maturity.String(), blankIfZero(float64(s.exDividendDays)))
	}
	return t
}

func (g *generator) amountsTable() *Table {
	t := newTable("amounts", "id date amount held")
	for _, s := range g.securities {
		for _, a := range s.amounts {
			t.add(s.id, a.date.String(), exact(a.amount), exact(a.held))
		}
	}
	return t
}

// letterGrades is the scale from Aaa down, as S&P and Fitch write it.
var letterGrades = strings.Fields("AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC")

func (g *generator) ratingsTable() *Table {
	t := newTable("ratings", "id date moodys sp fitch")
	for _, s := range g.securities {
		add := func(day dates.Date, r rating.Rating) {
			fitch := r
			if s.issuer.split {
				fitch = max(r-1, aaa)
			}
			t.add(s.id, day.String(), r.String(), letterGrades[r-aaa], letterGrades[fitch-aaa])
		}
		add(s.announced, s.issuer.ratingOn(s.announced))
		for _, change := range s.issuer.ratings {
			if change.date > s.announced {
				add(change.date, change.rating)
			}
		}
	}
	return t
}

func (g *generator) callsTable() *Table {
	t := newTable("calls", "id call_date call_price")
	for _, s := range g.securities {
		for _, c := range s.calls {
			t.add(s.id, c.Date.String(), exact(c.Price))
		}
	}
	return t
}

func (g *generator) eventsTable() *Table {
	t := newTable("events", "id date type value")
	for _, s := range g.securities {
		for _, e := range s.events {
			t.add(s.id, e.date.String(), string(e.kind), blankIfZero(e.value))
		}
	}
	return t
}

// fxTable has spot rates against the dollar, and forwards at the gap between the deposit rates.
func (g *generator) fxTable(days []dates.Date) *Table {
	t := newTable("fx", "date pair tenor rate")
	for _, day := range days {
		for _, e := range g.economies[1:] {
			e.quote(t, day, "SPOT", e.spot(day))
			if !e.noForward {
				e.quote(t, day, "1M", e.spot(day)*(1+g.economies[0].depositRate(day)/1200)/(1+e.depositRate(day)/1200))
			}
		}
	}
	return t
}

func (g *generator) ratesTable(days []dates.Date) *Table {
	t := newTable("rates", "date currency tenor rate")
	for _, day := range days {
		for _, e := range g.economies {
			t.add(day.String(), string(e.currency), "1M", rounded(e.depositRate(day), 3))
		}
	}
	return t
}
