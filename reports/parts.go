package reports

import (
	"slices"

	"monthend/calc/index"
)

func partsTable(figures []IndexFigures) *Table {
	type part struct {
		index.Part
		series index.Series
		month  index.Components
	}
	parts := func(f *IndexFigures) (all []part) {
		for n, s := range f.Returns {
			for _, p := range f.Parts {
				if f.Definition.Type != index.Composite {
					break
				}
				if all = append(all, part{Part: p, series: s.Series}); n < len(p.Returns) {
					all[len(all)-1].month = p.Returns[n]
				}
			}
		}
		return all
	}
	table := Table{
		Name: "parts", Title: "Parts of composites",
		Note: "Each part's weight on the previous month-end times its return in the same series.", IfEmpty: "No index is a composite.",
	}
	return tabulate(table, figures, parts, func(f *IndexFigures, p *part) []field {
		return []field{
			text("series", "Series", p.series).key(),
			text("part", "Part", p.Index).key(),
			number("weight", "Weight", asPercent, p.Weight).when(f.started()).brief(),
			number("total", "Month to date", asPercent, p.month.Total).when(f.started()).brief(),
			number("contribution", "Contribution", asPercent, p.Weight/100*p.month.Total).when(f.started()).brief(),
			number("next_weight", "Next weight", asPercent, p.Next).brief(),
			date("part_date", "Part as of", p.Date),
		}
	})
}

// extraViews returns, for the page, those of an index's extra tables that have rows.
func (e *Edition) extraViews(one []IndexFigures) (views []*Table) {
	for _, kind := range extraKinds {
		if t := kind.build(one); e.has(kind.report) && len(t.Rows) > 0 {
			views = append(views, briefView(t, "index"))
		}
	}
	return views
}

// briefView is a table's leading columns under its own title, less the date and any that are named.
func briefView(t *Table, without ...string) *Table {
	var names []string
	for _, column := range t.Columns {
		if column.Brief && column.Name != "date" && !slices.Contains(without, column.Name) {
			names = append(names, column.Name)
		}
	}
	return titled(t.Title, view(t, t.Note, names...))
}

// KeepParts removes from the figures every index that they are built on and that a reader may not see.
func (f *IndexFigures) KeepParts(visible func(id string) bool) {
	if f.Futures != nil {
		for i, p := range f.Parts {
			if matched := i == 0 && !f.hidesMatched; !visible(p.Index) {
				f.hidesMatched, f.hidesMirror = f.hidesMatched || matched, f.hidesMirror || !matched
			}
		}
	}
	f.Parts = slices.DeleteFunc(slices.Clone(f.Parts), func(p index.Part) bool { return !visible(p.Index) })
	f.Definition.Parts = slices.DeleteFunc(slices.Clone(f.Definition.Parts), func(p index.PartDefinition) bool { return !visible(p.Definition.ID) })
}
