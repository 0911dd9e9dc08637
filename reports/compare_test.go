package reports_test

import (
	"slices"
	"testing"

	"monthend/reports"
)

func TestEachChangeStaysWithItsOwnIndex(t *testing.T) {
	var before, after []reports.IndexFigures
	for _, id := range []string{"a", "b", "c", "a"} { // an index may come twice
		before, after = append(before, sample(id)), append(after, sample(id))
	}
	before[0].Constituents, after[0].Constituents = nil, nil
	after[1].Constituents[0].Name = "second"
	after[3].Constituents[1].Name = "fourth"

	var got []string
	for position, changes := range must(reports.Compare("constituents", before, after, reports.AsPublished)) {
		for _, c := range changes {
			got = append(got, "0123"[position:position+1]+" "+c.Index+" "+c.Row+" "+c.Column+" "+c.New)
		}
	}
	if want := []string{"1 b 00123 name second", "3 a 1E5 name fourth"}; !slices.Equal(got, want) {
		t.Errorf("the changes are %q, not %q", got, want)
	}
}
