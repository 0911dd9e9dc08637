package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxFaults is how many faults an error spells out; it counts the rest.
const maxFaults = 100

// document is a file that is being read, and what has been found wrong with it.
type document struct {
	path    string
	content []byte
	tables  []*table
	faults  []fault
	noKeys  keyList
}

type fault struct {
	at      keyPath
	message string
	// The word that was not recognised and those that would have been, if any, for a suggestion.
	word  string
	known iter.Seq[string]

	line int
}

// decode checks the file's syntax and returns its top-level table.
func decode(path string, content []byte) (*document, *table, error) {
	content, err := plainText(path, content)
	if err != nil {
		return nil, nil, err
	}
	var entries map[string]any
	if err := toml.Unmarshal(content, &entries); err != nil {
		var syntax *toml.DecodeError
		if !errors.As(err, &syntax) {
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		}
		// The line itself is not quoted, as it may hold a database password.
		line, column := syntax.Position()
		cause := strings.TrimPrefix(syntax.Error(), "toml: ")
		return nil, nil, fmt.Errorf("%s:%d: not valid TOML at column %d: %s%s", path, line, column, cause, typingHint(content, line))
	}
	doc := &document{path: path, content: content}
	root, _ := subtable(value{doc: doc, raw: entries})
	return doc, root, nil
}

// plainText returns the file in UTF-8 with LF line endings. A code page is not guessed, since names are published.
func plainText(path string, content []byte) ([]byte, error) {
	var unmarked transform.Transformer = transform.Nop
	if len(content) > 1 && content[0] != 0 && content[1] == 0 {
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	content, _, err := transform.Bytes(unicode.BOMOverride(unmarked), content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if bytes.IndexByte(content, '\r') >= 0 {
		content = bytes.ReplaceAll(bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if utf8.Valid(content) {
		return content, nil
	}
	for i, line := range bytes.Split(content, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("%s:%d: the line is not UTF-8: save the file in that encoding", path, i+1)
		}
	}
	return content, nil
}

// typingHint names what a word processor, a web page or a chat may have put in a line.
func typingHint(content []byte, number int) string {
	lines := strings.Split(string(content), "\n")
	switch line := lines[min(max(number, 1), len(lines))-1]; {
	case strings.HasPrefix(line, "```"):
		return "; remove the code fence"
	case strings.ContainsAny(line, "“”‘’"):
		return `; the line has curly quotes, where TOML needs straight ones (")`
	case strings.ContainsAny(line, "\u00A0\u202F\u3000"):
		return "; the line has a no-break or wide space: type a plain one"
	}
	return ""
}

// finish returns the faults in the order of their lines, with one for each key that nothing asked for.
func (d *document) finish() error {
	for _, t := range d.tables {
		t.reportUnknownKeys()
	}
	if len(d.faults) == 0 {
		return nil
	}
	lines := locate(d.content)
	for i := range d.faults {
		d.faults[i].line = lines.of(d.faults[i].at)
	}
	slices.SortFunc(d.faults, func(a, b fault) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.at, b.at), cmp.Compare(a.message, b.message))
	})
	var all []error
	for _, f := range d.faults[:min(len(d.faults), maxFaults)] {
		all = append(all, fmt.Errorf("%s:%d: %s%s", d.path, f.line, f.message, suggestion(f.word, f.known)))
	}
	if more := len(d.faults) - maxFaults; more > 0 {
		all = append(all, fmt.Errorf("%s: and %d more", d.path, more))
	}
	return errors.Join(all...)
}
