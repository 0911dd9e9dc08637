package reports

import (
	"slices"

	"monthend/calc/index"
)

// Comparison is one index's month-ends under the current configuration, and under an edited one.
type Comparison [2][]IndexFigures

// trialMonth is a month that both sides of a comparison have.
type trialMonth struct{ current, edited *IndexFigures }

func (c Comparison) months() (months []trialMonth) {
	for i := range c[0] {
		current := &c[0][i]
		if at := slices.IndexFunc(c[1], func(f IndexFigures) bool { return f.Date.Month() == current.Date.Month() }); at >= 0 {
			months = append(months, trialMonth{current, &c[1][at]})
		}
	}
	return months
}

// series returns the first series that both sides have, or "".
func (m trialMonth) series() index.Series {
	for _, s := range m.current.Returns {
		if _, shared := m.edited.Series(s.Series); shared {
			return s.Series
		}
	}
	return ""
}

// trialLine is a row of a comparison. Each pair is the current figure, then the edited one.
type trialLine struct {
	trialMonth
	period             string
	returned, turnover [2]float64
}

func (c Comparison) lines() (lines []trialLine) {
	whole := trialLine{period: "all"}
	for _, m := range c.months() {
		line := trialLine{trialMonth: m, period: m.current.Date.Month().String()}
		for side, f := range []*IndexFigures{m.current, m.edited} {
			s, _ := f.Series(m.series())
			line.returned[side], line.turnover[side] = s.MonthToDate.Total, f.Turnover.Percent
			whole.returned[side] += s.MonthToDate.Total * (1 + whole.returned[side]/100)
			whole.turnover[side] += f.Turnover.Percent
		}
		lines, whole.trialMonth = append(lines, line), m
	}
	if len(lines) > 1 {
		lines = append(lines, whole)
	}
	return lines
}

// ComparisonTable has a row for each month of each index, and one for all of its months.
func ComparisonTable(comparisons []Comparison) *Table {
	var lines []trialLine
	for _, c := range comparisons {
		lines = append(lines, c.lines()...)
	}
	table := Table{
		Name: "comparison", Title: "The edited configuration against the current one",
		Note:    "Over all months, returns are compounded and turnover is summed; duration and members are those of the last.",
		IfEmpty: "The indices have no month in that span.",
	}
	return tabulateList(table, lines, func(l *trialLine) []field {
		current, edited := orZero(l.current), orZero(l.edited)
		series, bonds := trialMonth{&current, &edited}.series(), current.holdsBonds() && edited.holdsBonds()
		members, _, _ := index.TurnoverBetween(current.Constituents, edited.Constituents)
		was, now := current.Statistics, edited.Statistics
		duration, hasDuration := current.projectedDuration()
		editedDuration, hasEdited := edited.projectedDuration()
		return []field{
			text("index", "Index", current.Definition.ID).key(),
			text("period", "Month", l.period).key(),
			text("series", "Series", series),
			number("return", "Current return", asPercent, l.returned[0]).when(series != "").brief(),
			number("edited_return", "Edited return", asPercent, l.returned[1]).when(series != ""),
			number("return_change", "Change", measure{"bp", 2}, 100*(l.returned[1]-l.returned[0])).when(series != "").brief(),
			number("duration", "Current duration", asYears, duration).when(hasDuration).brief(),
			number("edited_duration", "Edited duration", asYears, editedDuration).when(hasEdited),
			number("duration_change", "Change", asYears, editedDuration-duration).when(hasDuration && hasEdited).brief(),
			count("count", "Current bonds", was.Count).when(bonds).brief(),
			count("edited_count", "Edited bonds", now.Count).when(bonds),
			count("left_out", "Left out", members.DropCount).when(bonds).brief(),
			count("taken_in", "Taken in", members.AdditionCount).when(bonds).brief(),
			number("turnover", "Current turnover", asPercent, l.turnover[0]).when(bonds).brief(),
			number("edited_turnover", "Edited turnover", asPercent, l.turnover[1]).when(bonds),
			number("turnover_change", "Change", asPercent, l.turnover[1]-l.turnover[0]).when(bonds).brief(),
		}
	})
}

// ComparedMembersTable lists, for each month-end, the bonds that only one side of a comparison holds.
func ComparedMembersTable(comparisons []Comparison) *Table {
	var pairs [][2]*IndexFigures
	for _, c := range comparisons {
		for _, m := range c.months() {
			pairs = append(pairs, [2]*IndexFigures{m.current, m.edited})
		}
	}
	return membersTable(Table{Title: "Bonds that the edit leaves out or takes in"}, pairs, "left out", "taken in")
}

// TurnoverBetween compares each index's Projected Universe on two dates. With members, it lists the bonds.
func TurnoverBetween(first, second []IndexFigures, members bool) *Table {
	var pairs [][2]*IndexFigures
	for i := range first {
		at := slices.IndexFunc(second, func(f IndexFigures) bool { return f.Definition.ID == first[i].Definition.ID })
		if at >= 0 && first[i].holdsBonds() {
			pairs = append(pairs, [2]*IndexFigures{&first[i], &second[at]})
		}
	}
	table := Table{
		Name: "turnover_between", Title: "Point-to-point turnover", IfEmpty: "No index of bonds has results on both dates.",
		Note: "Drops at their value on the first date, plus additions at theirs on the second, over the index's value on the first.",
	}
	if members {
		return membersTable(table, pairs, changeKinds[0], changeKinds[1])
	}
	return tabulateList(table, pairs, func(pair *[2]*IndexFigures) []field {
		from, to := orZero(pair[0]), orZero(pair[1])
		turnover, _, _ := index.TurnoverBetween(from.Constituents, to.Constituents)
		return slices.Concat(
			[]field{text("index", "Index", to.Definition.ID).key(), date("date", "Date", to.Date).key(), date("from", "From", from.Date).brief()},
			turnoverFields(turnover, true),
			[]field{number("opening_value", "Opening value", asValue, turnover.OpeningValue), indexCurrency(&to).brief()})
	})
}

// membersTable lists the bonds in only the first of each pair's Projected Universes, then in only the second.
func membersTable(table Table, pairs [][2]*IndexFigures, onlyFirst, onlySecond string) *Table {
	type member struct {
		index.Constituent
		of     *IndexFigures
		change string
	}
	var members []member
	for _, pair := range pairs {
		_, drops, additions := index.TurnoverBetween(pair[0].Constituents, pair[1].Constituents)
		for _, c := range drops {
			members = append(members, member{c, pair[1], onlyFirst})
		}
		for _, c := range additions {
			members = append(members, member{c, pair[1], onlySecond})
		}
	}
	table.Name, table.IfEmpty = "members", "The members are the same."
	return tabulateList(table, members, func(m *member) []field {
		of := orZero(m.of)
		return []field{
			text("index", "Index", of.Definition.ID).key(), date("date", "Date", of.Date).key(), text("id", "Security", m.ID).key(),
			text("change", "Change", m.change).brief(), number("weight", "Weight", asWeight, m.ProjectedWeight).brief(),
			number("market_value", "Market value", asValue, m.MarketValue), text("rating", "Rating", m.Rating.String()).brief(),
			date("maturity", "Maturity", m.Maturity).brief(), text("name", "Name", m.Name).brief().sparse(),
		}
	})
}
