package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxProblems is how many problems a refusal lists.
const maxProblems = 50

// Problem is one fault in a file.
type Problem struct {
	File   string
	Row    int    // the line of the file or the row of the sheet; 0 for the whole file
	Column string // empty for the whole row
	Cause  string
	order  int // the file's number in the load
}

func (p Problem) String() string {
	place := p.File
	if p.Row > 0 {
		place += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column != "" {
		place += ", column " + p.Column
	}
	return place + ": " + p.Cause
}

// Refusal is the error of a load whose files have faults.
type Refusal struct {
	Problems []Problem // the first ones, by file and row
	More     int       // how many others there are
}

func (r *Refusal) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "nothing was loaded, because of %s:", plural(len(r.Problems)+r.More, "problem"))
	for _, p := range r.Problems {
		text.WriteString("\n  " + p.String())
	}
	if r.More > 0 {
		fmt.Fprintf(&text, "\n  and %d more", r.More)
	}
	return text.String()
}

// add keeps the list in order and within its limit, in whatever order a database finds the problems.
func (r *Refusal) add(p Problem) {
	at, repeated := slices.BinarySearchFunc(r.Problems, p, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column), cmp.Compare(a.Cause, b.Cause))
	})
	if repeated { // a table is read once for each kind in it
		return
	}
	r.Problems = slices.Insert(r.Problems, at, p)
	if len(r.Problems) > maxProblems {
		r.Problems = r.Problems[:maxProblems]
		r.More++
	}
}

func (r *Refusal) orNil() error {
	if len(r.Problems) == 0 {
		return nil
	}
	return r
}
