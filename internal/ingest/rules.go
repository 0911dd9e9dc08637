package ingest

import (
	"database/sql"
	"errors"
	"fmt"
	"strconv"

	"github.com/shopspring/decimal"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// rules has, for the kinds that need one, a check of a row's cells against each other. It names the column
// at fault.
var rules = map[*db.Kind]func(fields) (column string, err error){
	db.Securities: checkTerms,
	db.Amounts:    checkAmount,
	db.Events:     checkEvent,
	db.CPI:        checkMonth,
}

// fields reads canonical cells by name. One that is empty or not stated reads as zero.
type fields struct {
	kind  *db.Kind
	cells []sql.NullString
}

func (f fields) text(column string) string {
	if place := f.kind.Position(column); place >= 0 {
		return f.cells[place].String
	}
	return ""
}

func (f fields) number(column string) decimal.Decimal {
	number, _ := decimal.NewFromString(f.text(column))
	return number
}

func (f fields) count(column string) int {
	count, _ := strconv.Atoi(f.text(column))
	return count
}

func (f fields) date(column string) dates.Date {
	date, _ := dates.Parse(f.text(column))
	return date
}

func checkTerms(f fields) (string, error) {
	terms, column, err := plainTerms(f)
	if err != nil {
		return column, err
	}
	return checkFeatures(f, terms)
}

// plainTerms adds the terms one at a time to a bond that is sound, so the one that spoils it is at fault.
func plainTerms(f fields) (terms bond.Terms, column string, err error) {
	coupon := f.number("coupon").InexactFloat64()
	if f.text("coupon_type") == index.ZeroCoupon && coupon != 0 {
		return terms, "coupon", fmt.Errorf("the coupon is %s, but the coupon_type is zero", f.text("coupon"))
	}
	dayCount, err := bond.ParseDayCount(f.text("day_count"))
	if err != nil {
		return terms, "day_count", err
	}
	terms = bond.Terms{Frequency: 1, DayCount: dayCount, Dated: f.date("dated_date")}
	for _, step := range []struct {
		column string
		add    func()
	}{
		{"maturity", func() { terms.Maturity = f.date("maturity") }},
		{"coupon", func() { terms.Coupon = coupon }},
		{"frequency", func() { terms.Frequency = f.count("frequency") }},
		{"first_coupon_date", func() { terms.FirstCoupon = f.date("first_coupon_date") }},
		{"last_coupon_date", func() { terms.LastCoupon = f.date("last_coupon_date") }},
		{"ex_dividend_days", func() { terms.ExDividendDays = f.count("ex_dividend_days") }},
	} {
		step.add()
		if err := terms.Validate(); err != nil {
			return terms, step.column, err
		}
	}
	return terms, "", nil
}

func checkAmount(f fields) (string, error) {
	if f.number("held").GreaterThan(f.number("amount")) {
		return "held", fmt.Errorf("held %s is above the amount %s", f.text("held"), f.text("amount"))
	}
	return "", nil
}

func checkEvent(f fields) (string, error) {
	switch event := f.text("type"); {
	case f.number("value").IsPositive(), f.text("withdrawn") == "yes":
	case event == "call":
		return "value", errors.New("a call needs its price, above zero")
	case event != "default":
		return "value", fmt.Errorf("a %s needs its amount, above zero", event)
	}
	return "", nil
}

func checkMonth(f fields) (string, error) {
	if date := f.date("date"); date.Day() != 1 {
		return "date", fmt.Errorf("%s is not the first day of the month that the figure is for", date)
	}
	return "", nil
}
