package reports

import (
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
)

func returnsTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Returns),
		Title:   "Returns",
		Note:    "Price, coupon, paydown and currency are month to date, and sum to the total. A period is empty until the index is old enough, but its first year to date runs from inception.",
		IfEmpty: "There are no returns.",
	}
	return tabulate(table, figures, (*IndexFigures).Performance, func(f *IndexFigures, p *index.Performance) []field {
		month, day, since := p.MonthToDate, orZero(p.Daily), p.Inception
		started, daily := f.started(), p.Daily != nil
		settled := started && f.MonthEnd && p.Series.HedgedShare() > 0 // a hedge that has run its month
		return []field{
			text("series", "Series", p.Series).key(),
			number("level", "Level", asLevel, p.Level).brief(),
			number("total", "Month to date", asPercent, month.Total).when(started).brief(),
			number("price", "Price", asPercent, month.Price).when(started).brief(),
			number("coupon", "Coupon", asPercent, month.Coupon).when(started).brief(),
			number("paydown", "Paydown", asPercent, month.Paydown).when(started).brief(),
			number("currency", "Currency", asPercent, month.Currency).when(started).brief(),
			number("daily", "Daily", asPercent, day.Total).when(daily).brief().sparse(),
			optional("three_month", "3 months", asPercent, p.ThreeMonth).sparse(),
			optional("six_month", "6 months", asPercent, p.SixMonth).sparse(),
			optional("year_to_date", "Year to date", asPercent, p.YearToDate).brief().sparse(),
			optional("twelve_month", "12 months", asPercent, p.TwelveMonth).sparse(),
			optional("three_year", "3 years", asYearly, p.ThreeYear).sparse(),
			optional("five_year", "5 years", asYearly, p.FiveYear).sparse(),
			optional("ten_year", "10 years", asYearly, p.TenYear).sparse(),
			optional("inception_annualised", "Since inception", asYearly, p.Annualised).sparse(),
			number("inception_total", "Since inception", asPercent, since.Total).when(started),
			number("inception_price", "Price since inception", asPercent, since.Price).when(started),
			number("inception_coupon", "Coupon since inception", asPercent, since.Coupon).when(started),
			number("inception_coupon_reinvested", "Coupon reinvested since inception", asPercent, since.CouponReinvested()).when(started),
			number("inception_other", "Other since inception", asPercent, since.Other).when(started),
			number("daily_price", "Daily price", asPercent, day.Price).when(daily).sparse(),
			number("daily_coupon", "Daily coupon", asPercent, day.Coupon).when(daily).sparse(),
			number("daily_paydown", "Daily paydown", asPercent, day.Paydown).when(daily).sparse(),
			number("daily_currency", "Daily currency", asPercent, day.Currency).when(daily).sparse(),
			number("currency_expected", "Expected currency", asPercent, p.Expected).when(settled).sparse(),
			number("currency_residual", "Residual currency", asPercent, month.Currency-p.Expected).when(settled).sparse(),
			number("clean_price_level", "Clean price level", asLevel, p.CleanLevel).when(p.CleanLevel != 0).brief().sparse(),
			number("gross_price_level", "Gross price level", asLevel, p.GrossLevel).when(p.GrossLevel != 0).brief().sparse(),
			optional("volatility", "Volatility", asYearly, p.Volatility).sparse(),
			optional("sharpe", "Sharpe ratio", asScore, p.Sharpe).sparse(),
			count("risk_months", "Months measured", p.RiskMonths).when(p.RiskMonths > 0).sparse(),
			date("inception", "Inception", f.Definition.Inception),
			indexName(f),
		}
	})
}

// timeline returns the inception, the month-ends since, and then the day itself.
func (f *IndexFigures) timeline() []*index.Result {
	if start := f.Start(); start != nil {
		return slices.Concat([]*index.Result{start}, f.History, []*index.Result{&f.Result})
	}
	return append(slices.Clip(f.History), &f.Result)
}

func historyTable(figures []IndexFigures) *Table {
	type point struct {
		index.SeriesReturn
		id      string
		day     dates.Date
		started bool
	}
	var points []point
	for i := range figures {
		f := &figures[i]
		timeline := f.timeline()
		for _, current := range f.Returns {
			for _, past := range slices.Backward(timeline) {
				if s, ok := past.Series(current.Series); ok {
					points = append(points, point{s, f.Definition.ID, past.Date, !past.Opened.IsZero()})
				}
			}
		}
	}
	table := Table{Name: "history", Title: "Level history", Note: "Each month-end since inception, newest first.", IfEmpty: "There are no levels."}
	return tabulateList(table, points, func(p *point) []field {
		return []field{
			text("index", "Index", p.id).key(),
			date("date", "Date", p.day).key(),
			text("series", "Series", p.Series).key(),
			number("level", "Level", asLevel, p.Level),
			number("total", "Month to date", asPercent, p.MonthToDate.Total).when(p.started),
			number("price", "Price", asPercent, p.MonthToDate.Price).when(p.started),
			number("coupon", "Coupon", asPercent, p.MonthToDate.Coupon).when(p.started),
			number("paydown", "Paydown", asPercent, p.MonthToDate.Paydown).when(p.started),
			number("currency", "Currency", asPercent, p.MonthToDate.Currency).when(p.started),
		}
	})
}
