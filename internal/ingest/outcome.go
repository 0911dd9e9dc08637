package ingest

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"monthend/db"
)

// Outcome is what a load did, or what a dry run would do.
type Outcome struct {
	Batch    int64 // 0 if nothing changed, or for a dry run
	DryRun   bool
	Files    []FileOutcome
	Warnings []string
}

// FileOutcome is what one table's rows of one kind did. A file with several has an outcome for each.
type FileOutcome struct {
	Path string
	Kind string
	db.Counts
	Format      string // how the file is written, in words
	Profile     string // empty for none
	Columns     []ColumnReading
	Skipped     []Skipped
	Corrections []Correction // the first few, in a dry run
}

// ColumnReading is how the cells under a heading were read.
type ColumnReading struct {
	Heading string // empty for a constant
	Column  string // empty if the cells were not loaded
	How     string
}

// Skipped is the rows that were left out for one reason.
type Skipped struct {
	Reason   string
	Rows     int64
	FirstRow int
}

// Correction is a stored value that a row replaces.
type Correction struct {
	Row         int
	Key, Column string
	Was, Now    string
}

// Total returns the counts of all the files.
func (o Outcome) Total() db.Counts {
	var total db.Counts
	for _, file := range o.Files {
		total = total.Plus(file.Counts)
	}
	return total
}

func (o Outcome) changes() bool {
	total := o.Total()
	return total.Added+total.Corrected > 0
}

// Print writes a table of the counts, the rows that were skipped, and a line that says what was stored. For a dry
// run it first shows how each file was read. It leaves out the warnings.
func (o Outcome) Print(w io.Writer) error {
	files := o.Files
	if len(files) > 1 {
		files = append(files[:len(files):len(files)], FileOutcome{Path: "total", Counts: o.Total()})
	}
	rows := [][5]string{{"file", "kind", "added", "corrected", "unchanged"}}
	count := func(n int64) string { return strconv.FormatInt(n, 10) }
	for _, f := range files {
		rows = append(rows, [5]string{f.Path, f.Kind, count(f.Added), count(f.Corrected), count(f.Unchanged)})
	}
	var widths [5]int
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for i := 0; o.DryRun && i < len(o.Files); i++ {
		o.Files[i].printReading(&text)
	}
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s  %-*s  %*s  %*s  %*s\n",
			widths[0], row[0], widths[1], row[1], widths[2], row[2], widths[3], row[3], widths[4], row[4])
	}
	o.printSkipped(&text)
	switch {
	case o.DryRun:
		text.WriteString("Dry run: nothing was stored.\n")
	case o.Batch == 0:
		text.WriteString("Nothing changed.\n")
	default:
		fmt.Fprintf(&text, "Stored as batch %d.\n", o.Batch)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// printSkipped does not repeat what a file's other kinds have skipped too.
func (o Outcome) printSkipped(text *strings.Builder) {
	shown := map[string][]Skipped{}
	for _, f := range o.Files {
		heading := fmt.Sprintf("Skipped in %s, as %s:\n", f.Path, f.Kind)
		for _, s := range f.Skipped {
			if !slices.Contains(shown[f.Path], s) {
				fmt.Fprintf(text, "%s  %6d  %s (first in row %d)\n", heading, s.Rows, s.Reason, s.FirstRow)
				heading, shown[f.Path] = "", append(shown[f.Path], s)
			}
		}
	}
}

func (f FileOutcome) printReading(text *strings.Builder) {
	fmt.Fprintf(text, "%s as %s: %s", f.Path, f.Kind, f.Format)
	if f.Profile != "" {
		fmt.Fprintf(text, ", profile %s", f.Profile)
	}
	text.WriteString("\n")
	var headings, columns int
	for _, c := range f.Columns {
		headings, columns = max(headings, utf8.RuneCountInString(c.Heading)), max(columns, len(c.Column))
	}
	for _, c := range f.Columns {
		fmt.Fprintf(text, "  %-*s  %-*s  %s\n", headings, c.Heading, columns, c.Column, c.How)
	}
	for _, c := range f.Corrections {
		fmt.Fprintf(text, "  Row %d corrects the %s of %s from %s to %s.\n", c.Row, c.Column, c.Key, quote(c.Was), quote(c.Now))
	}
	text.WriteString("\n")
}
