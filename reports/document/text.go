package document

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// shortUnit is the width up to which a unit stays on one line.
const shortUnit = len("(per 100)")

// WriteText writes the brief columns, aligned for a terminal. A date that every row shares goes in the title.
func (t *Table) WriteText(w io.Writer) error {
	if err := t.Check(); err != nil {
		return err
	}
	if len(t.Rows) == 0 {
		_, err := io.WriteString(w, t.Title+"\n\n"+t.IfEmpty+"\n")
		return err
	}
	title := t.Title
	var names []string
	for i, column := range t.Columns {
		if column.Name == "date" && t.Uniform("date") {
			title += ", " + column.Display(t.Rows[0][i])
		} else if column.Brief {
			names = append(names, column.Name)
		}
	}
	brief := t.Select(names...).Compact()

	columns := make([]textColumn, len(brief.Columns))
	headingLines := 0
	for i := range columns {
		columns[i] = brief.textColumn(i)
		headingLines = max(headingLines, len(columns[i].heading))
	}
	var out strings.Builder
	writeLine := func(textOf func(textColumn) string) {
		parts := make([]string, len(columns))
		for i, column := range columns {
			parts[i] = column.pad(textOf(column))
		}
		out.WriteString(strings.TrimRight(strings.Join(parts, "  "), " ") + "\n")
	}
	out.WriteString(title + "\n\n")
	for above := headingLines; above > 0; above-- {
		writeLine(func(c textColumn) string {
			if above > len(c.heading) {
				return ""
			}
			return c.heading[len(c.heading)-above]
		})
	}
	writeLine(func(c textColumn) string { return strings.Repeat("-", c.width) })
	for r := range brief.Rows {
		writeLine(func(c textColumn) string { return c.cells[r] })
	}
	_, err := io.WriteString(w, out.String())
	return err
}

type textColumn struct {
	heading, cells []string
	width          int
	right          bool
}

func (t *Table) textColumn(i int) textColumn {
	column := t.Columns[i]
	text := textColumn{right: column.Numeric()}
	for _, row := range t.Rows {
		cell := column.Display(row[i])
		text.cells = append(text.cells, cell)
		text.width = max(text.width, Width(cell))
	}
	for word := range strings.FieldsSeq(column.Label()) {
		text.width = max(text.width, Width(word))
	}
	text.width = max(text.width, min(Width(column.Unit)+len("()"), shortUnit))
	text.heading = Wrap(column.Heading, text.width)
	if column.Unit != "" {
		text.heading = append(text.heading, Wrap("("+column.Unit+")", text.width)...)
	}
	return text
}

func (c textColumn) pad(text string) string {
	space := strings.Repeat(" ", c.width-Width(text))
	if c.right {
		return space + text
	}
	return text + space
}

// Width returns the places that text takes in a fixed-width font.
func Width(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			total += 2
		case r < unicode.MaxASCII || !unicode.Is(unicode.Mn, r):
			total++
		}
	}
	return total
}

// Wrap breaks text between words into lines of at most limit places. A longer word has a line to itself.
func Wrap(text string, limit int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && Width(lines[last])+1+Width(word) <= limit {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
