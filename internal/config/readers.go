package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"monthend/calc/dates"
)

// reader converts a value. When it reports false, it has recorded why.
type reader[T any] func(value) (T, bool)

// as checks a value's TOML type.
func as[T any](v value, want string) (T, bool) {
	result, ok := v.raw.(T)
	if !ok {
		v.fail("must be %s, not %s", want, v.kind())
	}
	return result, ok
}

func (v value) kind() string {
	switch v.raw.(type) {
	case string:
		return "text"
	case int64, float64:
		return "a number"
	case bool:
		return "true or false"
	case []any:
		return "a list"
	case map[string]any:
		return "a table"
	case toml.LocalDate:
		return "a date"
	case toml.LocalTime:
		return "a time"
	}
	return "a date with a time"
}

func boolean(v value) (bool, bool) { return as[bool](v, "true or false") }

func text(v value) (string, bool) {
	s, ok := as[string](v, "text in quotes")
	if ok && strings.TrimSpace(s) == "" {
		v.fail("must not be blank")
		return "", false
	}
	return s, ok
}

// parsed reads text through one of the Parse functions.
func parsed[T any](parse func(string) (T, error)) reader[T] {
	return func(v value) (result T, ok bool) {
		s, ok := text(v)
		if !ok {
			return result, false
		}
		result, err := parse(s)
		if err != nil {
			v.fail("%v", err)
		}
		return result, err == nil
	}
}

func oneOf[T ~string](choices ...T) reader[T] {
	return parsed(func(s string) (T, error) {
		if slices.Contains(choices, T(s)) {
			return T(s), nil
		}
		names := make([]string, len(choices))
		for i, choice := range choices {
			names[i] = string(choice)
		}
		return "", fmt.Errorf("%q is not one of %s", s, strings.Join(names, ", "))
	})
}

// date reads a TOML date, or the same in quotes.
func date(v value) (dates.Date, bool) {
	if _, quoted := v.raw.(string); quoted {
		return parsed(dates.Parse)(v)
	}
	d, ok := as[toml.LocalDate](v, "a date such as 2023-12-29")
	if ok && d.Year < 1 {
		v.fail("there is no year 0")
		return 0, false
	}
	return dates.New(d.Year, time.Month(d.Month), d.Day), ok
}

// number reads a finite number that is valid; want says which are.
func number(want string, valid func(float64) bool) reader[float64] {
	return func(v value) (float64, bool) {
		if whole, ok := v.raw.(int64); ok {
			v.raw = float64(whole)
		}
		n, ok := as[float64](v, "a number")
		if ok && (math.IsNaN(n) || math.IsInf(n, 0) || !valid(n)) {
			v.fail("must be %s, not %v", want, n)
			return 0, false
		}
		return n, ok
	}
}

var (
	positive    = number("above zero", func(n float64) bool { return n > 0 })
	nonNegative = number("zero or more", func(n float64) bool { return n >= 0 })
	percentage  = number("a percentage from 0 to 100", func(n float64) bool { return n >= 0 && n <= 100 })
)

// list reads a list of one or more different items.
func list[T comparable](item reader[T]) reader[[]T] {
	return func(v value) ([]T, bool) {
		raws, ok := as[[]any](v, "a list in [brackets]")
		if ok && len(raws) == 0 {
			v.fail("the list is empty; fill it, or leave the key out")
			return nil, false
		}
		items, seen := make([]T, 0, len(raws)), make(map[T]bool, len(raws))
		for i, raw := range raws {
			element := value{doc: v.doc, at: v.at.item(i), raw: raw}
			switch result, valid := item(element); {
			case !valid:
			case seen[result]:
				element.fail("%q is listed twice", fmt.Sprint(raw))
			default:
				items, seen[result] = append(items, result), true
			}
		}
		return items, ok && len(items) == len(raws)
	}
}

// oneOrList reads a list, or one item without the brackets.
func oneOrList[T comparable](item reader[T]) reader[[]T] {
	return func(v value) ([]T, bool) {
		if _, several := v.raw.([]any); several {
			return list(item)(v)
		}
		result, ok := item(v)
		return []T{result}, ok
	}
}

// mapOf reads a table whose keys are the user's, such as { USD = 300e6 }.
func mapOf[K comparable, V any](key reader[K], item reader[V]) reader[map[K]V] {
	return func(v value) (map[K]V, bool) {
		entries, ok := as[map[string]any](v, "a table of the form { KEY = value }")
		result := make(map[K]V, len(entries))
		for _, name := range slices.Sorted(maps.Keys(entries)) {
			at := v.at.key(name)
			k, keyOK := key(value{doc: v.doc, at: at, raw: name})
			element := value{doc: v.doc, at: at, raw: entries[name]}
			amount, itemOK := item(element)
			if _, twice := result[k]; twice && keyOK {
				element.fail("%v is given twice", k)
			} else if keyOK && itemOK {
				result[k] = amount
			}
		}
		return result, ok && len(result) == len(entries)
	}
}
