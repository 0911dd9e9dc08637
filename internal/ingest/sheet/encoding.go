package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding is a character encoding. The zero Encoding is UTF-8.
type Encoding struct {
	name  string
	codec encoding.Encoding
}

var (
	western = Encoding{"windows-1252", charmap.Windows1252}
	utf16LE = Encoding{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	utf16BE = Encoding{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	utf32LE = Encoding{"UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}
)

// codePages has Windows's names for encodings that the web's list knows by others.
var codePages = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874"}

// ParseEncoding reads the name of an encoding.
func ParseEncoding(name string) (Encoding, error) {
	label := strings.ToLower(name)
	if alias, ok := codePages[label]; ok {
		label = alias
	}
	codec, err := htmlindex.Get(label)
	if err != nil || codec == encoding.Replacement {
		return Encoding{}, fmt.Errorf("%q is not an encoding such as windows-1252, windows-1251, shift_jis or gbk", name)
	}
	if codec == unicode.UTF8 {
		return Encoding{name: "UTF-8"}, nil
	}
	return Encoding{label, codec}, nil
}

func (e Encoding) String() string {
	if e.name == "" {
		return "UTF-8"
	}
	return e.name
}

func (e Encoding) decode(content io.Reader) io.Reader {
	if e.codec == nil {
		return content
	}
	return e.codec.NewDecoder().Reader(content)
}

// wideEncoding tells UTF-16 and UTF-32 by their marks, or by the zeros beside a first letter.
func wideEncoding(start []byte) Encoding {
	switch {
	case len(start) < 2:
	case bytes.HasPrefix(start, []byte("\xFF\xFE\x00\x00")):
		return utf32LE
	case bytes.HasPrefix(start, []byte("\xFF\xFE")), start[0] != 0 && start[1] == 0:
		return utf16LE
	case bytes.HasPrefix(start, []byte("\xFE\xFF")), start[0] == 0 && start[1] != 0:
		return utf16BE
	}
	return Encoding{}
}

// survey is what one pass over a text file shows of how it is written.
type survey struct {
	wide       Encoding
	marked     bool     // it starts with UTF-8's mark
	unicode    bool     // some line is UTF-8 beyond ASCII
	foreign    bool     // some line is neither UTF-8 nor likely to be Western
	oddLine    int      // the first line that is not UTF-8; 0 for none
	oddText    string   // that line
	declared   byte     // the separator of a first line such as "sep=;"
	separators [256]int // how many of the first lines have each
}

// Separators are those that are looked for, in the order that settles a tie.
const Separators = "\t;|,"

func surveyText(content io.Reader, limits Limits) (survey, error) {
	const sampled = 200 // lines
	buffered := bufio.NewReader(content)
	start, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return survey{}, err
	}
	s := survey{wide: wideEncoding(start), marked: bytes.HasPrefix(start, []byte("\xEF\xBB\xBF"))}
	lines := newLineScanner(s.wide.decode(buffered), limits)
	line := 1
	for ; lines.Scan(); line++ {
		text := lines.Bytes()
		if line == 1 {
			s.declared = declaredSeparator(text)
		}
		for i := 0; line <= sampled && i < len(Separators); i++ {
			if bytes.IndexByte(text, Separators[i]) >= 0 {
				s.separators[Separators[i]]++
			}
		}
		switch {
		case !slices.ContainsFunc(text, func(b byte) bool { return b >= utf8.RuneSelf }):
		case utf8.Valid(text):
			s.unicode = true
		default:
			if s.oddLine == 0 {
				s.oddLine, s.oddText = line, string(text)
			}
			s.foreign = s.foreign || !looksWestern(text)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return s, fmt.Errorf("line %d is over %d kB long: raise limits.row_kb if the file is a table", line, limits.RowKB)
	}
	return s, lines.Err()
}

// looksWestern reports whether a line could be in Windows-1252, where accents come alone or in pairs. Other
// scripts fill whole words with high bytes, and UTF-8 with a stray byte has well-formed pairs of them.
func looksWestern(line []byte) bool {
	run := 0
	for i, b := range line {
		if b < utf8.RuneSelf || b == 0xA0 {
			run = 0
			continue
		}
		_, size := utf8.DecodeRune(line[i:])
		if run++; run > 2 || size > 1 || strings.IndexByte("\x81\x8D\x8F\x90\x9D", b) >= 0 {
			return false
		}
	}
	return true
}

// Encoding returns the table's encoding. A file that is marked, or is valid UTF-8, says so itself; the given
// encoding is for the others. With none given, Western text is taken for Windows-1252, and the warning says so.
func (t *Table) Encoding(given Encoding) (e Encoding, warning string, err error) {
	s := &t.text
	switch {
	case s.wide.codec != nil || s.oddLine == 0:
		return s.wide, "", nil
	case given.name != "" && !s.marked:
		return given, "", nil
	case s.marked || s.unicode || s.foreign:
		return Encoding{}, "", fmt.Errorf("line %d is not UTF-8, and the file does not show what it is: mend the line, "+
			"or name the file's encoding with --encoding (or a profile's encoding), such as windows-1251, shift_jis or gbk", s.oddLine)
	}
	text, _ := western.codec.NewDecoder().String(s.oddText) // every byte has a reading
	letters := []rune(text)
	first := slices.IndexFunc(letters, func(r rune) bool { return r >= utf8.RuneSelf })
	return western, fmt.Sprintf("not UTF-8, so read as %s, in which line %d has %q; if that is garbled, use --encoding",
		western, s.oddLine, string(letters[max(first-10, 0):min(first+15, len(letters))])), nil
}

// Separators returns those that the table may have, likeliest first. For a sheet it returns one zero.
func (t *Table) Separators() []byte {
	if t.book != nil || t.text.declared != 0 {
		return []byte{t.text.declared}
	}
	counts := &t.text.separators
	found := slices.DeleteFunc([]byte(Separators), func(b byte) bool { return counts[b] == 0 })
	slices.SortStableFunc(found, func(a, b byte) int { return counts[b] - counts[a] })
	if len(found) == 0 {
		return []byte{','}
	}
	return found
}

// declaredSeparator reads the line by which a file tells Excel its separator. For any other it returns 0.
func declaredSeparator(line []byte) byte {
	rest, ok := bytes.CutPrefix(bytes.Trim(line, "\uFEFF\""), []byte("sep="))
	if !ok || len(rest) != 1 || rest[0] >= utf8.RuneSelf {
		return 0
	}
	return rest[0]
}
