package web

import (
	"context"
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"monthend/db"
	"monthend/internal/explain"
	"monthend/internal/library"
	"monthend/internal/production"
	"monthend/reports/document"
)

type workingsPage struct {
	*indexHead
	Security string
	Unknown  string // why there is nothing to say of the security
	Sections []*grid
	Inputs   []inputRow
	Bonds    string // the address of the constituents; empty if they are not published
	Whole    string // the address of the index's own workings
	Kept     map[string][]string
}

// inputRow is a loaded row, as the page sets it out.
type inputRow struct {
	production.InputRow
	Values []db.Column
	Texts  []string
}

func (v *visit) workings() (http.Handler, error) {
	return v.showPublished("workings", func(ctx context.Context, reader *library.Reader) (string, any, error) {
		h, err := v.indexHead(ctx, reader, explainTab)
		if err != nil {
			return "", nil, err
		}
		page := workingsPage{indexHead: h, Security: v.param("security"), Whole: h.address(explainTab), Kept: h.which}
		title := h.Figures.Definition.Title() + ": Workings"
		if slices.ContainsFunc(h.Tabs, func(l link) bool { return l.Address == h.address("constituents") }) {
			page.Bonds = h.address("constituents")
		}
		trace, err := reader.Trace(ctx, h.Placement, page.Security)
		if none := (*production.NoResultsError)(nil); errors.As(err, &none) && page.Security != "" {
			page.Unknown = sentence(none.Error())
			return title, page, nil
		} else if err != nil {
			return "", nil, err
		}
		bonds := map[string]bool{}
		for i := range trace.Constituents {
			bonds[trace.Constituents[i].ID] = page.Security == ""
		}
		for _, section := range explain.Of(trace, page.Security) {
			if section.Title != "Inputs" { // the page has these with links
				page.Sections = append(page.Sections, sectionGrid(section, func(text string) string {
					if bonds[text] {
						return h.address(explainTab, "security", text)
					}
					return h.partAddress(text, explainTab)
				}))
			}
		}
		for _, row := range trace.Inputs {
			page.Inputs = append(page.Inputs, inputRowOf(row))
		}
		return title, page, nil
	})
}

var (
	// commandHint is an aside that tells of a command-line flag.
	commandHint = regexp.MustCompile(` \(--[^)]*\)`)
	plainNumber = regexp.MustCompile(`^-?[0-9][0-9,]*(\.[0-9]+)?%?$`)
)

// longCell is the length beyond which even a few words wrap.
const longCell = 30

// sectionGrid sets out an explanation, whose rows may have different lengths. A column of figures aligns on the right.
func sectionGrid(section explain.Section, address func(text string) string) *grid {
	g := &grid{Name: "workings", Title: commandHint.ReplaceAllString(section.Title, ""), IfEmpty: "There are none."}
	var numeric []bool
	for _, row := range section.Rows {
		for i, text := range row {
			if i == len(numeric) {
				numeric = append(numeric, false)
			}
			numeric[i] = numeric[i] || i > 0 && plainNumber.MatchString(text)
		}
	}
	for _, row := range section.Rows {
		cells := make([]gridCell, len(numeric))
		for i, text := range row {
			cells[i] = gridCell{Text: document.Visible(text), Address: address(text)}
			switch long := strings.Count(text, " ") > 3 || len(text) > longCell; {
			case numeric[i] && long:
				cells[i].Class = "number long"
			case numeric[i]:
				cells[i].Class = "number"
			case long:
				cells[i].Class = "long"
			}
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}

func inputRowOf(row production.InputRow) inputRow {
	shown := inputRow{InputRow: row}
	for i, column := range row.Kind.Columns {
		if text := row.Cells[i].String; text != "" && column.Name != "id" {
			shown.Values, shown.Texts = append(shown.Values, column), append(shown.Texts, text)
		}
	}
	return shown
}

type batchPage struct {
	notice
	db.Batch
	Files    []db.BatchFile
	Affected production.Affected // by a load that was made just now
}

func (v *visit) batch() (http.Handler, error) {
	id, err := v.pathID()
	if err != nil {
		return nil, err
	}
	return v.showBatch(id, batchPage{})
}

func (v *visit) showBatch(id int64, page batchPage) (http.Handler, error) {
	batches, err := v.Service.Store.Batches(v.ctx, id-1, id)
	if err != nil {
		return nil, err
	}
	if len(batches) == 0 {
		return nil, db.ErrNotFound
	}
	files, err := v.Service.Store.BatchFiles(v.ctx, id)
	if err != nil {
		return nil, err
	}
	page.Batch, page.Files = batches[0], slices.DeleteFunc(files, func(f db.BatchFile) bool { return f.Batch != id })
	return v.show(http.StatusOK, "Batch "+strconv.FormatInt(id, 10), "batch", page)
}
