package delivery

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"sync"

	"monthend/reports"
	"monthend/reports/document"
	"monthend/templates"
)

// textWidth is the width at which the plain-text part wraps its sentences.
const textWidth = 76

// A letter is the words and figures of a message. It is stored with its parcel, as JSON.
type letter struct {
	Subject    string   `json:"subject"`
	Title      string   `json:"title"`
	Subtitle   string   `json:"subtitle,omitempty"`
	Notices    []string `json:"notices,omitempty"` // what a reader must know before any figure
	Paragraphs []string `json:"paragraphs,omitempty"`
	Figures    *grid    `json:"figures,omitempty"`

	Stem       string `json:"stem,omitempty"` // of the names of the manifest and the zip file
	PortalPath string `json:"portal_path,omitempty"`
	// What the parcel discloses.
	Indices []string         `json:"indices,omitempty"`
	Reports []reports.Report `json:"reports,omitempty"`
}

// A grid is a table as it is displayed. Its first column names the row.
type grid struct {
	Columns []gridColumn `json:"columns"`
	Rows    [][]string   `json:"rows"`
}

type gridColumn struct {
	Heading string `json:"heading"`
	Unit    string `json:"unit,omitempty"`
	Numeric bool   `json:"numeric,omitempty"`
}

// gridOf returns nil for a table that has no figures.
func gridOf(t *reports.Table) *grid {
	if !slices.ContainsFunc(t.Columns, document.Column.Numeric) {
		return nil
	}
	g := &grid{}
	for _, column := range t.Columns {
		g.Columns = append(g.Columns, gridColumn{column.Heading, column.Unit, column.Numeric()})
	}
	for _, row := range t.Rows {
		cells := make([]string, len(row))
		for i, column := range t.Columns {
			cells[i] = column.Display(row[i])
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}

// text writes each row as a list, which still reads well in a narrow window or a proportional font.
func (g *grid) text() (blocks []string) {
	labels, figures := 0, 0
	for i, column := range g.Columns[1:] {
		labels = max(labels, document.Width(column.Heading))
		for _, row := range g.Rows {
			figures = max(figures, document.Width(row[i+1]))
		}
	}
	for _, row := range g.Rows {
		block := row[0]
		for i, column := range g.Columns[1:] {
			if cell := row[i+1]; cell != "" {
				block += strings.TrimRight(fmt.Sprintf("\n  %-*s  %*s %s", labels, column.Heading, figures, cell, column.Unit), " ")
			}
		}
		blocks = append(blocks, block)
	}
	return blocks
}

func (l letter) text(with enclosure) string {
	wrap := func(text string) string { return strings.Join(document.Wrap(text, textWidth), "\n") }
	blocks := []string{strings.TrimSpace(singleLine(l.Title) + "\n" + l.Subtitle)}
	for _, notice := range l.Notices {
		blocks = append(blocks, wrap(notice))
	}
	blocks = append(blocks, l.Paragraphs...)
	if with.Note != "" {
		blocks = append(blocks, strings.TrimSpace(wrap(with.Note)+"\n"+with.Link))
	}
	if l.Figures != nil {
		blocks = append(blocks, l.Figures.text()...)
	}
	if len(with.Files) > 0 {
		list := "Attached:"
		for _, f := range with.Files {
			list += fmt.Sprintf("\n  %s (%s)", f.Name, sizeInWords(len(f.Content)))
		}
		blocks = append(blocks, list)
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

var mailTemplate = sync.OnceValues(func() (*template.Template, error) {
	return template.New("mail.html").Funcs(template.FuncMap{
		"size":     func(content []byte) string { return sizeInWords(len(content)) },
		"negative": func(cell string) bool { return strings.HasPrefix(cell, "-") },
		"oneLine":  singleLine,
		"lines":    func(text string) []string { return strings.Split(text, "\n") },
	}).ParseFS(templates.Files, "mail.html")
})

func (l letter) html(with enclosure) (string, error) {
	page, err := mailTemplate()
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = page.Execute(&out, struct {
		Letter letter
		With   enclosure
	}{l, with})
	return out.String(), err
}
