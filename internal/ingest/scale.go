package ingest

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"monthend/db"
	"monthend/internal/ingest/spell"
)

// takeScale sets the factor that the profile gives a field, or else the one that its heading implies.
func (f *field) takeScale() error {
	h, isSum := f.heading, f.measure == money || f.measure == anyMeasure
	scale, given := f.layout.Scale[f.column.Name]
	switch {
	case given:
		f.scale = &scale
	case h.vague && isSum:
		return fmt.Errorf("the M of %s could be thousands or millions: spell it out, or give a scale in a profile", quote(h.text))
	case h.perHundred && f.measure != perHundred && f.measure != percent:
		return fmt.Errorf("%s is per 100, and the %s must be for one unit: give a scale in a profile", quote(h.text), f.column.Name)
	case h.power != 0 && isSum:
		f.scale = new(decimal.New(1, h.power))
	case h.basis && f.measure == percent:
		f.scale = new(decimal.New(1, -2))
	}
	return nil
}

var (
	ownUnit = regexp.MustCompile(`(?i)^(.*\d) ?(k|mm|mn|mio|mln|million|bn|billion|bps?)$`)
	// pointed32nds is 99.16 for 99-16, which only a heading can tell from a decimal.
	pointed32nds = regexp.MustCompile(`^(\d{1,3})[.,](\d{1,3}\+?)$`)
	// Futures markets write 110'165 or 110-165 for 16½ 32nds, where the cash market's third digit is eighths.
	apostrophe32nds = regexp.MustCompile(`^(\d{1,3})['’](\d\d[\d+]?)$`)
	unclear32nds    = regexp.MustCompile(`^\d{1,3}[-:]\d\d[4-9]$`)
)

// cutUnit takes the unit off a cell such as 1.25bn or 35bp, and returns its factor; nil if it has none that suits.
func (f *field) cutUnit(text string) (string, *decimal.Decimal) {
	if text[len(text)-1] <= '9' {
		return text, nil
	}
	groups := ownUnit.FindStringSubmatch(text)
	if groups == nil {
		return text, nil
	}
	switch power := powers[strings.ToLower(groups[2])]; {
	case power != 0 && f.measure == money:
		return groups[1], new(decimal.New(1, power))
	case power == 0 && f.measure == percent:
		return groups[1], new(decimal.New(1, -2))
	}
	return text, nil
}

// dash32nds rewrites the other ways to write a price in 32nds as 99-16.
func (f *field) dash32nds(text string) (string, error) {
	dashed, asFutures := text, f.layout.Kind == db.Futures
	if strings.ContainsAny(text, "'’") && apostrophe32nds.MatchString(text) {
		dashed, asFutures = apostrophe32nds.ReplaceAllString(text, "$1-$2"), true
	} else if f.heading.thirtySeconds && pointed32nds.MatchString(text) {
		groups := pointed32nds.FindStringSubmatch(text)
		if dashed = groups[1] + "-" + groups[2]; len(groups[2]) == 1 { // a spreadsheet shows 99.10 as 99.1
			dashed += "0"
		}
		if _, err := spell.ReadNumber(dashed); err != nil {
			return "", fmt.Errorf("%s is not in 32nds, as its heading says", quote(text))
		}
	}
	if asFutures && unclear32nds.MatchString(dashed) {
		return "", fmt.Errorf("the last digit of %s could be eighths or tenths of a 32nd: write the price as a decimal, or as in 110-16½", quote(text))
	}
	return dashed, nil
}
