package mirror

import (
	"math"
	"strings"
	"testing"
)

var contracts = []Contract{{"long", 7.5, 12, 120}, {"short", 0, 2, 100}, {"unused", 20, 18, 130}}

func TestHedgeRemovesTheMovesOfEachBucket(t *testing.T) {
	m, err := New(contracts, []Bond{{"A", 50, 3}, {"B", 30, 7.5}, {"C", 20, 15}})
	if err != nil {
		t.Fatal(err)
	}
	// Short yields rise by 10bp and long ones by 30bp, and the index carries 0.4%.
	const carry, funding = 0.004, 0.003
	loss := 0.5*3*0.001 + (0.3*7.5+0.2*15)*0.003
	mirror, err := m.Return(map[string]float64{"short": 100 * (1 - 2*0.001), "long": 120 * (1 - 12*0.003)}, funding)
	if err != nil || math.Abs(mirror-(funding-loss)) > 1e-15 {
		t.Fatalf("mirror return = %v, %v; want %v", mirror, err, funding-loss)
	}
	for share, want := range map[float64]float64{1: carry, 0.5: carry - loss/2} {
		if got := Hedged(carry-loss, mirror, funding, share); math.Abs(got-want) > 1e-15 {
			t.Errorf("hedging %v gives %v, want %v", share, got, want)
		}
	}
	if _, err := m.Return(map[string]float64{"short": 100}, funding); err == nil || !strings.Contains(err.Error(), "long") {
		t.Errorf("without a price, got error %v", err)
	}
}

func TestBadContractsAreNamed(t *testing.T) {
	for want, bad := range map[string][]Contract{
		"no futures": nil, "future A: duration 0": {{"A", 0, 0, 100}}, "A and B both": {{"A", 0, 2, 100}, {"B", 0, 5, 100}},
	} {
		if _, err := New(bad, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
