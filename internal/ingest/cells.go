package ingest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
	"monthend/db"
)

// maxNameBytes bounds every cell but free text, and keeps keys well within what PostgreSQL can index.
const maxNameBytes = 200

// canonical checks a cell, and returns it in the spelling that is stored.
func canonical(column *db.Column, text string) (string, error) {
	if text == "" {
		if column.Required {
			return "", errors.New("the cell is empty, and needs a value")
		}
		return column.Default, nil
	}
	if err := checkText(text); err != nil {
		return "", err
	}
	if len(text) > maxNameBytes && (column.Key || column.Type != db.Text) {
		return "", fmt.Errorf("%s is longer than %d bytes", quote(text), maxNameBytes)
	}
	switch column.Type {
	case db.Text:
		return text, nil
	case db.Identifier, db.SecurityID:
		if strings.ContainsFunc(text, unicode.IsControl) {
			return "", fmt.Errorf("%s holds a line break, a tab or another control character", quote(text))
		}
		return text, nil
	case db.Date:
		_, err := dates.Parse(text) // which takes one spelling only
		return text, err
	case db.Number, db.NonNegative, db.Positive, db.Price:
		return boundedNumber(text, column.Type)
	case db.Count, db.Frequency:
		return wholeNumber(text)
	case db.Currency:
		return spelling(fx.ParseCurrency(text))
	case db.Pair:
		return spelling(fx.ParsePair(text))
	case db.Tenor:
		return spelling(fx.ParseTenor(text))
	case db.Rating:
		_, err := rating.Parse(text) // kept in the agency's own notation
		return text, err
	case db.DayCount:
		return spelling(bond.ParseDayCount(text))
	case db.Calendar:
		return spelling(dates.ParseCalendarName(text))
	case db.Choice:
		if i := slices.IndexFunc(column.Choices, func(choice string) bool { return strings.EqualFold(choice, text) }); i >= 0 {
			return column.Choices[i], nil
		}
		return "", fmt.Errorf("%s is not %s", quote(text), listWords(column.Choices, "or"))
	}
	return "", fmt.Errorf("this program cannot read a column of type %d", column.Type)
}

func spelling[T any](value T, err error) (string, error) { return fmt.Sprint(value), err }

// checkText refuses what is not text, which PostgreSQL could not store.
func checkText(text string) error {
	if strings.IndexByte(text, 0) >= 0 {
		return fmt.Errorf("%s holds a NUL byte: the text must be UTF-8", quote(text))
	}
	if !utf8.ValidString(text) {
		return fmt.Errorf("%s is not valid UTF-8: save the text in that encoding", quote(text))
	}
	return nil
}
