// Package veil takes the names of other indices out of what a subscriber or a recipient gets of their own.
//
// Choosing their indices is not enough: one may have a parent or parts, and a restatement's reason is free text.
package veil

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/calc/index"
	"monthend/internal/config"
	"monthend/reports"
)

// Withheld stands in for text that names a hidden index.
const Withheld = "Withheld, as it names an index that you do not receive."

// Veil hides all but some indices. A nil Veil hides nothing. It is safe for concurrent use.
type Veil struct {
	visible map[string]bool
	hidden  map[string]bool // by id in lower case; false for a visible one
	names   []string        // of the hidden ones, in lower case
}

// New returns the veil of someone who may see the indices with some ids.
func New(configured []index.Definition, ids []string) *Veil {
	v := &Veil{visible: make(map[string]bool, len(ids)), hidden: make(map[string]bool, len(configured))}
	for _, id := range ids {
		v.visible[id] = true
	}
	for i := range configured {
		d := &configured[i]
		if v.hidden[strings.ToLower(d.ID)] = !v.visible[d.ID]; !v.visible[d.ID] && d.Name != "" {
			v.names = append(v.names, strings.ToLower(d.Name))
		}
	}
	return v
}

var (
	idLike = regexp.MustCompile(`[a-z0-9]([a-z0-9._-]*[a-z0-9])?`)
	piece  = regexp.MustCompile(`[a-z0-9]+`)
)

// reveals reports whether text has a hidden index's name or id, even within a longer word such as a file's name.
func (v *Veil) reveals(text string) bool {
	if v == nil || text == "" {
		return false
	}
	lower := strings.ToLower(text)
	return slices.ContainsFunc(idLike.FindAllString(lower, -1), v.holdsID) ||
		slices.ContainsFunc(v.names, func(name string) bool { return strings.Contains(lower, name) })
}

func (v *Veil) holdsID(word string) bool {
	if hidden, isID := v.hidden[word]; isID {
		return hidden
	}
	pieces := piece.FindAllStringIndex(word, -1)
	for i, first := range pieces {
		for _, last := range pieces[i:] {
			if v.hidden[word[first[0]:last[1]]] {
				return true
			}
		}
	}
	return false
}

// Text returns free text, such as a restatement's reason, unless it names a hidden index.
func (v *Veil) Text(text string) string {
	if v.reveals(text) {
		return Withheld
	}
	return text
}

// Title returns a publication's title, or the default one if that names a hidden index.
func (v *Veil) Title(title string) string {
	if v.reveals(title) {
		return config.DefaultTitle
	}
	return title
}

// Change returns a changed figure, or nil if its row is that of a hidden index, as a composite's part is.
// The table of mirrors has its parts' returns without their names, so its changes are left out too.
func (v *Veil) Change(c *reports.Change) *reports.Change {
	if v == nil || c == nil || c.Table != reports.Mirrors && !slices.ContainsFunc(strings.Fields(c.Row), v.hides) {
		return c
	}
	return nil
}

// hides is exact, so that a series such as USD is not taken for an index called usd.
func (v *Veil) hides(id string) bool { return v.hidden[id] }

// Figures removes the hidden parents and parts of some indices.
func (v *Veil) Figures(figures []reports.IndexFigures) {
	if v == nil {
		return
	}
	for i := range figures {
		figures[i].KeepParts(func(id string) bool { return v.visible[id] })
		if d := &figures[i].Definition; !v.visible[d.Parent] {
			d.Parent = ""
		}
	}
}

// Edition clears an edition that has only visible indices of all that it says of others.
func (v *Veil) Edition(e *reports.Edition) {
	if v == nil {
		return
	}
	e.Title = v.Title(e.Title)
	v.Figures(e.Indices)
	passed := map[string]string{} // a reason is repeated for each index
	text := func(text string) string {
		if _, seen := passed[text]; !seen {
			passed[text] = v.Text(text)
		}
		return passed[text]
	}
	for i := range e.Restatements {
		past := &e.Restatements[i]
		past.Reason, past.Verdict, past.Largest = text(past.Reason), text(past.Verdict), v.Change(past.Largest)
	}
	for i := range e.Inputs {
		if v.reveals(e.Inputs[i].Name) {
			e.Inputs[i].Name = fmt.Sprintf("file %d (name withheld)", i+1)
		}
	}
	if n := e.Notice; n != nil {
		v.Figures(n.Previous)
		n.Reason = text(n.Reason)
		for i, cause := range n.Causes {
			n.Causes[i] = reports.NoticeCause{What: text(cause.What), Values: text(cause.Values)}
		}
	}
}
