package production

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/db"
)

// Cause is an input row, a group of rows, an edited definition or a new program that changes published figures.
type Cause struct {
	Number int    `json:"number"` // from 1
	What   string `json:"what"`
	Values string `json:"values,omitempty"` // of a single row or definition: before and after
	Origin string `json:"origin,omitempty"` // the file, row, batch and person
	Rows   int    `json:"rows,omitempty"`   // how many input rows it stands for
	// Indices are those whose figures it changes.
	Indices []string `json:"indices"`
	// Joint is set if it changes nothing on its own, but does with other causes; its effect is then all interaction.
	Joint bool `json:"joint,omitempty"`
	// Declined is the number of an earlier proposal that had this cause and was declined.
	Declined int64 `json:"declined,omitempty"`
}

// suspect is something that differs from what published figures were made from.
type suspect struct {
	Cause
	rows        []*InputChange
	definitions []string // index ids
}

// groupings are ever coarser ways to group rows, for when there are too many to try each on its own.
var groupings = []func(*InputChange) string{
	(*InputChange).Name,
	func(c *InputChange) string { return rowName(c.Kind, undated(c)) },
	func(c *InputChange) string {
		return fmt.Sprintf("%s of batch %d", rowName(c.Kind, []string{c.kind.KeyCell(c.key, c.kind.Effective)}), c.Batch)
	},
	func(c *InputChange) string { return fmt.Sprintf("%s of batch %d", c.Kind, c.Batch) },
	func(c *InputChange) string { return c.Kind },
}

// undated returns a row's key without its dates: the security, currency pair or curve that it belongs to.
func undated(c *InputChange) (cells []string) {
	for i, column := range c.kind.KeyColumns() {
		if column.Type != db.Date {
			cells = append(cells, c.Key[i])
		}
	}
	return cells
}

// rowSuspects groups rows as finely as a limit allows.
func rowSuspects(rows []InputChange, limit int) (suspects []*suspect) {
	for _, nameOf := range groupings {
		suspects = nil
		named := map[string]*suspect{}
		for i := range rows {
			name := nameOf(&rows[i])
			if named[name] == nil {
				named[name] = &suspect{Cause: Cause{What: name}}
				suspects = append(suspects, named[name])
			}
			named[name].rows = append(named[name].rows, &rows[i])
		}
		if len(suspects) <= limit {
			break
		}
	}
	for _, s := range suspects {
		if s.Rows = len(s.rows); s.Rows == 1 {
			s.What, s.Values, s.Origin = s.rows[0].Name(), s.rows[0].Values(), s.rows[0].Origin()
		} else {
			s.Values = counted(s.Rows, "row", "rows")
		}
	}
	return suspects
}

// editedResults returns, for each index whose configured definition differs from one that it was published
// under, the first such result.
func (r *replay) editedResults() map[string]*db.Result {
	edited := map[string]*db.Result{}
	for _, was := range r.replaced {
		hash, configured := r.hashes[was.Index]
		if configured && r.editedSince(was.Index, hash, was.Definition, was.Date) && edited[was.Index] == nil && r.edited(was.Index, was.Date) {
			edited[was.Index] = was
		}
	}
	return edited
}

// definitionSuspects gives each edited definition its own place, or all of them one.
func (r *replay) definitionSuspects(edited map[string]*db.Result, limit int) (suspects []*suspect, err error) {
	ids := slices.Sorted(maps.Keys(edited))
	if len(ids) > limit {
		return []*suspect{{Cause: Cause{What: "index definitions", Values: "edited", Origin: r.Config.Path}, definitions: ids}}, nil
	}
	for _, id := range ids {
		was, err := edited[id].Figures()
		if err != nil {
			return nil, err
		}
		now, _ := r.Config.Index(id)
		values, err := describeEdit(&was.Definition, now.AsOf(was.Date.Month()))
		if err != nil {
			return nil, err
		}
		suspects = append(suspects, &suspect{Cause: Cause{What: "definition of " + id, Values: values, Origin: r.Config.Path}, definitions: []string{id}})
	}
	return suspects, nil
}

// markDeclined notes the suspects that an earlier, declined proposal already had among its causes.
func markDeclined(ctx context.Context, store db.Reader, suspects []*suspect) error {
	declined, err := declinedProposals(ctx, store)
	for _, p := range declined {
		for _, s := range suspects {
			if slices.ContainsFunc(p.Causes, func(c Cause) bool { return c.What == s.What && c.Values == s.Values && c.Origin == s.Origin }) {
				s.Declined = p.ID
			}
		}
	}
	return err
}
