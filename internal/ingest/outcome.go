package ingest

import (
	"fmt"
	"io"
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

// FileOutcome is what one file's rows did.
type FileOutcome struct {
	Path string
	Kind string
	db.Counts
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

// Print writes a table of the counts, and a line that says what was stored. It leaves out the warnings.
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
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s  %-*s  %*s  %*s  %*s\n",
			widths[0], row[0], widths[1], row[1], widths[2], row[2], widths[3], row[3], widths[4], row[4])
	}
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
