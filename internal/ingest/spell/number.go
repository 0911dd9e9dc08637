package spell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

// Number is a cell that holds a number.
type Number struct {
	Readings
	Percent       bool // it has a percent sign, which is not applied
	ThirtySeconds bool
}

var numberTidier = strings.NewReplacer(
	"−", "-", "–", "-", "\u00A0", " ", "\u202F", " ", "\u2009", " ", "’", "'", "⁄", "/",
	"½", " 1/2", "¼", " 1/4", "¾", " 3/4", "⅛", " 1/8", "⅜", " 3/8", "⅝", " 5/8", "⅞", " 7/8",
)

// ReadNumber reads a number with any usual sign, grouping, currency symbol or fraction.
func ReadNumber(text string) (Number, error) {
	var n Number
	if fits, simple := simpleNumber(text); simple {
		value, err := Plain(text)
		n.add(fits, value)
		return n, err
	}
	body, sign := n.cutAffixes(numberTidier.Replace(width.Fold.String(text)))
	if body == "-" && sign == "" && strings.ContainsAny(text, "$£€¥") { // the accounting format's zero
		body = "0"
	}
	if value, ok := n.fraction(body); ok {
		value, err := Plain(sign + value)
		n.add(AnyMark, value)
		return n, err
	}
	for format, marks := range map[Format][2]string{Point: {".", ","}, Comma: {",", "."}} {
		if digits, ok := ungroup(body, marks[0], marks[1]); ok {
			if value, err := Plain(sign + digits); err == nil {
				n.add(format, value)
			}
		}
	}
	if n.Fits == 0 {
		return n, fmt.Errorf("%s is not a number such as 1234.5", Quote(text))
	}
	return n, nil
}

// simpleNumber is the quick way for digits with at most a minus, and a point that cannot group thousands.
func simpleNumber(text string) (fits Format, simple bool) {
	whole, fraction, pointed := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	switch {
	case whole == "" || !allDigits(whole) || !allDigits(fraction):
		return 0, false
	case !pointed:
		return AnyMark, true
	}
	return Point, len(fraction) != 3 || len(whole) > 3 || whole[0] == '0'
}

// cutAffixes takes off at most one each of a sign, a percent sign and a currency symbol, in any order.
func (n *Number) cutAffixes(text string) (body, sign string) {
	symbol := false
	for {
		text = strings.TrimSpace(text)
		bare := strings.Trim(text, "$£€¥")
		switch last := len(text) - 1; {
		case last < 1:
			return text, sign
		case sign == "" && text[0] == '(' && text[last] == ')':
			text, sign = text[1:last], "-"
		case sign == "" && (text[0] == '-' || text[0] == '+'):
			text, sign = text[1:], text[:1]
		case !n.Percent && text[last] == '%':
			text, n.Percent = text[:last], true
		case !symbol && bare != text:
			text, symbol = bare, true
		case sign == "" && text[last] == '-':
			text, sign = text[:last], "-"
		default:
			return text, sign
		}
	}
}

var (
	// 99-16, then a half (+), eighths (a third digit) or a fraction of one 32nd.
	thirtySeconds = regexp.MustCompile(`^(\d{1,3})[-:]([0-2]\d|3[01])(?:(\+)|([0-7])| +(\d)/([248]))?$`)
	mixedFraction = regexp.MustCompile(`^(?:(\d{1,3}) +)?(\d{1,3})/(2|4|8|16|32|64|128|256)$`)
)

// fraction reads 99-16+ and 4 1/4. Their denominators are powers of two, so a float64 holds them exactly.
func (n *Number) fraction(text string) (string, bool) {
	var value float64
	if m := thirtySeconds.FindStringSubmatch(text); m != nil {
		part := count(m[4])/8 + count(m[5])/max(count(m[6]), 1) + float64(len(m[3]))/2
		if part >= 1 {
			return "", false
		}
		value, n.ThirtySeconds = count(m[1])+(count(m[2])+part)/32, true
	} else if m := mixedFraction.FindStringSubmatch(text); m != nil && count(m[2]) < count(m[3]) {
		value = count(m[1]) + count(m[2])/count(m[3])
	} else {
		return "", false
	}
	return strconv.FormatFloat(value, 'f', -1, 64), true
}

// count reads digits that a pattern has checked; none are zero.
func count(digits string) float64 {
	n, _ := strconv.Atoi(digits)
	return float64(n)
}

// ungroup rewrites an unsigned number with a point and no grouping, if its groups are in their proper places.
func ungroup(text, mark, grouper string) (string, bool) {
	whole, fraction, marked := strings.Cut(text, mark)
	if strings.ContainsAny(fraction, ".,") || strings.IndexAny(text, "+-") == 0 {
		return "", false
	}
	if at := strings.IndexAny(whole, grouper+" '"); at >= 0 {
		groups := strings.Split(whole, whole[at:at+1])
		last := len(groups) - 1
		size := len(groups[1]) // 2 in India: 12,34,567
		if at == 0 || at > size || whole[0] == '0' || len(groups[last]) != 3 || size != 3 && (size != 2 || whole[at] != ',') {
			return "", false
		}
		for _, group := range groups[1:last] {
			if len(group) != size {
				return "", false
			}
		}
		if whole = strings.Join(groups, ""); !allDigits(whole) || strings.ContainsAny(fraction, "eE") {
			return "", false
		}
	}
	if marked {
		return whole + "." + fraction, true
	}
	return whole, true
}

// Scale multiplies a plain number exactly.
func Scale(number string, factor decimal.Decimal) (string, error) {
	value, err := decimal.NewFromString(number)
	if err != nil {
		return "", err
	}
	return Plain(value.Mul(factor).String())
}
