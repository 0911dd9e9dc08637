package db

import (
	"encoding/binary"

	"monthend/calc/index"
)

// onCurveField stores a varint length, then a bond's measures as CBOR. Only the bonds that some index asked
// about have any.
var onCurveField = field[index.Mark]{"on_curve", func(data []byte, rows []index.Mark) []byte {
	for i := range rows {
		var encoded []byte
		if o := rows[i].OnCurve; o != nil {
			encoded = must(encoding.Marshal(o)) // calc gives only finite figures
		}
		data = append(binary.AppendUvarint(data, uint64(len(encoded))), encoded...)
	}
	return data
}, func(rows []index.Mark, from *cursor) error {
	for i := range rows {
		length, size := binary.Uvarint(from.data)
		if size <= 0 || length > uint64(len(from.data)-size) {
			return errDamaged
		}
		if encoded, _ := from.take(size + int(length)); length > 0 {
			if err := decoding.Unmarshal(encoded[size:], &rows[i].OnCurve); err != nil {
				return err
			}
		}
	}
	return nil
}}
