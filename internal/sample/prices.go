package sample

import (
	"fmt"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// recovery is about what a defaulted bond trades at, per 100.
const recovery = 42

// pricingDays returns the weekdays of the last month, after those of each earlier month from the first
// market's month-end on.
func (g *generator) pricingDays() ([]dates.Date, error) {
	var days []dates.Date
	for month := g.First.Add(-1); month <= g.Last; month++ {
		from := month.Last()
		for _, e := range g.economies {
			calendar, err := g.calendars.Get(e.currency.Calendar())
			if err != nil {
				return nil, err
			}
			end, err := calendar.MonthEnd(month)
			if err != nil {
				return nil, err
			}
			from = min(from, end)
		}
		if month == g.Last {
			from = month.First()
		}
		for day := from; day <= month.Last(); day++ {
			if !day.IsWeekend() {
				days = append(days, day)
			}
		}
	}
	return days, nil
}

func (g *generator) pricesTable(days []dates.Date) (*Table, error) {
	t := newTable("prices", "id date price")
	for _, s := range g.securities {
		if err := g.addPrices(t, s, days); err != nil {
			return nil, fmt.Errorf("price %s: %w", s.id, err)
		}
	}
	return t, nil
}

// addPrices prices a bond on those of the days when it is outstanding and its market is open.
func (g *generator) addPrices(t *Table, s *security, days []dates.Date) error {
	calendar, err := g.calendars.Get(s.issuer.home.currency.Calendar())
	if err != nil {
		return err
	}
	b, err := bond.New(bond.Terms{
		Coupon: s.coupon, Frequency: s.frequency, DayCount: s.dayCount, Dated: s.dated, FirstCoupon: s.firstCoupon,
		Maturity: s.maturity, ExDividendDays: s.exDividendDays, Calls: s.calls,
	}, calendar)
	if err != nil {
		return err
	}
	for _, day := range days {
		open, err := calendar.IsOpen(day)
		if err != nil {
			return err
		}
		settle := day.AddDays(1)
		if !open || day < s.announced || settle >= s.maturity || s.had(called, settle) {
			continue
		}
		var price float64
		if s.had(defaulted, day) {
			price = recovery * (1 + 0.1*s.issuer.spread.on(day))
		} else if price, err = b.CleanPrice(settle, g.yield(s.issuer, day, yearsBetween(day, s.maturity))); err != nil {
			return err
		}
		t.add(s.id, day.String(), rounded(price, 4))
	}
	return nil
}
