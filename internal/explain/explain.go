// Package explain sets out the inputs and arithmetic behind an index's figures, for people to check by hand.
package explain

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"monthend/internal/production"
)

// Section is a titled table. Its rows may have different lengths.
type Section struct {
	Title string
	Rows  [][]string
}

func (s *Section) add(cells ...string) { s.Rows = append(s.Rows, cells) }

// Of explains the index as a whole or, if security is not empty, that bond's part in it.
func Of(t *production.Trace, security string) []Section {
	if security != "" {
		return append([]Section{heading(t)}, ofBond(t, security)...)
	}
	return append([]Section{heading(t)}, ofIndex(t)...)
}

func heading(t *production.Trace) Section {
	r := t.Result
	s := Section{Title: fmt.Sprintf("%s on %s", r.Definition.Title(), r.Date)}
	if r.Currencies == nil {
		s.add("settles", r.Settlement.String())
	}
	switch {
	case r.Opened.IsZero():
		s.add("starts", "today, at inception")
	case r.Currencies != nil:
		s.add("starts from", r.Opened.String())
	default:
		s.add("starts from", fmt.Sprintf("%s, settling %s", t.Base.Date, t.Base.Settlement))
	}
	s.add("made by", fmt.Sprintf("run %d (%s, %s), from inputs up to batch %d",
		t.Run.ID, t.Run.Actor, t.Run.At.Format("2006-01-02 15:04 MST"), t.Run.Batch))
	return s
}

// Write prints sections as aligned text.
func Write(w io.Writer, sections []Section) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, s := range sections {
		if i > 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table, printable(s.Title))
		for _, row := range s.Rows {
			for _, cell := range row {
				fmt.Fprint(table, "\t", printable(cell))
			}
			fmt.Fprintln(table)
		}
	}
	return table.Flush()
}

// printable keeps a user's text from breaking the layout or steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// figure writes six decimals, enough to follow the arithmetic to the published ones.
func figure(value float64) string {
	if math.Abs(value) < 5e-7 {
		value = 0
	}
	return strconv.FormatFloat(value, 'f', 6, 64)
}

func percent(value float64) string { return figure(value) + "%" }

// rate writes an FX rate to eight significant digits.
func rate(value float64) string { return strconv.FormatFloat(value, 'g', 8, 64) }

// money writes whole units with thousands separators.
func money(value float64) string {
	digits := strconv.FormatFloat(math.Round(value), 'f', 0, 64)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
