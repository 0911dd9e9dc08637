package index

import "monthend/calc/dates"

// CurrencyRules define a currency basket or an implied-yield index.
type CurrencyRules struct{}

// CurrencyFigures are a currency index's weights and rates.
type CurrencyFigures struct{}

func (r *CurrencyRules) asOf(dates.Month) *CurrencyRules { return r }

func (d *Definition) currencyCalendar(calendars *dates.Calendars) (*dates.Calendar, error) {
	return calendars.Get(d.Calendars...)
}
