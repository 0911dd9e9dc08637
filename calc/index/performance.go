package index

import (
	"math"
	"time"

	"monthend/calc/dates"
)

// Record is a result with the earlier results that its period returns need.
type Record struct {
	Result
	DayBefore *Result   // the previous business day; nil if that was not run
	History   []*Result // the earlier month-ends, oldest first, from inception
}

// Performance is a series' returns over longer periods, in percent. A nil figure does not exist, because
// the index is too young or the day before was not run.
type Performance struct {
	SeriesReturn
	Daily *Components
	// Periods of whole months end at the result's date and start at a month-end. In the index's first
	// calendar year, the year to date starts at inception.
	ThreeMonth, SixMonth, TwelveMonth, YearToDate *float64
	// Annualised returns; since inception only when that is more than a year.
	ThreeYear, FiveYear, TenYear, Annualised *float64
	// Volatility (a year) and the Sharpe ratio are of the last RiskMonths whole months: 36, or at least 12.
	Volatility, Sharpe *float64
	RiskMonths         int
}

// Series returns the figures of one series, and whether the result has them.
func (r *Result) Series(series Series) (SeriesReturn, bool) {
	for _, s := range r.Returns {
		if s.Series == series {
			return s, true
		}
	}
	return SeriesReturn{}, false
}

// Performance returns the period returns of each series.
func (r *Record) Performance() []Performance {
	performance := make([]Performance, len(r.Returns))
	month := r.Date.Month()
	for i, s := range r.Returns {
		p := Performance{
			SeriesReturn: s,
			Daily:        r.daily(s),
			ThreeMonth:   r.returnSince(s, month.Add(-3)),
			SixMonth:     r.returnSince(s, month.Add(-6)),
			TwelveMonth:  r.returnSince(s, month.Add(-12)),
			YearToDate:   r.returnSince(s, max(dates.NewMonth(month.Year()-1, time.December), r.Definition.Inception.Month())),
			ThreeYear:    r.annualisedSince(s, month.Add(-36)),
			FiveYear:     r.annualisedSince(s, month.Add(-60)),
			TenYear:      r.annualisedSince(s, month.Add(-120)),
		}
		if start := r.Definition.Inception.Month(); r.yearsSince(start) > 1 {
			p.Annualised = r.annualisedSince(s, start)
		}
		if start := r.Start(); start != nil && p.Annualised != nil { // the first month is a part of one
			years := r.yearsSince(start.Date.Month()) + float64(start.Date.Month().Last().Sub(start.Date))/365
			p.Annualised = new((math.Pow(1+s.Inception.Total/100, 1/years) - 1) * 100)
		}
		r.addRisk(&p)
		performance[i] = p
	}
	return performance
}

func (r *Record) daily(s SeriesReturn) *Components {
	now := s.MonthToDate
	if r.DayBefore == nil {
		if r.Start() != nil && r.PreviousDay == r.Definition.Inception {
			return &now
		}
		return nil
	}
	if r.DayBefore.Date == r.Opened {
		return &now
	}
	earlier, ok := r.DayBefore.Series(s.Series)
	if !ok {
		return nil
	}
	before := earlier.MonthToDate
	growth := 1 + before.Total/100
	return &Components{
		Total:    (now.Total - before.Total) / growth,
		Price:    (now.Price - before.Price) / growth,
		Coupon:   (now.Coupon - before.Coupon) / growth,
		Paydown:  (now.Paydown - before.Paydown) / growth,
		Currency: (now.Currency - before.Currency) / growth,
	}
}

func (r *Record) returnSince(s SeriesReturn, month dates.Month) *float64 {
	for _, past := range r.History {
		if past.Date.Month() == month {
			if start, ok := past.Series(s.Series); ok {
				return new((s.Level/start.Level - 1) * 100)
			}
		}
	}
	return nil
}

func (r *Record) annualisedSince(s SeriesReturn, month dates.Month) *float64 {
	total := r.returnSince(s, month)
	if total == nil {
		return nil
	}
	return new((math.Pow(1+*total/100, 1/r.yearsSince(month)) - 1) * 100)
}

// yearsSince counts whole months from a month's end, and the current month by its calendar days.
func (r *Record) yearsSince(month dates.Month) float64 {
	current := r.Date.Month()
	months := float64(current.Sub(month))
	if !r.MonthEnd {
		months -= 1 - float64(r.Date.Day())/float64(current.Days())
	}
	return months / 12
}

// TurnoverYearToDate returns the sum of the calendar year's monthly turnover, this month's included.
func (r *Record) TurnoverYearToDate() float64 {
	return r.turnoverFrom(dates.NewMonth(r.Date.Year(), time.January))
}

// TurnoverTwelveMonths returns the sum of the last twelve months' turnover; nil if the index is younger.
func (r *Record) TurnoverTwelveMonths() *float64 {
	if r.Date.Month().Sub(r.Definition.Inception.Month()) < 12 {
		return nil
	}
	return new(r.turnoverFrom(r.Date.Month().Add(-11)))
}

func (r *Record) turnoverFrom(first dates.Month) float64 {
	var sum float64
	for _, past := range r.History {
		if past.Date.Month() >= first {
			sum += past.Turnover.Percent
		}
	}
	return sum + r.Turnover.Percent
}
