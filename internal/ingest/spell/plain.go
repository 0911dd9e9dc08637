package spell

import (
	"fmt"
	"strconv"
	"strings"
)

// maxDigits, on each side of the point, is far beyond any real figure, and far within a float64's range.
const maxDigits = 40

// Plain returns a decimal with no plus sign, exponent or leading zeros, and with every digit after the
// point, trailing zeros too. It never passes through a float.
func Plain(text string) (string, error) {
	unsigned, negative := strings.CutPrefix(text, "-")
	if !negative {
		unsigned = strings.TrimPrefix(text, "+")
	}
	mantissa, exponent, err := cutExponent(unsigned)
	whole, fraction, pointed := strings.Cut(mantissa, ".")
	if err != nil || !allDigits(whole) || !allDigits(fraction) || len(whole)+len(fraction) == 0 {
		return "", fmt.Errorf("%s is not a number such as 1234.5", Quote(text))
	}
	if exponent != 0 {
		padding := strings.Repeat("0", max(exponent, -exponent))
		digits, point := padding+whole+fraction+padding, len(padding)+len(whole)+exponent
		whole, fraction = digits[:point], digits[point:max(point, len(digits)-len(padding))]
	}
	whole = strings.TrimLeft(whole, "0")
	if len(whole) > maxDigits || len(fraction) > maxDigits {
		return "", fmt.Errorf("%s has more than %d digits on one side of the point", Quote(text), maxDigits)
	}
	if exponent == 0 && whole != "" && text[0] == whole[0] && len(mantissa) == len(text) && pointed == (fraction != "") {
		return text, nil // the usual case, which needs no copy
	}
	if whole == "" {
		whole = "0"
	}
	number := strings.TrimSuffix(whole+"."+fraction, ".")
	if negative && !IsZero(number) {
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

// IsZero reports whether a plain number is zero.
func IsZero(number string) bool { return strings.Trim(number, "0.") == "" }

// Quote shows a user's text in a message, with control characters escaped and no more than is useful.
func Quote(text string) string {
	const shown = 60
	if runes := []rune(text); len(runes) > shown {
		return strconv.Quote(string(runes[:shown])) + "..."
	}
	return strconv.Quote(text)
}
