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
	asked   *keyList
}

// keyList is a list of keys, newest first. Thousands of tables are asked for the same keys, and share one.
type keyList struct {
	name   string
	rest   *keyList   // nil in the empty list
	longer []*keyList // those that have been made from this one
}

func (l *keyList) with(name string) *keyList {
	for _, made := range l.longer {
		if made.name == name {
			return made
		}
	}
	l.longer = append(l.longer, &keyList{name: name, rest: l})
	return l.longer[len(l.longer)-1]
}

func (l *keyList) has(name string) bool {
	for l.rest != nil && l.name != name {
		l = l.rest
	}
	return l.rest != nil
}

// all yields the keys, oldest first.
func (l *keyList) all() iter.Seq[string] {
	var names []string
	for ; l.rest != nil; l = l.rest {
		names = append(names, l.name)
	}
	slices.Reverse(names)
	return slices.Values(names)
}

// key returns the value under name, whether or not the file has one.
func (t *table) key(name string) value {
	return value{doc: t.doc, at: t.at.key(name), raw: t.entries[name]}
}

func (t *table) has(name string) bool { return t.entries[name] != nil }

// optional stores the key's value in target and reports true if the table has a valid one.
func optional[T any](t *table, name string, target *T, read reader[T]) bool {
	t.asked = t.asked.with(name)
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
	t := &table{value: v, entries: entries, asked: &v.doc.noKeys}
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
		if t.asked.has(name) {
			continue
		}
		// TOML gives a key to the nearest heading above it, which catches people out.
		if t.at != "" && t.doc.tables[0].asked.has(name) {
			t.key(name).fail("unknown key here; %s belongs at the top level, and a plain key there goes before the first heading", name)
			continue
		}
		t.key(name).failUnknown(name, t.asked.all(), "unknown key")
	}
}
