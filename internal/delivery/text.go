package delivery

import (
	"fmt"
	"strings"

	"monthend/reports/document"
)

// longestLine is in characters. It bounds a subject, and what a server can put in the log.
const longestLine = 900

// singleLine makes text safe for a mail header, a terminal and a database column.
func singleLine(text string) string {
	return document.Shorten(document.Visible(strings.Join(strings.Fields(strings.ToValidUTF8(text, "\uFFFD")), " ")), longestLine)
}

// visibleLines keeps text's line breaks and indents, and shows any other control character.
func visibleLines(text string) string {
	var lines []string
	for line := range strings.Lines(strings.ToValidUTF8(text, "\uFFFD")) {
		lines = append(lines, document.Visible(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "  ")))
	}
	return strings.Join(lines, "\n")
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// sizeInWords uses decimal units, as max_megabytes does.
func sizeInWords(bytes int) string {
	switch {
	case bytes < 1e3:
		return counted(bytes, "byte")
	case bytes < 1e6:
		return document.Round(float64(bytes)/1e3, 0) + " kB"
	}
	return document.Round(float64(bytes)/1e6, 1) + " MB"
}
