package reports_test

import (
	"strconv"
	"testing"

	"monthend/calc/index"
	"monthend/reports"
)

func BenchmarkRender(b *testing.B) {
	broad := sample("broad")
	for i := range 70_000 {
		broad.Constituents = append(broad.Constituents, holding("B"+strconv.Itoa(i), index.InBoth, 1e9+float64(i)/7, 1e9+float64(i)/7))
	}
	for name, e := range map[string]reports.Edition{"70000 bonds": edition(broad), "2000 indices": edition(samples(2000)...)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(reports.Render(e, reports.AllFormats()))
			}
		})
	}
}
