package delivery

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
)

// rewriteCSV returns a published CSV file with the chosen columns in their order, or with no choice all of
// them, and another separator. No cell's text changes.
func rewriteCSV(content []byte, columns []string, separator rune) ([]byte, error) {
	if columns == nil && separator == ',' {
		return content, nil
	}
	in := csv.NewReader(bytes.NewReader(content))
	record, err := in.Read()
	if err != nil {
		return nil, err
	}
	if columns == nil {
		columns = record
	}
	positions := make([]int, len(columns))
	for i, name := range columns {
		if positions[i] = slices.Index(record, name); positions[i] < 0 {
			return nil, fmt.Errorf("it was published without the column %q", name)
		}
	}
	var rewritten bytes.Buffer
	out := csv.NewWriter(&rewritten)
	out.Comma = separator
	chosen := make([]string, len(columns))
	for ; err == nil; record, err = in.Read() {
		for i, position := range positions {
			chosen[i] = record[position]
		}
		if err := out.Write(chosen); err != nil {
			return nil, err
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	out.Flush()
	return rewritten.Bytes(), out.Error()
}
