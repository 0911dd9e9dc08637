package sheet

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
)

// merge is a cell that a sheet shows beside several rows. The file has its value in the first of them alone.
type merge struct {
	column, first, last int // from 1
	text                string
	held                Type
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']`)

// readMerges lists the cells that are merged downwards, by their first row. They come after the rows, so this is
// a pass of its own, which does not parse the rest.
func readMerges(open opener) ([]merge, error) {
	content, err := open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }() // only read
	return findMerges(content), nil
}

func findMerges(content io.Reader) []merge {
	var merges []merge
	for in := bufio.NewReader(content); ; {
		tag, err := in.ReadSlice('<')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) { // the end, or damage that reading the rows will report
			slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(a.first, b.first) })
			return merges
		}
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if groups := mergeTag.FindSubmatch(tag); groups != nil {
			m := merge{column: columnNumber(string(groups[1]))}
			m.first, _ = strconv.Atoi(string(groups[2])) // the pattern has checked both
			if m.last, _ = strconv.Atoi(string(groups[3])); m.last > m.first {
				merges = append(merges, m)
			}
		}
	}
}

// merger repeats merged cells in each of their rows, as the rows are read.
type merger struct {
	ahead []merge       // shared with other readers
	open  map[int]merge // by column
}

func (m *merger) fill(r *Record) {
	for ; len(m.ahead) > 0 && m.ahead[0].first <= r.Line; m.ahead = m.ahead[1:] {
		next := m.ahead[0]
		if next.text, next.held = r.Cell(next.column - 1); next.first == r.Line && next.text != "" {
			m.open[next.column] = next
		}
	}
	if len(m.open) == 0 || r.isBlank() { // a row with nothing of its own is only the lower part of the one above
		return
	}
	for column, cell := range m.open {
		if cell.last < r.Line {
			delete(m.open, column)
		} else {
			r.put(column, cell.text, cell.held)
		}
	}
}
