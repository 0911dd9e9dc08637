package document_test

import (
	"math"
	"strings"
	"testing"

	"monthend/reports/document"
)

func TestRoundingIsDecimalAndHalfAwayFromZero(t *testing.T) {
	for _, c := range []struct {
		value  float64
		places int
		want   string
	}{
		{1.005, 2, "1.01"}, // its float64 is just under 1.005
		{-1.005, 2, "-1.01"},
		{2.5, 0, "3"},
		{0.125, 2, "0.13"},
		{1.00499999, 2, "1.00"},
		{-0.00004, 4, "0.0000"},
		{math.Copysign(0, -1), 1, "0.0"},
		{999.99995, 4, "1,000.0000"},
		{-123456.7, 0, "-123,457"},
		{1.5e15, 0, "1,500,000,000,000,000"},
	} {
		if got := document.Grouped(c.value, c.places); got != c.want {
			t.Errorf("%v to %d places is %s, want %s", c.value, c.places, got, c.want)
		}
	}
}

func TestVisible(t *testing.T) {
	if got, want := document.Visible("a\x1b[2J\x7f\u202e\xff é国"), "a␛[2J␡\ufffd\ufffd é国"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTextAlignsFiguresAndWideCharacters(t *testing.T) {
	table := document.Table{
		Title: "Yields",
		Columns: []document.Column{
			{Name: "id", Heading: "Bond", Kind: document.TextKind, Brief: true},
			{Name: "yield", Heading: "Mean yield", Unit: "%", Kind: document.NumberKind, Places: 2, Brief: true},
			{Name: "count", Heading: "Left out", Kind: document.CountKind},
		},
		Rows: [][]document.Cell{
			{document.Text("国債十"), document.Number(-0.1), document.Count(1)},
			{document.Text("gilt"), document.Number(4), document.Count(2)},
		},
	}
	want := "Yields\n\n" +
		"         Mean\n" +
		"        yield\n" +
		"Bond      (%)\n" +
		"------  -----\n" +
		"国債十  -0.10\n" +
		"gilt     4.00\n"
	var out strings.Builder
	if err := table.WriteText(&out); err != nil || out.String() != want {
		t.Errorf("got %v and\n%s", err, out.String())
	}
}

func TestAxisHoldsItsValuesBetweenRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   document.Axis
	}{
		{[]float64{100, 128.7}, document.Axis{Low: 100, High: 130, Step: 10}},
		{[]float64{99.2, 101.3}, document.Axis{Low: 99, High: 101.5, Step: 0.5, Places: 1}},
		{[]float64{100, 100}, document.Axis{Low: 99, High: 101, Step: 0.5, Places: 1}},
	} {
		chart := document.Chart{Shape: document.Lines, Places: 4, Series: []document.Series{
			{Values: []document.Cell{document.Number(c.values[0]), {}, document.Number(c.values[1])}},
		}}
		if got := chart.Axis(); got != c.want {
			t.Errorf("%v: got %+v, want %+v", c.values, got, c.want)
		}
	}
}
