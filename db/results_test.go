package db

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"monthend/calc/index"
)

// fill gives every field, however deep, a different value that is not zero.
func fill(v reflect.Value, next *int, within ...reflect.Type) {
	*next++
	if slices.Contains(within, v.Type()) {
		return // a type that contains itself
	}
	within = append(within, v.Type())
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				fill(v.Field(i), next, within...)
			}
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next, within...)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), next, within...)
	case reflect.Array:
		for i := range v.Len() {
			fill(v.Index(i), next, within...)
		}
	case reflect.Map:
		key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		fill(key, next, within...)
		fill(item, next, within...)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, item)
	case reflect.String:
		v.SetString(fmt.Sprint("é", *next))
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Float64:
		v.SetFloat(float64(*next) / 3)
	default:
		v.Set(reflect.ValueOf(*next%250 + 1).Convert(v.Type()))
	}
}

func filled[T any]() (value T) {
	fill(reflect.ValueOf(&value).Elem(), new(int))
	return value
}

func roundTrip[T any](t *testing.T, fields []field[T]) {
	t.Helper()
	rows := []T{filled[T](), *new(T), filled[T]()}
	content, err := encodeColumns(fields, rows, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := decodeColumns(fields, content, nil); err != nil || !reflect.DeepEqual(got, rows) {
		t.Errorf("a field has no column:\n got %+v, %v\nwant %+v", got, err, rows)
	}
	if _, err := decodeColumns(fields, content[:len(content)/2], nil); err == nil {
		t.Error("half a blob was read")
	}
}

func TestEveryFieldOfABondIsStored(t *testing.T) {
	roundTrip(t, markFields)
	roundTrip(t, returnFields)
}

func TestEveryFieldOfAResultIsStored(t *testing.T) {
	want := filled[index.Result]()
	stored, err := NewResult(&want, 0)
	if err != nil {
		t.Fatal(err)
	}
	var got index.Result
	if err := decoding.Unmarshal(stored.content, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("two fields may share a number:\n got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestAColumnAddedLaterReadsAsZeroFromOlderRuns(t *testing.T) {
	rows := []index.BondReturn{{Price: 1, Coupon: 2}}
	content, err := encodeColumns(returnFields[:1], rows, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := decodeColumns(returnFields, content, nil); err != nil || !reflect.DeepEqual(got, []index.BondReturn{{Price: 1}}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
