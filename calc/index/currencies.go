package index

import (
	"errors"
	"slices"

	"monthend/calc/currency"
	"monthend/calc/dates"
)

// The types of currency index.
const (
	CurrencyBasket Type = "currency-basket"
	ImpliedYield   Type = "implied-yield"
)

// CalculateCurrencies calculates a currency index. Its series see it as one asset in the index currency, whose
// coupon is the carry. In the month of its inception, which may be any business day, the task has no Base.
func (c *Calculation) CalculateCurrencies(task Task, day dates.Date, market *currency.Market) (Result, error) {
	d := task.Definition
	x := currency.Index{Rules: d.Currencies, Currency: d.Currency, Inception: d.Inception, Calendar: task.Calendar}
	calculate := x.Basket
	if d.Type == ImpliedYield {
		calculate = x.ImpliedYield
	}
	var opening *currency.Figures
	if task.Base != nil {
		opening = task.Base.Currencies
	}
	figures, stale, err := calculate(market, opening, day)
	if err != nil {
		return Result{}, asMissing(err)
	}
	if task.Base == nil && day > d.Inception {
		task.Base = d.atInception(figures.Opening.Level)
	}
	r, err := task.begin(day)
	if err != nil {
		return r, err
	}
	r.Currencies, r.Returns = figures, d.atInception(figures.Level).Returns
	k := c.desk(r.span())
	if task.Base != nil {
		exchange, carry := figures.Split()
		r.Exposures = []Exposure{{Currency: d.Currency, Weight: 100, HedgeRatio: 1, Coupon: carry, Inner: exchange}}
		r.Returns, err = k.seriesReturns(&r, task.Base)
	}
	r.Rates = k.noted
	for _, s := range stale {
		// A month-end answers for the whole month, and any other day for itself.
		used := UsedRate{Base: s.Pair.Base, Quote: s.Pair.Quote, Tenor: s.Tenor, For: s.For, Dated: s.Dated, Rate: s.Rate, Decided: s.Decided}
		if (r.MonthEnd || s.For == day) && !slices.Contains(r.Rates, used) {
			r.Rates = append(r.Rates, used)
		}
	}
	return r, errors.Join(append(k.missing, err)...)
}

// atInception returns what a currency index's first returns start from.
func (d *Definition) atInception(level float64) *Result {
	r := &Result{Definition: *d, Date: d.Inception, Settlement: d.Inception.AddDays(1)}
	for _, series := range d.Series {
		r.Returns = append(r.Returns, SeriesReturn{Series: series, Level: level})
	}
	return r
}

// Start returns the inception of an index that began within a month, for which no month-end stands; else nil.
func (r *Record) Start() *Result {
	first := &r.Result
	if len(r.History) > 0 {
		first = r.History[0]
	}
	if first.Currencies == nil || first.Opened != r.Definition.Inception || first.Opened.Month() != first.Date.Month() {
		return nil
	}
	return r.Definition.atInception(first.Currencies.Opening.Level)
}

// asMissing gives this package's type to each of an error's causes that is a missing input.
func asMissing(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var causes []error
		for _, cause := range joined.Unwrap() {
			causes = append(causes, asMissing(cause))
		}
		return errors.Join(causes...)
	}
	if _, ok := errors.AsType[*currency.MissingError](err); ok {
		return missing("%v", err)
	}
	return err
}
