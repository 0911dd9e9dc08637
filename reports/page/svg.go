package page

import (
	"fmt"
	"math"
	"strings"

	"monthend/reports/document"
)

// A chart's size and margins, in the units of its view box: about a pixel each on a phone.
const (
	width, height = 360.0, 240.0
	top, bottom   = 22.0, height - 26
	right         = width - 10
	letterWidth   = 6.2 // of the charts' font, on average
)

// A drawing is a chart laid out as SVG shapes.
type drawing struct {
	Width, Height coordinate
	Rules         []shape
	Bars          []shape
	Paths         []shape
	Dots          []shape
	Labels        []shape
	Legend        []shape
}

// A shape has what its kind needs of these: a rule runs from X, Y to X2, Y2, and a bar is X2 wide and Y2 high.
type shape struct {
	X, Y, X2, Y2 coordinate
	Class, Text  string
	Path         string
}

type coordinate float64

func (c coordinate) String() string { return document.Round(float64(c), 1) }

// A scale maps values to coordinates.
type scale struct{ low, high, from, to float64 }

func (s scale) at(value float64) coordinate {
	return coordinate(s.from + (value-s.low)/(s.high-s.low)*(s.to-s.from))
}

func draw(chart document.Chart) *drawing {
	d := &drawing{Width: width, Height: height}
	switch chart.Shape {
	case document.Lines:
		d.lines(&chart)
	case document.Stacks:
		d.stacks(&chart)
	case document.Waterfall:
		d.waterfall(&chart)
	}
	return d
}

func colour(series int) string { return fmt.Sprintf("c%d", series%len(document.Palette)) }

func (d *drawing) label(x, y coordinate, class, text string) {
	d.Labels = append(d.Labels, shape{X: x, Y: y, Class: class, Text: text})
}

// bar adds the rectangle between two corners.
func (d *drawing) bar(x1, y1, x2, y2 coordinate, class, tip string) {
	d.Bars = append(d.Bars, shape{X: min(x1, x2), Y: min(y1, y2), X2: max(x1-x2, x2-x1), Y2: max(y1-y2, y2-y1), Class: class, Text: tip})
}

func gridClass(tick float64, axis document.Axis) string {
	if math.Abs(tick) < axis.Step/2 {
		return "zero"
	}
	return "rule"
}

// upright draws a vertical axis with its grid, and returns its scale and where the plot starts.
func (d *drawing) upright(axis document.Axis) (y scale, left float64) {
	for _, tick := range axis.Ticks() {
		left = max(left, float64(len(document.Grouped(tick, axis.Places)))*letterWidth+8)
	}
	y = scale{axis.Low, axis.High, bottom, top}
	for _, tick := range axis.Ticks() {
		d.Rules = append(d.Rules, shape{X: coordinate(left), Y: y.at(tick), X2: right, Y2: y.at(tick), Class: gridClass(tick, axis)})
		d.label(coordinate(left-6), y.at(tick)+4, "end", document.Grouped(tick, axis.Places))
	}
	return y, left
}

// monthsBetweenLabels returns a round step that labels a span of months about four times.
func monthsBetweenLabels(months int) int {
	const mostSteps = 4
	for _, step := range []int{1, 2, 3, 6} {
		if months <= step*mostSteps {
			return step
		}
	}
	return 12 * ((months-1)/(12*mostSteps) + 1)
}

func (d *drawing) lines(chart *document.Chart) {
	const halfLabel = 26
	y, left := d.upright(chart.Axis())
	last := len(chart.Dates) - 1
	x := scale{float64(chart.Dates[0]), float64(max(chart.Dates[last], chart.Dates[0]+1)), left, right}
	free := coordinate(2 * width)
	for i := last; i >= 0; i -= monthsBetweenLabels(last) {
		at := x.at(float64(chart.Dates[i]))
		if middle := min(at, width-halfLabel); middle+halfLabel <= free {
			d.Rules = append(d.Rules, shape{X: at, Y: bottom, X2: at, Y2: bottom + 4, Class: "zero"})
			d.label(middle, bottom+17, "middle", chart.Labels[i])
			free = middle - halfLabel
		}
	}
	for s, series := range chart.Series {
		var path strings.Builder
		var end shape
		pen := "M"
		for i, value := range series.Values {
			if value.Empty() {
				pen = "M"
				continue
			}
			end = shape{X: x.at(float64(chart.Dates[i])), Y: y.at(value.Float()), Class: colour(s), Text: document.Grouped(value.Float(), chart.Places)}
			path.WriteString(pen + end.X.String() + " " + end.Y.String())
			pen = "L"
		}
		d.Paths = append(d.Paths, shape{Path: path.String(), Class: colour(s), Text: series.Name})
		d.Dots = append(d.Dots, end)
		d.Legend = append(d.Legend, shape{Class: colour(s), Text: series.Name})
	}
}

func (d *drawing) stacks(chart *document.Chart) {
	const longestLabel, totalWidth, thickest = 20, 60, 22
	left := 0.0
	for _, label := range chart.Labels {
		left = max(left, float64(document.Width(document.Shorten(label, longestLabel)))*letterWidth+10)
	}
	axis := chart.Axis()
	x := scale{axis.Low, axis.High, min(left, width/2), right - totalWidth}
	ticks := axis.Ticks()
	crowded := float64(x.at(axis.Step)-x.at(0)) < float64(axis.Places+4)*letterWidth
	for _, tick := range ticks {
		d.Rules = append(d.Rules, shape{X: x.at(tick), Y: top, X2: x.at(tick), Y2: bottom, Class: gridClass(tick, axis)})
		if !crowded || int(math.Round(tick/axis.Step))%2 == 0 {
			d.label(x.at(tick), bottom+17, "middle", document.Grouped(tick, axis.Places))
		}
	}
	total := chart.Series[len(chart.Series)-1]
	pitch := coordinate((bottom - top) / float64(len(chart.Labels)))
	half := min(pitch*0.62, thickest) / 2
	for i, label := range chart.Labels {
		y := top + pitch*(coordinate(i)+0.5)
		for s, part := range chart.Stack(i) {
			tip := chart.Series[s].Name + " " + chart.Signed(chart.Series[s].Values[i].Float())
			d.bar(x.at(part.From), y-half, x.at(part.To), y+half, colour(s), tip)
		}
		value := total.Values[i].Float()
		d.Dots = append(d.Dots, shape{X: x.at(value), Y: y, Class: "total", Text: chart.Signed(value)})
		d.label(0, y+4, "name", document.Shorten(label, longestLabel))
		d.label(width, y+4, "end value", chart.Signed(value))
	}
	for s, series := range chart.Series[:len(chart.Series)-1] {
		d.Legend = append(d.Legend, shape{Class: colour(s), Text: series.Name})
	}
	d.Legend = append(d.Legend, shape{Class: "total", Text: total.Name})
}

func (d *drawing) waterfall(chart *document.Chart) {
	y, left := d.upright(chart.Axis())
	steps := chart.Steps()
	pitch := coordinate((right - left) / float64(len(steps)))
	half := pitch * 0.32
	for i, step := range steps {
		x, value, class := coordinate(left)+pitch*(coordinate(i)+0.5), chart.Signed(chart.Series[0].Values[i].Float()), "rise"
		switch {
		case i == len(steps)-1:
			class = colour(0)
		case step.To < step.From:
			class = "fall"
		}
		if i < len(steps)-1 {
			d.Rules = append(d.Rules, shape{X: x - half, Y: y.at(step.To), X2: x + pitch - half, Y2: y.at(step.To), Class: "link"})
		}
		d.bar(x-half, y.at(step.From), x+half, y.at(step.To), class, chart.Labels[i]+" "+value)
		d.label(x, min(y.at(step.From), y.at(step.To))-5, "middle value", value)
		d.label(x, bottom+17, "middle name", chart.Labels[i])
	}
}
