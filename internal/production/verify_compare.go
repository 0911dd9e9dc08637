package production

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// tolerance is relative, and absolute for figures below 1. Another processor may fuse multiplications,
// which moves a result's last few bits.
const tolerance = 1e-9

func agree(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) || math.IsNaN(a) {
		return a == b || math.IsNaN(a) && math.IsNaN(b)
	}
	return math.Abs(a-b) <= tolerance*max(1, math.Abs(a), math.Abs(b))
}

// comparison finds the first difference between recorded and recalculated values. It walks every exported
// field, so a new figure is compared without being named here.
type comparison struct {
	// otherProgram says that another release made the record. A field that it left at zero throughout
	// is then taken to be one that it did not have.
	otherProgram bool
	filled       map[structField]bool
	blanks       map[structField]string // the first difference in each field that was recorded as zero
	blankOrder   []structField
	difference   string

	subject string
	path    []step
}

type structField struct {
	owner    reflect.Type
	position int
}

// A step leads into a field of a struct, or to an item of a list or map.
type step struct {
	field structField
	item  reflect.Value // a list's item, or a map's key
	place int           // in a list, from 1
}

func newComparison(otherProgram bool) *comparison {
	return &comparison{otherProgram: otherProgram, filled: map[structField]bool{}, blanks: map[structField]string{}}
}

// compare adds two structs to a comparison, apart from the named fields.
func compare[T any](c *comparison, subject string, recorded, recalculated *T, except ...string) {
	c.subject = subject
	c.fields(reflect.ValueOf(recorded).Elem(), reflect.ValueOf(recalculated).Elem(), except)
}

// first returns the first difference, or nothing.
func (c *comparison) first() []string {
	for _, field := range c.blankOrder {
		if c.filled[field] {
			c.note(c.blanks[field])
		}
	}
	if c.difference == "" {
		return nil
	}
	return []string{c.difference}
}

func (c *comparison) note(difference string) {
	if c.difference == "" {
		c.difference = difference
	}
}

func (c *comparison) fields(was, now reflect.Value, except []string) {
	for i := 0; i < was.NumField() && c.difference == ""; i++ {
		field, value := structField{was.Type(), i}, was.Field(i)
		if !value.CanInterface() || len(except) > 0 && slices.Contains(except, was.Type().Field(i).Name) {
			continue
		}
		c.into(step{field: field}, value, now.Field(i))
		switch {
		case !c.otherProgram:
		case !value.IsZero():
			c.filled[field] = true
		case c.difference != "":
			if c.blanks[field] == "" {
				c.blanks[field], c.blankOrder = c.difference, append(c.blankOrder, field)
			}
			c.difference = ""
		}
	}
}

func (c *comparison) into(s step, was, now reflect.Value) {
	c.path = append(c.path, s)
	c.values(was, now)
	c.path = c.path[:len(c.path)-1]
}

func (c *comparison) values(was, now reflect.Value) {
	if !was.IsValid() || !now.IsValid() || was.Type() != now.Type() {
		if was.IsValid() || now.IsValid() {
			c.differ(spell(was), spell(now))
		}
		return
	}
	switch was.Kind() {
	case reflect.Pointer, reflect.Interface:
		c.values(was.Elem(), now.Elem())
	case reflect.Struct:
		c.fields(was, now, nil)
	case reflect.Slice, reflect.Array:
		if was.Len() != now.Len() {
			c.differ(fmt.Sprint("a list of ", was.Len()), fmt.Sprint("a list of ", now.Len()))
		}
		for i := 0; i < was.Len() && c.difference == ""; i++ {
			c.into(step{item: was.Index(i), place: i + 1}, was.Index(i), now.Index(i))
		}
	case reflect.Map:
		keys := append(was.MapKeys(), now.MapKeys()...)
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(spell(a), spell(b)) })
		for _, key := range keys {
			c.into(step{item: key}, was.MapIndex(key), now.MapIndex(key))
		}
	case reflect.Float32, reflect.Float64:
		if !agree(was.Float(), now.Float()) {
			c.differ(spell(was), spell(now))
		}
	default:
		if !was.Equal(now) {
			c.differ(spell(was), spell(now))
		}
	}
}

func (c *comparison) differ(was, now string) {
	var words []string
	for _, s := range c.path {
		if word := s.String(); word != "" {
			words = append(words, word)
		}
	}
	c.note(fmt.Sprintf("%s: %s is recorded as %s, and recalculates as %s", c.subject, strings.Join(words, " "), was, now))
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)

// String names a field in plain words, and an item by its first field where that is text: its series or currency.
func (s step) String() string {
	switch {
	case s.field.owner != nil:
		field := s.field.owner.Field(s.field.position)
		if field.Anonymous {
			return ""
		}
		return strings.ToLower(wordStart.ReplaceAllString(field.Name, "$1$3 $2$4"))
	case s.place == 0:
		return "(" + spell(s.item) + ")"
	case s.item.Kind() == reflect.Struct && s.item.NumField() > 0 && s.item.Field(0).Kind() == reflect.String:
		return "(" + s.item.Field(0).String() + ")"
	}
	return fmt.Sprintf("(%d)", s.place)
}

func spell(v reflect.Value) string {
	switch {
	case !v.IsValid():
		return "absent"
	case v.Kind() == reflect.Struct:
		return "present"
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, 64)
	}
	if text := fmt.Sprint(v.Interface()); text != "" {
		return text
	}
	return "empty"
}
