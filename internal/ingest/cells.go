package ingest

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
	"monthend/db"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// maxNameBytes bounds every cell but free text, and keeps keys well within what PostgreSQL can index.
const maxNameBytes = 200

// canonicalWord checks a cell that is neither a number nor a date, and returns it in the spelling that is stored.
func canonicalWord(column *db.Column, text string) (string, error) {
	if column.Type == db.Text {
		return spell.Text(text), nil
	}
	text = width.Fold.String(text)
	switch column.Type {
	case db.Currency:
		return spelling(fx.ParseCurrency(text))
	case db.Pair:
		return spelling(fx.ParsePair(spell.Pair(text)))
	case db.Tenor:
		return spelling(fx.ParseTenor(spell.Tenor(text)))
	case db.Rating: // kept in the agency's own notation
		bare := spell.Rating(text)
		if _, err := rating.Parse(bare); err == nil {
			return bare, nil
		}
		_, err := rating.Parse(text)
		return text, err
	case db.DayCount:
		return spelling(bond.ParseDayCount(spell.DayCount(text)))
	case db.Calendar:
		return spelling(dates.ParseCalendarName(text))
	case db.Choice:
		folded := spell.Fold(text)
		word := choiceWords[folded]
		if i := slices.IndexFunc(column.Choices, func(choice string) bool { return spell.Fold(choice) == folded || choice == word }); i >= 0 {
			return column.Choices[i], nil
		}
		return "", fmt.Errorf("%s is not %s", quote(text), listWords(column.Choices, "or"))
	}
	return "", fmt.Errorf("this program cannot read a column of type %d", column.Type)
}

// choiceWords has other words, folded, for some choices.
var choiceWords = map[string]string{
	"fixedrate": "fixed", "zerocoupon": "zero", "floatingrate": "floating", "frn": "floating", "called": "call", "defaulted": "default",
	"floater": "floating", "float": "floating", "step": "step-up", "stepcpn": "step-up", "stepcoupon": "step-up", "pik": "pay-in-kind",
	"paymentinkind": "pay-in-kind", "fixedtofloating": "fixed-to-float", "indexlinked": "inflation-linked", "linker": "inflation-linked",
	"ask": "offer", "linear": "daily", "prepaymentpremium": "premium", "regulations": "reg-s", "rule144a": "144a",
	"seniorunsecured": "senior", "srunsecured": "senior", "sub": "subordinated",
	"true": "yes", "y": "yes", "false": "no", "n": "no",
}

// scientific is how a spreadsheet shows a long number.
var scientific = regexp.MustCompile(`^\d([.,]\d+)?[Ee]\+\d+$`)

// codeLengths has the length of each kind of identifier that can be all digits, by its folded heading.
var codeLengths = map[string]int{"cusip": 9, "cusipnumber": 9, "cusip9": 9, "idcusip": 9, "sedol": 7}

// canonicalID refuses an identifier that a spreadsheet has spoiled.
func canonicalID(text string, held sheet.Type, h heading) (string, error) {
	const exactDigits = 15
	const cure = "export it again with the column formatted as text"
	switch {
	case strings.IndexByte(text, '+') > 0 && scientific.MatchString(text),
		held == sheet.Date, held.IsNumber() && (len(text) > exactDigits || !isDigits(text)):
		return "", fmt.Errorf("%s is an identifier that a spreadsheet took for a number or a date, and its characters are lost: %s", quote(text), cure)
	case isDigits(text) && len(text) < codeLengths[h.name]:
		return "", fmt.Errorf("%s is too short for a %s, so a spreadsheet has dropped its leading zeros: %s", quote(text), strings.ToUpper(h.name), cure)
	case !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }):
		return text, nil
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", fmt.Errorf("%s holds a line break, a tab or another control character", quote(text))
	}
	return spell.Text(text), nil
}

func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// bounded checks a plain number against its column's type.
func bounded(number, text string, bounds db.ColumnType) (string, error) {
	switch bounds {
	case db.NonNegative:
		if number[0] == '-' {
			return "", fmt.Errorf("%s is negative", text)
		}
	case db.Positive, db.Price:
		if number[0] == '-' || spell.IsZero(number) {
			return "", fmt.Errorf("%s is not above zero", text)
		}
	case db.Count, db.Frequency: // 7.0 is how programs write a column of counts that has gaps
		whole, fraction, _ := strings.Cut(number, ".")
		if whole[0] == '-' || !spell.IsZero(fraction) || len(whole) > 9 {
			return "", fmt.Errorf("%s is not a whole number from 0 to 999999999", quote(text))
		}
		return whole, nil
	}
	return number, nil
}

var (
	errEmpty = errors.New("the cell is empty, and needs a value")
	// errNoValue is for a mark such as N/A where a value is needed.
	errNoValue = errors.New("the cell is marked as having no value, and needs one")
)

func spelling[T any](value T, err error) (string, error) { return fmt.Sprint(value), err }

// checkText refuses what is not text, which PostgreSQL could not store.
func checkText(text string) error {
	if strings.IndexByte(text, 0) >= 0 {
		return fmt.Errorf("%s holds a NUL byte, which is not text", quote(text))
	}
	if !utf8.ValidString(text) {
		return fmt.Errorf("%s is not valid UTF-8: save the text in that encoding", quote(text))
	}
	return nil
}
