package web

import (
	"fmt"
	"html/template"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"monthend/calc/dates"
	"monthend/internal/production"
	"monthend/reports"
	"monthend/reports/document"
)

// wording is the functions that the portal's templates call.
var wording = template.FuncMap{
	"bytes":    byteCount,
	"count":    func(n int64) string { return grouped(int(n)) },
	"grouped":  grouped,
	"plural":   plural,
	"day":      dayInWords,
	"period":   periodInWords,
	"moment":   func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") },
	"prose":    prose,
	"sentence": sentence,
	"capital":  capitalised,
	"compare":  compareAddress,
	"size":     sizeOf,
	"some":     someOf,
}

func grouped(n int) string { return document.Grouped(float64(n), 0) }

// plural counts things: 1 row, 2 rows; or with a second noun, 1 index, 2 indices.
func plural(n int, nouns ...string) string {
	switch {
	case n == 1:
		return "1 " + nouns[0]
	case len(nouns) > 1:
		return grouped(n) + " " + nouns[1]
	}
	return grouped(n) + " " + nouns[0] + "s"
}

func byteCount(n int64) string {
	switch {
	case n < 1000:
		return fmt.Sprint(n, " bytes")
	case n < 999_500:
		return fmt.Sprintf("%.0f kB", float64(n)/1e3)
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", float64(n)/1e6), ".0") + " MB"
}

func dayInWords(d dates.Date) string { return d.Time().Format("2 January 2006") }

func periodInWords(text string) string {
	switch period, err := production.ParsePeriod(text); {
	case err != nil:
		return text
	case period.IsMonth():
		return period.Month.First().Time().Format("January 2006")
	default:
		return dayInWords(period.Date)
	}
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence dresses an error's words for a page.
func sentence(text string) string {
	if text == "" || strings.Contains(text, "\n") {
		return capitalised(text)
	}
	return capitalised(strings.TrimSuffix(text, ".")) + "."
}

// prose escapes text, and sets what stands in backquotes as code.
func prose(text string) template.HTML {
	var html strings.Builder
	parts := strings.Split(text, "`")
	for i, part := range parts {
		switch part = template.HTMLEscapeString(part); {
		case i%2 == 0:
			html.WriteString(part)
		case i == len(parts)-1:
			html.WriteString("`" + part)
		default:
			html.WriteString("<code>" + part + "</code>")
		}
	}
	return template.HTML(html.String())
}

// sizeOf gives a change in basis points, or "" if it has no such size.
func sizeOf(c *reports.Change) string {
	if c == nil || c.BasisPoints == nil {
		return ""
	}
	return document.Grouped(math.Abs(*c.BasisPoints), 2) + " bp"
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const listed = 8
	if len(names) <= listed {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:listed], ", ") + " and " + grouped(len(names)-listed) + " more"
}
