package config

import (
	"fmt"
	"iter"
	"strings"
)

// suggestion returns `; did you mean "x"?` for the known word nearest to word, or "" if none is near.
func suggestion(word string, known iter.Seq[string]) string {
	if known == nil {
		return ""
	}
	nearest, least := "", max(len(word)/3, 1)+1
	for candidate := range known {
		if gap := len(candidate) - len(word); max(gap, -gap) > least {
			continue
		}
		distance := edits(strings.ToLower(word), strings.ToLower(candidate))
		if distance < least || distance == least && candidate < nearest {
			nearest, least = candidate, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// edits counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func edits(a, b string) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(previous[j], previous[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = min(row[j+1], previous[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
