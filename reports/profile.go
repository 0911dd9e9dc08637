package reports

import (
	"cmp"
	"slices"
	"strconv"

	"monthend/calc/index"
	"monthend/reports/document"
)

const (
	largestHoldings = 10
	profiledMonths  = 12
)

// profile gathers what is known of one index: its charts, its breakdowns and its rebalance.
func (e *Edition) profile(i int) document.Section {
	f, one := &e.Indices[i], e.Indices[i:i+1]
	s := document.Section{ID: "index-" + strconv.Itoa(i+1), Title: f.Definition.Title(), Subtitle: f.Date.String()}
	if f.Definition.Name != "" {
		s.Subtitle = f.Definition.ID + ", " + s.Subtitle
	}
	if len(e.Indices) > 1 { // a lone index has these in the summary
		s.Headline, s.Charts = e.headlineTable(f), e.indexCharts(f)
	}
	if !f.holdsBonds() {
		s.Views = e.extraViews(one)
		return s
	}
	if e.has(Turnover) {
		changes := changesTable(one)
		listed := changes.Select("id", "name", "change", "reason", "currency", "amount_change", "turnover").Compact()
		listed.Note = "Changes of amount are listed, but are not turnover."
		s.Views = append(s.Views, firstRows(listed, pageListRows))
	}
	if e.has(Statistics) {
		s.Views = append(s.Views, breakdownViews(breakdownTable(one))...)
	}
	if e.has(Constituents) && f.Statistics.Count > 0 {
		s.Views = append(s.Views, largestTable(*f))
	}
	if e.has(Turnover) && f.started() {
		figures := []string{"turnover", "drop_count", "addition_count", "note"}
		s.Views = append(s.Views,
			firstRows(monthlyTurnoverTable(one).Select(append([]string{"date"}, figures...)...).Compact(), profiledMonths),
			yearlyTurnoverTable(one).Select(append([]string{"year", "months"}, figures...)...))
	}
	return s
}

func breakdownViews(t *Table) (views []*Table) {
	for _, dimension := range dimensions {
		part := t.Where("by", document.Text(dimension)).Select("group", "weight", "count", "yield", "duration", "local_return")
		if len(part.Rows) > 0 {
			part.Title, part.Note, part.Columns[0].Heading = "By "+string(dimension), "", capitalised(string(dimension))
			views = append(views, firstRows(part, pageListRows))
		}
	}
	return views
}

func largestTable(f IndexFigures) *Table {
	var members []*index.Constituent
	for i := range f.Constituents {
		if c := &f.Constituents[i]; c.Flag.InProjected() {
			members = append(members, c)
		}
	}
	slices.SortStableFunc(members, func(a, b *index.Constituent) int { return cmp.Compare(b.ProjectedWeight, a.ProjectedWeight) })
	f.Constituents = nil
	for _, c := range members[:min(len(members), largestHoldings)] {
		f.Constituents = append(f.Constituents, *c)
	}
	t := constituentsTable([]IndexFigures{f}).
		Select("id", "name", "projected_weight", "currency", "rating", "maturity", "price", "yield", "duration", "local_return").Compact()
	t.Title, t.Note = "Largest constituents", "By projected weight. The workbook and the CSV file list every one."
	return t
}
