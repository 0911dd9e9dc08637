// Package spell reads numbers, dates and words as people and spreadsheets write them.
//
// Some text has several readings: 01/02/2024, or 1,234. A cell is then read in every Format that it fits, and
// the caller chooses by what the rest of the column shows. Nothing here guesses.
package spell

import (
	"fmt"
	"math/bits"
	"strings"
)

// Format is a set of ways to write a number or a date. The zero Format is none.
type Format uint8

// The formats.
const (
	Point Format = 1 << iota // 1,234.5
	Comma                    // 1.234,5
	DayFirst
	MonthFirst
	YearFirst

	AnyMark  = Point | Comma
	AnyOrder = DayFirst | MonthFirst | YearFirst
)

var formatNames = [...]string{"a decimal point", "a decimal comma", "the day first", "the month first", "the year first"}

func (f Format) String() string {
	var names []string
	for i, name := range formatNames {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

// ParseMark reads the name of a decimal mark.
func ParseMark(text string) (Format, error) {
	switch strings.ToLower(text) {
	case "point", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return 0, fmt.Errorf("%q is not point or comma", text)
}

// ParseOrder reads the name of an order of day, month and year.
func ParseOrder(text string) (Format, error) {
	switch strings.ToLower(text) {
	case "dmy":
		return DayFirst, nil
	case "mdy":
		return MonthFirst, nil
	case "ymd":
		return YearFirst, nil
	}
	return 0, fmt.Errorf("%q is not dmy, mdy or ymd", text)
}

// Readings are what a cell says in each format that it fits, in canonical spelling.
type Readings struct {
	Fits   Format
	values [len(formatNames)]string
}

func (r *Readings) add(formats Format, value string) {
	r.Fits |= formats
	for rest := formats; rest != 0; rest &= rest - 1 {
		r.values[bits.TrailingZeros8(uint8(rest))] = value
	}
}

// In returns what the cell says if it fits some of the formats, and says the same in all of those.
func (r *Readings) In(formats Format) (value string, ok bool) {
	for rest := formats & r.Fits; rest != 0; rest &= rest - 1 {
		next := r.values[bits.TrailingZeros8(uint8(rest))]
		if ok && next != value {
			return "", false
		}
		value, ok = next, true
	}
	return value, ok
}

// Describe lists the readings: "1.234 with a decimal comma or 1234 with a decimal point".
func (r *Readings) Describe(formats Format) string {
	var all []string
	for i, value := range r.values {
		if formats&r.Fits&(1<<i) != 0 {
			all = append(all, value+" with "+formatNames[i])
		}
	}
	return strings.Join(all, ", or ")
}
