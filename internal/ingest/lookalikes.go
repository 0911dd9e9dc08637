package ingest

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// maxLabels bounds the memory that a column of ever-different text can take.
const maxLabels = 20_000

// labels finds text that is spelled two ways in one column. Rules and weights would take each for another thing.
type labels struct {
	spellings map[string]string // the first of each, by its plainest form
	last      string
	twoWays   string // the first such pair, in words
}

func (l *labels) add(text string) {
	if text == l.last || l.twoWays != "" {
		return
	}
	l.last = text
	plain := strings.TrimSuffix(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(text))), " "), ".")
	switch first, met := l.spellings[plain]; {
	case met && first != text:
		l.twoWays = quote(first) + " and " + quote(text)
	case l.spellings == nil:
		l.spellings = map[string]string{plain: text}
	case !met && len(l.spellings) < maxLabels:
		l.spellings[strings.Clone(plain)] = strings.Clone(text) // or they would keep their whole row alive
	}
}
