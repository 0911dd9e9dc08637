package sheet

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"strings"
)

var errOpenQuote = errors.New("a cell's opening quote has no closing quote just before a separator or the end of the row")

// delimited splits text into records. Unlike encoding/csv it takes any line ending, and spaces round a quoted
// cell, and it bounds a row's length.
type delimited struct {
	lines     *bufio.Scanner
	line      int
	separator byte
	limits    Limits
	length    int64 // of the record so far
}

func newDelimited(content io.Reader, separator byte, limits Limits) *delimited {
	return &delimited{lines: newLineScanner(content, limits), separator: separator, limits: limits}
}

func newLineScanner(content io.Reader, limits Limits) *bufio.Scanner {
	lines := bufio.NewScanner(content)
	longest := int(limits.RowKB*kilobyte) + len("\r\n")
	lines.Buffer(make([]byte, min(64*kilobyte, longest)), longest)
	lines.Split(splitLines)
	return lines
}

// splitLines ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, b := range data {
		switch {
		case b != '\n' && b != '\r':
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

func (d *delimited) nextLine() (string, error) {
	if !d.lines.Scan() {
		return "", cmp.Or(d.lines.Err(), io.EOF)
	}
	d.line++
	if d.length += int64(len(d.lines.Bytes())) + 1; d.length > d.limits.RowKB*kilobyte+1 {
		return "", bufio.ErrTooLong
	}
	if d.line == 1 && declaredSeparator(d.lines.Bytes()) != 0 {
		return "", nil
	}
	return strings.TrimPrefix(d.lines.Text(), "\uFEFF"), nil
}

func (d *delimited) read(r *Record) error {
	r.Line, d.length = d.line+1, 0
	rest, err := d.nextLine()
	for more := true; more && err == nil; {
		var cell string
		if inside, quoted := d.cutOpeningQuote(rest); quoted {
			cell, rest, more, err = d.quotedCell(inside)
		} else if end := strings.IndexByte(rest, d.separator); end >= 0 {
			cell, rest = rest[:end], rest[end+1:]
		} else {
			cell, more = rest, false
		}
		if cell = trim(cell); int64(len(r.Cells)) < d.limits.Columns {
			r.Cells = append(r.Cells, cell)
		} else if cell != "" { // Excel can write thousands of trailing separators
			r.Fault, r.Last = d.limits.wideRow(), true
			return nil
		}
	}
	switch {
	case err == nil:
	case errors.Is(err, bufio.ErrTooLong):
		r.Fault, r.Last = d.limits.longRow(), true
	case errors.Is(err, errOpenQuote):
		r.Fault, r.FaultAt = err, len(r.Cells)
	default:
		return err
	}
	return nil
}

// cutOpeningQuote also takes ="007", by which programs keep Excel from reading text as a number.
func (d *delimited) cutOpeningQuote(text string) (string, bool) {
	for text != "" && text[0] == ' ' && d.separator != ' ' {
		text = text[1:]
	}
	return strings.CutPrefix(strings.TrimPrefix(text, "="), `"`)
}

// quotedCell reads from just after an opening quote, over as many lines as it takes.
func (d *delimited) quotedCell(text string) (cell, rest string, more bool, err error) {
	var content strings.Builder
	for {
		before, after, found := strings.Cut(text, `"`)
		content.WriteString(before)
		switch {
		case !found:
			content.WriteByte('\n')
			if text, err = d.nextLine(); errors.Is(err, io.EOF) {
				return "", "", false, errOpenQuote
			} else if err != nil {
				return "", "", false, err
			}
		case strings.HasPrefix(after, `"`):
			content.WriteByte('"')
			text = after[1:]
		default:
			gap, rest, more := strings.Cut(after, string(rune(d.separator)))
			if trim(gap) != "" {
				return "", "", false, errOpenQuote
			}
			cell = content.String()
			if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.Count(inner, `"`) == 1 && strings.HasSuffix(inner, `"`) {
				cell = inner[:len(inner)-1]
			}
			return cell, rest, more, nil
		}
	}
}
