package ingest

import (
	"fmt"
	"strconv"
	"strings"

	"monthend/db"
)

// maxDigits, on each side of the point, is far beyond any real figure, and far within a float64's range.
const maxDigits = 40

// plainNumber returns a decimal with no plus sign, exponent or leading zeros, and with every digit after the
// point, trailing zeros too. It never passes through a float.
func plainNumber(text string) (string, error) {
	unsigned, negative := strings.CutPrefix(text, "-")
	if !negative {
		unsigned = strings.TrimPrefix(text, "+")
	}
	mantissa, exponent, err := cutExponent(unsigned)
	whole, fraction, pointed := strings.Cut(mantissa, ".")
	if err != nil || !allDigits(whole) || !allDigits(fraction) || len(whole)+len(fraction) == 0 {
		return "", fmt.Errorf("%s is not a number such as 1234.5", quote(text))
	}
	if exponent != 0 {
		padding := strings.Repeat("0", max(exponent, -exponent))
		digits, point := padding+whole+fraction+padding, len(padding)+len(whole)+exponent
		whole, fraction = digits[:point], digits[point:max(point, len(digits)-len(padding))]
	}
	whole = strings.TrimLeft(whole, "0")
	if len(whole) > maxDigits || len(fraction) > maxDigits {
		return "", fmt.Errorf("%s has more than %d digits on one side of the point", quote(text), maxDigits)
	}
	if exponent == 0 && whole != "" && text[0] == whole[0] && len(mantissa) == len(text) && pointed == (fraction != "") {
		return text, nil // the usual case, which needs no copy
	}
	if whole == "" {
		whole = "0"
	}
	number := strings.TrimSuffix(whole+"."+fraction, ".")
	if negative && !isZero(number) {
		number = "-" + number
	}
	return number, nil
}

func cutExponent(text string) (mantissa string, exponent int, err error) {
	at := strings.IndexAny(text, "eE")
	if at < 0 {
		return text, 0, nil
	}
	power, err := strconv.ParseInt(text[at+1:], 10, 16)
	return text[:at], int(power), err
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// isZero reports whether a plain number is zero.
func isZero(number string) bool { return strings.Trim(number, "0.") == "" }

// boundedNumber is plainNumber within the bounds of a column's type.
func boundedNumber(text string, bounds db.ColumnType) (string, error) {
	number, err := plainNumber(text)
	switch {
	case err != nil:
		return "", err
	case bounds == db.NonNegative && number[0] == '-':
		return "", fmt.Errorf("%s is negative", text)
	case (bounds == db.Positive || bounds == db.Price) && (number[0] == '-' || isZero(number)):
		return "", fmt.Errorf("%s is not above zero", text)
	}
	return number, nil
}

// wholeNumber reads a count. It takes 7.0, which is how programs write a column of counts that has gaps.
func wholeNumber(text string) (string, error) {
	number, err := plainNumber(text)
	whole, fraction, _ := strings.Cut(number, ".")
	if err != nil || whole[0] == '-' || !isZero(fraction) || len(whole) > 9 {
		return "", fmt.Errorf("%s is not a whole number from 0 to 999999999", quote(text))
	}
	return whole, nil
}
