package ingest

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"slices"
	"strings"
)

// record is one row of a file, as text.
type record struct {
	line    int      // on which it starts, from 1
	cells   []string // good until the next record is read
	fault   error    // why the row could not be split into cells
	faultAt int      // the number of the cell with the fault, from 1; 0 if it is not known
}

func (r record) isBlank() bool {
	return r.fault == nil && !slices.ContainsFunc(r.cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

// maxRecordBytes keeps a quote that is never closed from drawing the rest of a file into memory.
const maxRecordBytes = 1 << 20

var (
	errLongRecord = errors.New("the row is over 1 MB long, so the rest of the file was not read: look for a quote that is never closed")
	errUTF16      = errors.New("the file is in UTF-16: save it as CSV in UTF-8")
	errZip        = errors.New("the file is a workbook or a zip archive: save it as CSV in UTF-8")
	errBareQuote  = errors.New(`a cell that holds a quote must be in quotes itself, with its own quotes doubled: "5"" pipe"`)
	errOpenQuote  = errors.New("a cell's opening quote has no closing quote just before a comma or the end of the row")
)

// csvReader splits a file into records, and takes its fingerprint on the way.
type csvReader struct {
	source   meter
	buffered *bufio.Reader
	parser   *csv.Reader
	last     record
	started  bool
	stopped  bool
}

// meter hashes and counts the bytes that pass through it.
type meter struct {
	content io.Reader
	sum     hash.Hash
	bytes   int64
	limit   int64
}

func (m *meter) Read(p []byte) (int, error) {
	if m.bytes > m.limit {
		return 0, errLongRecord
	}
	n, err := m.content.Read(p)
	m.sum.Write(p[:n])
	m.bytes += int64(n)
	return n, err
}

func newCSVReader(content io.Reader) *csvReader {
	r := &csvReader{source: meter{content: content, sum: sha256.New()}}
	r.buffered = bufio.NewReaderSize(&r.source, 64<<10)
	r.parser = csv.NewReader(r.buffered)
	r.parser.FieldsPerRecord, r.parser.ReuseRecord = -1, true
	return r
}

// next returns the next record that is not blank, or io.EOF.
func (r *csvReader) next() (record, error) {
	for !r.stopped {
		if err := r.read(); err != nil {
			return record{}, err
		}
		if !r.last.isBlank() {
			return r.last, nil
		}
	}
	return record{}, io.EOF
}

// read puts the next record in r.last.
func (r *csvReader) read() error {
	r.source.limit = r.source.bytes + maxRecordBytes
	if !r.started {
		r.started = true
		if mark := (record{line: 1, fault: r.skipMark()}); !mark.isBlank() {
			r.last, r.stopped = mark, true
			return nil
		}
	}
	cells, err := r.parser.Read()
	if err == nil {
		line, _ := r.parser.FieldPos(0)
		r.last = record{line: line, cells: cells}
		return nil
	}
	malformed, _ := errors.AsType[*csv.ParseError](err)
	switch {
	case errors.Is(err, errLongRecord):
		r.last, r.stopped = record{line: r.last.line + 1, fault: errLongRecord}, true
	case malformed == nil:
		return err
	case errors.Is(err, csv.ErrBareQuote):
		r.last = record{line: malformed.StartLine, fault: errBareQuote, faultAt: len(cells) + 1}
	default:
		r.last = record{line: malformed.StartLine, fault: errOpenQuote, faultAt: len(cells) + 1}
	}
	return nil
}

// skipMark passes over a UTF-8 byte-order mark, and refuses the marks of other formats.
func (r *csvReader) skipMark() error {
	start, _ := r.buffered.Peek(4) // the parser will meet any error again
	switch {
	case bytes.HasPrefix(start, []byte("\xEF\xBB\xBF")):
		_, _ = r.buffered.Discard(3) // already in the buffer
	case bytes.HasPrefix(start, []byte("\xFF\xFE")), bytes.HasPrefix(start, []byte("\xFE\xFF")):
		return errUTF16
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return errZip
	}
	return nil
}

// fingerprint returns the SHA-256, in hex, and the length of a file that has been read to its end.
func (r *csvReader) fingerprint() (string, int64) {
	return hex.EncodeToString(r.source.sum.Sum(nil)), r.source.bytes
}
