package reports

import (
	"cmp"
	"slices"
	"strconv"

	"monthend/calc/dates"
	"monthend/calc/index"
)

func turnoverTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Turnover),
		Title:   "Turnover",
		Note:    "Drops at their opening value plus additions at today's, over the index's opening value. Changes of amount are not turnover.",
		IfEmpty: "There is no turnover.",
	}
	return tabulateBondIndices(table, figures, func(f *IndexFigures) []field {
		started := f.started()
		return slices.Concat(turnoverFields(f.Turnover, started), []field{
			number("opening_value", "Opening value", asValue, f.Turnover.OpeningValue).when(started),
			number("year_to_date", "Year to date", asPercent, f.TurnoverYearToDate()).when(started).brief(),
			optional("twelve_month", "12 months", asPercent, f.TurnoverTwelveMonths()).sparse(),
			f.forecastDate(),
		}, f.forecast(turnoverFields(orZero(f.Forecast).Turnover, started), "turnover"), []field{indexCurrency(f).brief(), indexName(f)})
	})
}

func turnoverFields(t index.Turnover, started bool) []field {
	return []field{
		number("drops", "Drops", asValue, t.Drops).when(started).brief(),
		number("additions", "Additions", asValue, t.Additions).when(started).brief(),
		number("turnover", "Turnover", asPercent, t.Percent).when(t.OpeningValue != 0).brief(),
		count("drop_count", "Bonds dropped", t.DropCount).when(started).brief(),
		count("addition_count", "Bonds added", t.AdditionCount).when(started).brief(),
	}
}

// months returns the results that have turnover, newest first.
func (f *IndexFigures) months() []*index.Result {
	months := slices.DeleteFunc(f.timeline(), func(r *index.Result) bool { return r.Opened.IsZero() || !f.holdsBonds() })
	slices.Reverse(months)
	return months
}

func monthlyTurnoverTable(figures []IndexFigures) *Table {
	type month struct {
		index.Turnover
		of       *IndexFigures
		day      dates.Date
		complete bool
	}
	var months []month
	for i := range figures {
		for _, past := range figures[i].months() {
			months = append(months, month{past.Turnover, &figures[i], past.Date, past.MonthEnd})
		}
	}
	table := Table{Name: "turnover_by_month", Title: "Turnover by month", Note: "Each month since inception, newest first.", IfEmpty: "No month has passed since inception."}
	return tabulateList(table, months, func(m *month) []field {
		of := orZero(m.of)
		return slices.Concat(
			[]field{text("index", "Index", of.Definition.ID).key(), date("date", "Date", m.day).key()},
			turnoverFields(m.Turnover, true),
			[]field{
				number("opening_value", "Opening value", asValue, m.OpeningValue),
				indexCurrency(&of),
				text("note", "Note", "month to date").when(!m.complete).sparse(),
			})
	})
}

func yearlyTurnoverTable(figures []IndexFigures) *Table {
	type year struct {
		index.Turnover
		number, months int
	}
	years := func(f *IndexFigures) (all []year) {
		for _, past := range f.months() {
			if len(all) == 0 || all[len(all)-1].number != past.Date.Year() {
				all = append(all, year{number: past.Date.Year()})
			}
			sum := &all[len(all)-1]
			sum.months++
			sum.Drops += past.Turnover.Drops
			sum.Additions += past.Turnover.Additions
			sum.Percent += past.Turnover.Percent
			sum.OpeningValue += past.Turnover.OpeningValue
			sum.DropCount += past.Turnover.DropCount
			sum.AdditionCount += past.Turnover.AdditionCount
		}
		return all
	}
	table := Table{Name: "turnover_by_year", Title: "Turnover by year", Note: "The sum of each calendar year's months, this month included.", IfEmpty: "No month has passed since inception."}
	return tabulate(table, figures, years, func(f *IndexFigures, y *year) []field {
		return slices.Concat(
			[]field{text("year", "Year", strconv.Itoa(y.number)).key(), count("months", "Months", y.months)},
			turnoverFields(y.Turnover, true), []field{indexCurrency(f)})
	})
}

// The kinds of change, in the order they are listed.
var changeKinds = []string{"drop", "addition", "amount"}

// changeOf returns how the rebalance changes a bond's place in the index; "" if it does not.
func changeOf(c *index.Constituent) string {
	switch {
	case c.Flag == index.Leaving:
		return changeKinds[0]
	case c.Flag == index.Joining:
		return changeKinds[1]
	case c.Flag == index.InBoth && c.OpeningAmount != c.IndexAmount:
		return changeKinds[2]
	}
	return ""
}

func changeReason(c *index.Constituent) string {
	switch {
	case c.Reason != "" || c.Flag != index.InBoth:
		return c.Reason
	case c.Scale != 0 && c.Return.Principal == 0:
		return "reweighted"
	case c.IndexAmount > c.OpeningAmount:
		return "amount increased"
	case c.Return.Principal > 0:
		return "paydown"
	}
	return "amount reduced"
}

// changes returns the drops, the additions and the changes of amount. A first membership is not a change.
func (f *IndexFigures) changes() (changed []index.Constituent) {
	if !f.started() {
		return nil
	}
	for i := range f.Constituents {
		if changeOf(&f.Constituents[i]) != "" {
			changed = append(changed, f.Constituents[i])
		}
	}
	slices.SortStableFunc(changed, func(a, b index.Constituent) int {
		return cmp.Compare(slices.Index(changeKinds, changeOf(&a)), slices.Index(changeKinds, changeOf(&b)))
	})
	return changed
}

func changesTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    changesName,
		Title:   "Drops, additions and changes of amount",
		Note:    "A drop has its opening value, an addition today's. Changes of amount are listed, but are not turnover.",
		IfEmpty: "No bond leaves, joins or changes its amount.",
	}
	return tabulate(table, figures, (*IndexFigures).changes, func(f *IndexFigures, c *index.Constituent) []field {
		value, turnsOver := c.MarketValue, c.Flag != index.InBoth
		if c.Flag == index.Leaving {
			value = c.OpeningValue
		}
		return []field{
			text("id", "Security", c.ID).key(),
			text("name", "Name", c.Name).sparse(),
			text("change", "Change", changeOf(c)).brief(),
			number("value", "Value", asValue, value).when(turnsOver),
			number("turnover", "Turnover", asPercent, 100*value/f.Turnover.OpeningValue).when(turnsOver && f.Turnover.OpeningValue != 0).brief(),
			text("currency", "Currency", c.Currency).brief(),
			number("opening_amount", "Opening amount", asAmount, c.OpeningAmount).when(c.Flag.InReturns()),
			number("index_amount", "Projected amount", asAmount, c.IndexAmount).when(c.Flag.InProjected()),
			number("amount_change", "Change of amount", asAmount, c.IndexAmount-c.OpeningAmount).brief(),
			text("reason", "Reason", changeReason(c)).brief(),
			text("rating", "Rating", c.Rating.String()),
			date("maturity", "Maturity", c.Maturity),
			indexCurrency(f),
		}
	})
}
