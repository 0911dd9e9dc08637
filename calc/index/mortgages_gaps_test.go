package index_test

import (
	"testing"

	"monthend/calc/dates"
	"monthend/calc/index"
)

func TestAMeanConvexityNeedsEveryBonds(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	w.bond("B", "USD", 5, "2030-05-01")
	w.price("2024-04-30", 100)
	w.pool("P", map[string]float64{"2024-04-15": 1})
	w.vendorPrice("P", "2024-04-30", 96, 4)

	o := w.run(d, "2024-04-30")
	if s := o.Statistics; !s.LacksConvexity || s.Convexity != 0 || s.Duration == 0 {
		t.Errorf("the index has %+v", s)
	}
	for _, g := range index.Breakdown([]index.Constituent{o.bonds["B"], o.bonds["P"]}, index.BySector, o.Settlement) {
		if g.LacksConvexity != (g.Name == "Securitized") {
			t.Errorf("%s has %+v", g.Name, g.Statistics)
		}
	}
	blend := definition("USD", "2024-04-30")
	blend.Type, blend.Parts = index.Composite, []index.PartDefinition{{Weight: 50}, {Weight: 50}}
	task := index.Task{Definition: blend, Calendar: must(blend.Calendar(dates.NewCalendars(nil)))}
	sources := []index.Source{{Result: &o.Result}, {Result: &index.Result{Definition: o.Definition}}}
	if l := must((&index.Calculation{}).Derive(task, blend.Inception, sources)).LookThrough; !l.LacksConvexity {
		t.Errorf("a composite has %+v", l)
	}

	loaded := &w.prices["P"][0]
	loaded.Vendor, loaded.Convexity = loaded.Vendor|index.VendorConvexity, -80
	o = w.run(d, "2024-04-30")
	b, p := o.bonds["B"], o.bonds["P"]
	same(t, "the mean", o.Statistics.Convexity, (b.ProjectedWeight*b.Convexity-p.ProjectedWeight*80)/100)
}

func TestAMeanMaturityTakesAnMBSsLife(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	w.pool("P", map[string]float64{"2024-04-15": 1})
	w.vendorPrice("P", "2024-04-30", 96, 4)
	same(t, "maturity", w.run(d, "2024-04-30").Statistics.Maturity, 20) // it is due in 25.7 years
}

func TestAPoolThatRepaysNothingIsRemarkedOn(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	w.pool("BARE", nil)
	w.pool("FACTORS", map[string]float64{"2024-04-15": 0.9})
	w.pool("EVENTS", nil).Events = []index.Event{{Date: day("2024-04-25"), Type: index.Paydown, Value: 10}}
	fresh := &w.pool("NEW", nil).Terms[0]
	fresh.Bond.Dated, fresh.Description.Dated = day("2024-04-01"), day("2024-04-01")
	ids := []string{"BARE", "FACTORS", "EVENTS", "NEW"}
	for _, id := range ids {
		w.vendorPrice(id, "2024-04-30", 96, 4)
	}
	o := w.run(d, "2024-04-30")
	for _, id := range ids {
		if b := o.bonds[id]; b.ID != id || (b.Remarks.Provisional()&index.NoFactors != 0) != (id == "BARE") {
			t.Errorf("%s has the remarks %q", id, b.Remarks)
		}
	}
}
