package document

import (
	"math"
	"slices"
	"strings"

	"monthend/calc/dates"
)

// Shape is the way a chart draws its values.
type Shape uint8

// The shapes.
const (
	Lines     Shape = iota + 1 // each series over Dates
	Stacks                     // a bar for each label; the last series is the others' total
	Waterfall                  // one series, a step for each label; the last value is the others' total
)

// Chart is the values of a chart, with no layout.
type Chart struct {
	Shape  Shape
	Title  string
	Note   string
	Unit   string
	Places int
	Labels []string     // one a value
	Dates  []dates.Date // one a value, for Lines
	Series []Series
}

// Series is a named run of a chart's values. An empty cell is a gap.
type Series struct {
	Name   string
	Values []Cell
}

// Label returns the title with its unit.
func (c *Chart) Label() string { return Column{Heading: c.Title, Unit: c.Unit}.Label() }

// Signed returns a value as published, with a plus sign if it is above zero.
func (c *Chart) Signed(value float64) string {
	text := Grouped(value, c.Places)
	if value > 0 && strings.ContainsAny(text, "123456789") {
		return "+" + text
	}
	return text
}

// Span is where a bar starts and ends.
type Span struct{ From, To float64 }

// Steps returns a waterfall's bars: each starts where the last one ended, and the total starts at zero.
func (c *Chart) Steps() []Span {
	values := c.Series[0].Values
	steps := make([]Span, len(values))
	reached := 0.0
	for i, value := range values {
		if i == len(values)-1 {
			reached = 0
		}
		steps[i] = Span{reached, reached + value.Float()}
		reached = steps[i].To
	}
	return steps
}

// Stack returns the parts of one label's bar: gains go up from zero, and losses down.
func (c *Chart) Stack(label int) []Span {
	parts := make([]Span, len(c.Series)-1)
	var gains, losses float64
	for i := range parts {
		value, end := c.Series[i].Values[label].Float(), &gains
		if value < 0 {
			end = &losses
		}
		parts[i] = Span{*end, *end + value}
		*end += value
	}
	return parts
}

// Axis is a range of values between round numbers.
type Axis struct {
	Low, High, Step float64
	Places          int // that the ticks need
}

// Ticks returns the round numbers from Low to High.
func (a Axis) Ticks() []float64 {
	ticks := make([]float64, int(math.Round((a.High-a.Low)/a.Step))+1)
	for i := range ticks {
		ticks[i] = a.Low + float64(i)*a.Step
	}
	return ticks
}

// Axis returns a range that holds everything that the chart draws. Bars' ranges include zero.
func (c *Chart) Axis() Axis {
	const mostSteps = 5
	reach := c.reach()
	low, high := slices.Min(reach), slices.Max(reach)
	if high-low < math.Pow10(-c.Places) {
		low, high = math.Round(low)-1, math.Round(high)+1
	}
	rough := (high - low) / mostSteps
	exponent := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(exponent)
	switch {
	case rough > 5*step:
		exponent++
		step = math.Pow10(exponent)
	case rough > 2*step:
		step *= 5
	case rough > step:
		step *= 2
	}
	const noise = 1e-9 // of a step: a rounding error must not add a tick
	return Axis{math.Floor(low/step+noise) * step, math.Ceil(high/step-noise) * step, step, max(0, -exponent)}
}

func (c *Chart) reach() (values []float64) {
	var bars []Span
	switch c.Shape {
	case Waterfall:
		bars = c.Steps()
	case Stacks:
		for label := range c.Labels {
			bars = append(bars, c.Stack(label)...)
		}
	case Lines:
		for _, series := range c.Series {
			for _, value := range series.Values {
				if !value.Empty() {
					values = append(values, value.Float())
				}
			}
		}
	}
	for _, bar := range bars {
		values = append(values, bar.From, bar.To)
	}
	return values
}

// Palette is the colours of a chart's series, in order, as hexadecimal RGB. The style sheet repeats them.
var Palette = []string{"1F5FA8", "E08A1E", "2A9D8F", "A8457F", "7A8594", "6B8E23", "7B5EC7", "C8442F"}
