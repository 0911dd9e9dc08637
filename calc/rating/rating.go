// Package rating has the credit rating scale and the rule that makes one index rating of several agencies'.
package rating

import (
	"fmt"
	"strings"
)

// Rating is a long-term credit rating. Its value is its score, from 2 (Aaa) to 23 (D) and 24 (NR), so
// a greater Rating is a worse one. The zero Rating is absent and counts as NotRated: compare Scores
// where one may be absent.
type Rating uint8

// The ratings that rules single out.
const (
	Best                  Rating = 2  // Aaa
	LowestInvestmentGrade Rating = 11 // Baa3
	Default               Rating = 23
	NotRated              Rating = 24
)

// notations holds each rating's spellings: Moody's first, then S&P's and Fitch's, then DBRS's.
var notations = [...][]string{
	Best: {"Aaa"},
	{"Aa1", "AA+", "AA(high)"}, {"Aa2", "AA"}, {"Aa3", "AA-", "AA(low)"},
	{"A1", "A+", "A(high)"}, {"A2", "A"}, {"A3", "A-", "A(low)"},
	{"Baa1", "BBB+", "BBB(high)"}, {"Baa2", "BBB"}, {"Baa3", "BBB-", "BBB(low)"},
	{"Ba1", "BB+", "BB(high)"}, {"Ba2", "BB"}, {"Ba3", "BB-", "BB(low)"},
	{"B1", "B+", "B(high)"}, {"B2", "B"}, {"B3", "B-", "B(low)"},
	{"Caa1", "CCC+", "CCC(high)"}, {"Caa2", "CCC"}, {"Caa3", "CCC-", "CCC(low)"},
	{"Ca", "CC", "CC(high)", "CC(low)"},
	{"C", "C(high)", "C(low)"},
	Default:  {"D", "SD", "RD"},
	NotRated: {"NR", "WR", "WD"},
}

// Parse reads a rating in the notation of Moody's, S&P, Fitch or DBRS, in either case.
// A withdrawn rating (WR, WD) is NotRated, and a selective or restricted default (SD, RD) is Default.
func Parse(text string) (Rating, error) {
	spelling := strings.Replace(strings.TrimSpace(text), " (", "(", 1)
	// Aa is a category of three ratings, which ignoring case would take for AA.
	if spelling != "Aa" {
		for r := Best; r <= NotRated; r++ {
			for _, notation := range notations[r] {
				if len(notation) == len(spelling) && strings.EqualFold(notation, spelling) {
					return r, nil
				}
			}
		}
	}
	return 0, fmt.Errorf("%q is not a rating: write one such as Baa1, BBB+, BBB (high), D or NR", text)
}

// isRated reports whether r is on the scale from Aaa to D.
func (r Rating) isRated() bool { return Best <= r && r <= Default }

func (r Rating) orNotRated() Rating {
	if r.isRated() {
		return r
	}
	return NotRated
}

// String returns the rating in Moody's notation.
func (r Rating) String() string { return notations[r.orNotRated()][0] }

// Category returns the rating without its notch: Aaa, Aa, A, Baa, Ba, B, Caa, Ca, C, D or NR.
func (r Rating) Category() string { return strings.TrimRight(r.String(), "123") }

// Score returns the rating's place on the scale for averaging, from 2 (Aaa) to 24 (NR).
func (r Rating) Score() float64 { return float64(r.orNotRated()) }

// MarshalText implements encoding.TextMarshaler. An absent rating is empty text.
func (r Rating) MarshalText() ([]byte, error) {
	if r == 0 {
		return []byte{}, nil
	}
	return []byte(r.String()), nil
}

// UnmarshalText implements encoding.TextUnmarshaler. Empty text is an absent rating.
func (r *Rating) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*r = 0
		return nil
	}
	*r, err = Parse(string(text))
	return err
}

// Index returns the index rating: the only rating, the worse of two, the median of three, or the worse
// of the middle two of four. It ignores absent and NotRated ones, and is NotRated when none is left.
func Index(agencies ...Rating) Rating {
	var votes [NotRated]int
	rated := 0
	for _, r := range agencies {
		if r.isRated() {
			votes[r]++
			rated++
		}
	}
	// Each of the four rules picks the best rating that more than half of the agencies give or beat.
	atOrAbove := 0
	for r := Best; r <= Default; r++ {
		if atOrAbove += votes[r]; atOrAbove > rated/2 {
			return r
		}
	}
	return NotRated
}
