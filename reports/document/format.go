package document

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Round writes a finite value with that many decimals. It rounds the shortest decimal that reads back as
// the value, half away from zero, so 1.005 gives 1.01; and it never writes a negative zero.
// Every format's figures come from here.
func Round(value float64, places int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return strconv.FormatFloat(value, 'f', -1, 64) // only for Check's message
	}
	digits := append(make([]byte, 0, 48), "-0"...) // room for a sign and a carry
	digits = strconv.AppendFloat(digits, math.Abs(value), 'f', -1, 64)
	point := bytes.IndexByte(digits, '.')
	if point < 0 {
		point, digits = len(digits), append(digits, '.')
	}
	end := point + 1 + places
	for len(digits) <= end {
		digits = append(digits, '0')
	}
	for i, carry := end-1, digits[end] >= '5'; carry; i-- {
		switch digits[i] {
		case '.':
		case '9':
			digits[i] = '0'
		default:
			digits[i]++
			carry = false
		}
	}
	start := 1
	if digits[start] == '0' {
		start++
	}
	if value < 0 && bytes.ContainsAny(digits[start:end], "123456789") {
		start--
		digits[start] = '-'
	}
	if places == 0 {
		end = point
	}
	return string(digits[start:end])
}

// Grouped is Round with commas between thousands.
func Grouped(value float64, places int) string {
	plain := Round(value, places)
	first := len(plain) - len(strings.TrimPrefix(plain, "-"))
	end := strings.IndexByte(plain+".", '.')
	for i := end - 3; i > first; i -= 3 {
		plain = plain[:i] + "," + plain[i:]
	}
	return plain
}

// Plain returns a cell as published, for a program to read.
func (c Column) Plain(cell Cell) string {
	switch cell.kind {
	case NumberKind:
		return Round(cell.number, c.PlacesOf(cell))
	case CountKind:
		return Round(cell.number, 0)
	case DateKind:
		return cell.Date().String()
	case BoolKind:
		return strconv.FormatBool(cell.number != 0)
	default:
		return cell.text
	}
}

// Display returns a cell as published, for a person to read.
func (c Column) Display(cell Cell) string {
	switch cell.kind {
	case NumberKind:
		return Grouped(cell.number, c.PlacesOf(cell))
	case CountKind:
		return Grouped(cell.number, 0)
	case BoolKind:
		if cell.number != 0 {
			return "yes"
		}
		return "no"
	default:
		return Visible(c.Plain(cell))
	}
}

// Visible replaces the characters that would steer a terminal, reorder a line or break XML.
// An ASCII control becomes its Unicode picture, such as ␊; the others become U+FFFD.
func Visible(text string) string {
	const controlPictures, deletePicture = 0x2400, '␡'
	return strings.Map(func(r rune) rune {
		switch {
		case r < ' ':
			return controlPictures + r
		case r == unicode.MaxASCII:
			return deletePicture
		case r < unicode.MaxASCII:
			return r
		case unicode.IsControl(r), r >= 0x202A && r <= 0x202E, r >= 0x2066 && r <= 0x2069, r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Shorten cuts text to at most limit characters, the last of them an ellipsis.
func Shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return text
}
