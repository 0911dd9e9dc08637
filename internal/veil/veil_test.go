package veil

import (
	"testing"

	"monthend/calc/index"
	"monthend/reports"
)

var configured = []index.Definition{{ID: "gilts"}, {ID: "gilts-long", Name: "Long Gilts"}, {ID: "fund-x", Name: "Mandate Nine"}, {ID: "usd"}}

func TestTextThatNamesAHiddenIndexIsWithheld(t *testing.T) {
	v := New(configured, []string{"gilts-long"})
	for text, withheld := range map[string]bool{
		"A wrong close moved gilts-long.": false, "The Long Bond was mispriced": false, "refund-xs": false, "": false,
		"It moved Fund-X.": true, "mandate nine's cap": true, "scores_fund-x_2024.csv": true, "gilts, and gilts-long": true,
	} {
		if got := v.Text(text); (got == Withheld) != withheld || !withheld && got != text {
			t.Errorf("%q became %q", text, got)
		}
		if got := (*Veil)(nil).Text(text); got != text {
			t.Errorf("with no veil, %q became %q", text, got)
		}
	}
}

func TestAChangeInAHiddenPartIsLeftOut(t *testing.T) {
	v := New(configured, []string{"gilts"})
	for row, kept := range map[string]bool{"USD": true, "USD gilts": true, "USD fund-x": false} {
		if got := v.Change(&reports.Change{Figure: reports.Figure{Row: row}}); (got != nil) != kept {
			t.Errorf("the row %q gives %v", row, got)
		}
	}
	if got := v.Change(&reports.Change{Figure: reports.Figure{Table: reports.Mirrors}}); got != nil {
		t.Errorf("the return behind a mirror gives %v", got)
	}
}
