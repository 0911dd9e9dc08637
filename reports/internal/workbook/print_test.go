package workbook

import "testing"

func TestASheetIsPrintedOnTheFewestLegiblePages(t *testing.T) {
	for _, c := range []struct {
		width, repeated float64
		rows            int
		want            printing
	}{
		{120, 20, 10, printing{landscape, 1, 1}},
		{158, 20, 780, printing{portrait, 1, 10}},   // on its side, 52 x 158/230 = 36 rows a page make 22
		{230, 20, 520, printing{landscape, 1, 10}},  // upright, two across by 9 down
		{296, 20, 312, printing{portrait, 2, 8}},    // 20 + 2 x 138; on its side, two across by 9 down
		{450, 20, 10, printing{landscape, 3, 3}},    // two pages hold only 20 + 2 x 210
		{650, 20, 1040, printing{landscape, 3, 60}}, // upright, five across by 15 down
	} {
		if got := printingOf(c.width, c.repeated, c.rows); got != c.want {
			t.Errorf("%+v gave %+v", c, got)
		}
	}
}
