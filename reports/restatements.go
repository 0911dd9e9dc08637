package reports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/reports/document"
)

var asBasisPoints = measure{"bp", 2}

// Restatement is what one decided proposal meant for one index.
type Restatement struct {
	Number      int64
	Index       string
	First, Last dates.Date // of the figures that it changed, or would have
	Figures     int
	Largest     *Change // nil if no change can be put in basis points
	Approved    bool
	DecidedAt   time.Time
	Reason      string // for the proposal
	Verdict     string // the reason for the decision
}

// RestatementsTable returns the history of restatements, with those that were declined.
func RestatementsTable(history []Restatement) *Table {
	table := Table{
		Name: string(Restatements), Title: "Restatements",
		Note:    "Errors found after publication. One that was declined stays in the published figures, and reverses in a later month's return.",
		IfEmpty: "No restatement has been approved or declined.",
	}
	return tabulateList(table, history, func(r *Restatement) []field {
		largest, decision, figure := orZero(r.Largest), "declined", ""
		if r.Approved {
			decision = "approved"
		}
		if r.Largest != nil {
			figure = strings.TrimSpace(largest.Row + " " + largest.Table + " " + largest.Column)
		}
		return []field{
			text("index", "Index", r.Index).key(),
			date("date", "From", r.First).key(),
			count("restatement", "Number", int(r.Number)).key(),
			date("last_date", "To", r.Last).brief(),
			text("decision", "Decision", decision).brief(),
			date("decided", "Decided on", dates.Of(r.DecidedAt.UTC())).brief(),
			count("figures", "Figures", r.Figures),
			optional("largest_bp", "Size", asBasisPoints, largest.BasisPoints).brief(),
			text("largest_figure", "Measured on", figure),
			date("largest_date", "Of", largest.Date),
			text("reason", "Reason", r.Reason).brief(),
			text("decision_reason", "Reason for the decision", r.Verdict).sparse(),
		}
	})
}

// listsRestatements reports whether the edition has that report. It is left out while it would be empty.
func (e *Edition) listsRestatements() bool {
	return e.has(Restatements) && (len(e.Restatements) > 0 || len(e.Reports) == 1)
}

func (e *Edition) restatementsSection() document.Section {
	t := RestatementsTable(e.Restatements)
	newestFirst := t.Select("restatement", "index", "date", "last_date", "decision", "decided", "largest_bp", "reason", "decision_reason").Compact()
	slices.SortStableFunc(newestFirst.Rows, func(a, b []document.Cell) int { return cmp.Compare(b[0].Float(), a[0].Float()) })
	return document.Section{
		ID: t.Name, Title: t.Title, Sheets: []document.Sheet{{Name: t.Title, Table: t}},
		Views: []*Table{firstRows(titled("", newestFirst), pageListRows)},
	}
}

// ChangesTable has a row for each change. Numbers keep the decimals that they are published with.
func ChangesTable(changes []Change) *Table {
	table := Table{
		Name: "changed_figures", Title: "Changed figures", IfEmpty: "No figure of this period changes.",
		Note: "Basis points are the difference of a percentage, or the relative difference of a level, price or value, before rounding.",
	}
	return tabulateList(table, changes, func(c *Change) []field {
		return []field{
			text("index", "Index", c.Index).key(),
			date("date", "Date", c.Date).key(),
			text("table", "Table", c.Table).key(),
			text("row", "Row", c.Row).key().sparse(),
			text("column", "Column", c.Column).key().unlisted(),
			text("figure", "Figure", c.Label).brief(),
			publishedNumber("old", "Old", c.Old).when(c.Numeric).brief().sparse(),
			publishedNumber("new", "New", c.New).when(c.Numeric).brief().sparse(),
			optional("bp", "Change", asBasisPoints, c.BasisPoints).brief().sparse(),
			optional("difference", "Difference", asRate, c.Difference).sparse(),
			text("old_text", "Old text", c.Old).when(!c.Numeric).brief().sparse(),
			text("new_text", "New text", c.New).when(!c.Numeric).brief().sparse(),
		}
	})
}

// unlisted leaves a key out of a terminal's table.
func (f field) unlisted() field { f.Brief = false; return f }

// publishedNumber is empty unless the text is a number.
func publishedNumber(name, heading, published string) field {
	value, err := strconv.ParseFloat(published, 64)
	_, decimals, _ := strings.Cut(published, ".")
	f := number(name, heading, asLevel, 0)
	f.cell = document.Fixed(value, len(decimals))
	return f.when(err == nil)
}

// Foremost returns at most so many changes, in their order. It prefers total returns and levels, then an index's
// other figures, then those of its bonds, and within each the largest. Returns and levels alone will do if there are any.
func Foremost(changes []Change, limit int) []Change {
	if len(changes) <= limit {
		return changes
	}
	const headline, ofIndex, ofBonds = 0, 1, 2
	var ranked [ofBonds + 1][]int
	for i := range changes {
		rank := ofIndex
		if c := &changes[i]; c.Table == string(Returns) && (c.Column == "total" || c.Column == "level") {
			rank = headline
		} else if NeedsConstituents(c.Table) {
			rank = ofBonds
		}
		ranked[rank] = append(ranked[rank], i)
	}
	var kept []int
	for rank, positions := range ranked {
		size := func(i int) float64 { return math.Abs(orZero(changes[i].BasisPoints)) }
		slices.SortStableFunc(positions, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
		if kept = append(kept, positions[:min(len(positions), limit-len(kept))]...); rank == headline && len(kept) > 0 {
			break
		}
	}
	slices.Sort(kept)
	foremost := make([]Change, len(kept))
	for n, i := range kept {
		foremost[n] = changes[i]
	}
	return foremost
}
