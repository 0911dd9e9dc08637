package ingest

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"monthend/calc/fx"
	"monthend/internal/ingest/spell"
)

// heading is a header's cell, taken apart into a name and its units.
type heading struct {
	text  string // on one line
	whole string // folded
	name  string // folded, without the units at its end
	unit
}

// unit is what the end of a heading says of the values below it.
type unit struct {
	power   int32 // of ten: 6 for millions
	vague   bool  // an M with no currency, which is thousands to some and millions to others
	percent bool
	basis   bool // basis points
	order   spell.Format

	perHundred, thirtySeconds bool
	currency                  fx.Currency // empty if none is named, or only by a sign that several share
}

var (
	headingWords = regexp.MustCompile(`[\pL\pM\pN]+(?:['’]s)?|[%$£€¥]`)
	datePicture  = regexp.MustCompile(`(?i)\b(dd?[-/.]mm?[-/.]y+|mm?[-/.]dd?[-/.]y+|y+[-/.]?mm?[-/.]?dd?)\b`)
	pictureOrder = map[string]spell.Format{"d": spell.DayFirst, "m": spell.MonthFirst, "y": spell.YearFirst}
	powers       = map[string]int32{
		"000": 3, "000s": 3, "1000": 3, "1000s": 3, "x1000": 3, "tsd": 3, "k": 3, "thousand": 3, "thousands": 3,
		"m": 6, "mm": 6, "mn": 6, "mio": 6, "mil": 6, "mln": 6, "million": 6, "millions": 6, "bn": 9, "bln": 9, "mrd": 9, "billion": 9, "billions": 9,
	}
	plainUnits = []string{"in", "x", "years", "yrs", "units", "local", "pa"}
	signs      = map[string]fx.Currency{"£": "GBP", "€": "EUR"}
	// joinedUnit is a currency with its power: kEUR, TEUR, USDmm.
	joinedUnit      = regexp.MustCompile(`\b(?:[kT](EUR|USD|GBP|CHF)|(EUR|USD|GBP|CHF|JPY)(k|m|mm|mn|bn))\b`)
	groupedThousand = regexp.MustCompile(`(\D1)[,.'’ ](000)`)
)

func parseHeadings(cells []string) []heading {
	headings := make([]heading, len(cells))
	for i, cell := range cells {
		headings[i] = parseHeading(cell)
	}
	return headings
}

// parseHeading takes off only units that it knows, so "Price (dirty)" is never a price.
func parseHeading(cell string) heading {
	h := heading{text: strings.Join(strings.Fields(cell), " "), whole: spell.Fold(cell)}
	if picture := datePicture.FindString(cell); picture != "" {
		h.order, cell = pictureOrder[strings.ToLower(picture[:1])], strings.Replace(cell, picture, " ", 1)
	}
	words := headingWords.FindAllString(joinedUnit.ReplaceAllStringFunc(groupedThousand.ReplaceAllString(cell, "$1$2"), splitUnit), -1)
	money := false
	for ; len(words) > 0; words = words[:len(words)-1] {
		last := words[len(words)-1]
		word := spell.Fold(last)
		currency, notCurrency := fx.ParseCurrency(last)
		switch {
		case last == "%" || word == "percent" || word == "pct":
			h.percent = true
		case word == "":
			money, h.currency = true, cmp.Or(h.currency, signs[last])
		case notCurrency == nil && last == strings.ToUpper(last):
			money, h.currency = true, currency
		case word == "100" && h.power != 0: // the yen is counted in hundreds of millions
			h.power += 2
		case word == "100":
			h.perHundred = true
		case word == "per" && h.power == 0:
		case word == "32nds":
			h.thirtySeconds = true
		case word == "bp" || word == "bps":
			h.basis = true
		case powers[word] != 0 && h.power == 0:
			h.power, h.vague = powers[word], word == "m"
		case slices.Contains(plainUnits, word):
		default:
			h.name, h.vague = spell.Fold(strings.Join(words, "")), h.vague && !money
			return h
		}
	}
	return h
}

func splitUnit(joined string) string {
	groups := joinedUnit.FindStringSubmatch(joined)
	return groups[1] + groups[2] + " " + cmp.Or(groups[3], "k")
}

// is reports whether the heading is a folded name, with or without units.
func (h heading) is(name string) bool { return name != "" && (h.whole == name || h.name == name) }

// findHeading returns the places of the heading that a profile names. Those written just so beat those with units.
func findHeading(headings []heading, text string) []int {
	folded := spell.Fold(text)
	for _, matches := range []func(heading) bool{
		func(h heading) bool { return strings.EqualFold(h.text, text) },
		func(h heading) bool { return h.whole == folded && folded != "" },
		func(h heading) bool { return h.is(folded) },
	} {
		if places := placesOf(headings, matches); places != nil {
			return places
		}
	}
	return nil
}

func placesOf(headings []heading, matches func(heading) bool) []int {
	var places []int
	for i, h := range headings {
		if matches(h) {
			places = append(places, i)
		}
	}
	return places
}

// isUnitsRow reports whether a row below a header holds only units.
func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, err := spell.ReadNumber(cell)
		return parseHeading(cell).name != "" || err == nil && !strings.HasSuffix(cell, "000")
	})
}
