package db

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"
	"github.com/klauspost/compress/zstd"

	"monthend/calc/index"
)

// Bond results are stored a day at a time, in columns: a Zstandard frame holding a CBOR map with the row count
// and each column's bytes under its name. A column that a blob lacks reads as zeros, so adding one needs
// no migration. A name is never changed or reused.

type columnar struct {
	Rows    int               `cbor:"rows"`
	Columns map[string][]byte `cbor:"columns"`
	Scores  index.Scores      `cbor:"scores,omitempty"` // that the day's rules and weights read
}

// field moves one field of T to and from a column.
type field[T any] struct {
	name  string
	write func(data []byte, rows []T) []byte // appends
	read  func(rows []T, from *cursor) error
}

// cursor is what is left of a column.
type cursor struct {
	data []byte
	text string // the same bytes, for a column of text: one copy that every row shares
}

// take returns the next bytes, or false if there are too few.
func (c *cursor) take(n int) ([]byte, bool) {
	if n > len(c.data) {
		return nil, false
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken, true
}

// rowsInCache is how many rows have all their columns moved before the next, so that they stay in the CPU's cache.
const rowsInCache = 256

// mostRows stops a damaged count from exhausting memory.
const mostRows = 10_000_000

var errDamaged = errors.New("its length is wrong")

// floatField stores eight little-endian bytes a row.
func floatField[T any](name string, at func(*T) *float64) field[T] {
	return field[T]{name, func(data []byte, rows []T) []byte {
		for i := range rows {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(*at(&rows[i])))
		}
		return data
	}, func(rows []T, from *cursor) error {
		data, ok := from.take(8 * len(rows))
		if !ok {
			return errDamaged
		}
		for i := range rows {
			*at(&rows[i]) = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
		return nil
	}}
}

// wholeField stores an unsigned varint a row.
func wholeField[T any, N ~int32 | ~uint8 | ~uint16](name string, at func(*T) *N) field[T] {
	return field[T]{name, func(data []byte, rows []T) []byte {
		for i := range rows {
			data = binary.AppendUvarint(data, uint64(*at(&rows[i])))
		}
		return data
	}, func(rows []T, from *cursor) error {
		for i := range rows {
			value, size := binary.Uvarint(from.data)
			if size <= 0 {
				return errDamaged
			}
			*at(&rows[i]), from.data = N(value), from.data[size:]
		}
		return nil
	}}
}

// flagField stores a byte a row.
func flagField[T any](name string, at func(*T) *bool) field[T] {
	return field[T]{name, func(data []byte, rows []T) []byte {
		for i := range rows {
			if data = append(data, 0); *at(&rows[i]) {
				data[len(data)-1] = 1
			}
		}
		return data
	}, func(rows []T, from *cursor) error {
		data, ok := from.take(len(rows))
		if !ok {
			return errDamaged
		}
		for i := range rows {
			*at(&rows[i]) = data[i] != 0
		}
		return nil
	}}
}

// textField stores a varint length, then the bytes.
func textField[T any, S ~string](name string, at func(*T) *S) field[T] {
	return field[T]{name, func(data []byte, rows []T) []byte {
		for i := range rows {
			text := *at(&rows[i])
			data = append(binary.AppendUvarint(data, uint64(len(text))), text...)
		}
		return data
	}, func(rows []T, from *cursor) error {
		if from.text == "" {
			from.text = string(from.data)
		}
		for i := range rows {
			length, size := binary.Uvarint(from.data)
			if size <= 0 || length > uint64(len(from.data)-size) {
				return errDamaged
			}
			start := len(from.text) - len(from.data) + size
			*at(&rows[i]), from.data = S(from.text[start:start+int(length)]), from.data[size+int(length):]
		}
		return nil
	}}
}

func encodeColumns[T any](fields []field[T], rows []T, scores index.Scores) ([]byte, error) {
	table := columnar{Scores: scores, Rows: len(rows), Columns: map[string][]byte{}}
	columns := make([][]byte, len(fields))
	for block := range slices.Chunk(rows, rowsInCache) {
		for i, f := range fields {
			first := columns[i] == nil
			if columns[i] = f.write(columns[i], block); first {
				columns[i] = slices.Grow(columns[i], len(columns[i])*(len(rows)/rowsInCache))
			}
		}
	}
	for i, f := range fields {
		if bytes.Count(columns[i], []byte{0}) < len(columns[i]) { // one that is all zeros is left out
			table.Columns[f.name] = columns[i]
		}
	}
	encoded, err := encoding.Marshal(table)
	if err != nil {
		return nil, err
	}
	return compressor.EncodeAll(encoded, nil), nil
}

func decodeColumns[T any](fields []field[T], content []byte, scores *index.Scores) ([]T, error) {
	encoded, err := decompressor.DecodeAll(content, nil)
	if err != nil {
		return nil, err
	}
	var table columnar
	if err := decoding.Unmarshal(encoded, &table); err != nil {
		return nil, err
	}
	if table.Rows < 0 || table.Rows > mostRows {
		return nil, errDamaged
	}
	if scores != nil {
		*scores = table.Scores
	}
	rows := make([]T, table.Rows)
	var present []field[T]
	var cursors []cursor
	for _, f := range fields {
		if data, ok := table.Columns[f.name]; ok {
			present, cursors = append(present, f), append(cursors, cursor{data: data})
		}
	}
	for block := range slices.Chunk(rows, rowsInCache) {
		for i, f := range present {
			if err := f.read(block, &cursors[i]); err != nil {
				return nil, fmt.Errorf("column %s: %w", f.name, err)
			}
		}
	}
	return rows, nil
}

var (
	compressor   = must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest)))
	decompressor = must(zstd.NewReader(nil))
)

// encoding is deterministic CBOR: equal values give equal bytes. It refuses NaN and infinity.
var encoding = func() cbor.EncMode {
	options := cbor.CoreDetEncOptions()
	options.NaNConvert, options.InfConvert = cbor.NaNConvertReject, cbor.InfConvertReject
	return must(options.EncMode())
}()

// decoding lifts the limits on nesting and length, which real indices can pass.
var decoding = must(cbor.DecOptions{MaxNestedLevels: 1024, MaxArrayElements: math.MaxInt32, MaxMapPairs: math.MaxInt32}.DecMode())

// must is for constructors that fail only on wrong options.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
