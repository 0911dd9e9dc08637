package config

import (
	"fmt"
	"iter"
	"slices"
)

// value is something that the file holds, with its place.
type value struct {
	doc *document
	at  keyPath
	raw any // as go-toml decodes it
}

// fail records a fault of the value, under the name of its key.
func (v value) fail(format string, args ...any) { v.failUnknown("", nil, format, args...) }

// failUnknown is fail for a word that is not among the known ones; the nearest of them is suggested.
func (v value) failUnknown(word string, known iter.Seq[string], format string, args ...any) {
	message := v.at.name() + ": " + fmt.Sprintf(format, args...)
	v.doc.faults = append(v.doc.faults, fault{at: v.at, message: message, word: word, known: known})
}

// table is a TOML table that remembers which keys it was asked for.
type table struct {
	value
	entries map[string]any
	asked   []string
}

// key returns the value under name, whether or not the file has one.
func (t *table) key(name string) value {
	return value{doc: t.doc, at: t.at.key(name), raw: t.entries[name]}
}

func (t *table) has(name string) bool { return t.entries[name] != nil }

// optional stores the key's value in target and reports true if the table has a valid one.
func optional[T any](t *table, name string, target *T, read reader[T]) bool {
	t.asked = append(t.asked, name)
	if !t.has(name) {
		return false
	}
	result, ok := read(t.key(name))
	if ok {
		*target = result
	}
	return ok
}

// required is optional for a key whose absence is a fault.
func required[T any](t *table, name string, target *T, read reader[T]) bool {
	if !t.has(name) {
		t.fail("%s is missing", name)
	}
	return optional(t, name, target, read)
}

// subtable reads a [table] or an inline { table }. Its keys must be asked for, or they count as unknown.
func subtable(v value) (*table, bool) {
	entries, ok := as[map[string]any](v, "a table")
	if !ok {
		return nil, false
	}
	const usualKeys = 32
	t := &table{value: v, entries: entries, asked: make([]string, 0, usualKeys)}
	v.doc.tables = append(v.doc.tables, t)
	return t, true
}

// blocks returns the tables headed [[name]].
func (t *table) blocks(name string) []*table {
	var all []*table
	optional(t, name, &all, func(v value) ([]*table, bool) {
		if _, single := v.raw.(map[string]any); single {
			v.fail("must be headed [[%s]], with two brackets", v.at.name())
			return nil, false
		}
		return list(subtable)(v)
	})
	return all
}

func (t *table) reportUnknownKeys() {
	for name := range t.entries {
		if slices.Contains(t.asked, name) {
			continue
		}
		// TOML gives a key to the nearest heading above it, which catches people out.
		if t.at != "" && slices.Contains(t.doc.tables[0].asked, name) {
			t.key(name).fail("unknown key here; %s belongs at the top level, and a plain key there goes before the first heading", name)
			continue
		}
		t.key(name).failUnknown(name, slices.Values(t.asked), "unknown key")
	}
}
