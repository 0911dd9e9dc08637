package workbook

import "testing"

func TestASheetIsPrintedOnTheFewestLegiblePages(t *testing.T) {
	for _, c := range []struct {
		width, repeated float64
		rows            int
		want            printing
	}{
		{120, 20, 10, printing{landscape, 1, 1}},
		{178, 20, 960, printing{portrait, 1, 10}},   // on its side, 65 x 178/260 = 44.5 rows a page make 22
		{260, 20, 650, printing{landscape, 1, 10}},  // upright, two across by 9 down
		{336, 20, 384, printing{portrait, 2, 8}},    // 20 + 2 x 158; on its side, two across by 9 down
		{510, 20, 10, printing{landscape, 3, 3}},    // two pages hold only 20 + 2 x 240
		{740, 20, 1300, printing{landscape, 3, 60}}, // upright, five across by 15 down
	} {
		if got := printingOf(c.width, c.repeated, c.rows); got != c.want {
			t.Errorf("%+v gave %+v", c, got)
		}
	}
}
