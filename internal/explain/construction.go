package explain

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/index"
	"monthend/internal/production"
)

// construction returns the sections on market sizes, the bonds behind parts and hedge rolls, for an index that has them.
func construction(t *production.Trace) (sections []Section) {
	r := t.Result
	if len(r.Markets) > 0 {
		s := Section{Title: "Markets that have passed the size test"}
		for _, market := range slices.Sorted(maps.Keys(r.Markets)) {
			s.add(market, "from the end of "+r.Markets[market].String())
		}
		sections = append(sections, s)
	}
	if l := r.LookThrough; l != nil {
		s := Section{Title: fmt.Sprintf("The bonds behind it (%s duration)", l.Measure)}
		s.add("at next month's weights", fmt.Sprintf("yield %s, duration %s", percent(l.Yield), figure(l.Duration)))
		if t.Base != nil {
			s.add("extension", fmt.Sprintf("%s - returns duration %s = %s", figure(l.Duration), figure(l.ReturnsDuration), figure(l.Duration-l.ReturnsDuration)))
		}
		sections = append(sections, s)
	}
	if len(r.Rolls) > 0 {
		sections = append(sections, rolls(t))
	}
	return sections
}

func rolls(t *production.Trace) Section {
	s := Section{Title: "Hedge rolls"}
	if t.Result.Definition.Type != index.Bonds {
		s.Title += ", for a holding that was worth 1,000,000 at inception"
	}
	s.add("series", "sold", "expiring x (sold - bought) = profit", "new amount")
	for _, roll := range t.Result.Rolls {
		legs, profit := t.Legs[roll.Series], "none is open"
		if i := slices.IndexFunc(legs, func(leg index.Leg) bool { return leg.Currency == roll.Currency }); i >= 0 {
			profit = fmt.Sprintf("%s x (%s - %s) = %s %s",
				money(roll.Amount), rate(legs[i].Sold), rate(legs[i].Bought), roll.Series.Currency(), money(roll.Profit))
		} else if roll.Amount != 0 {
			profit = fmt.Sprintf("%s over its parts = %s %s", money(roll.Amount), roll.Series.Currency(), money(roll.Profit))
		}
		s.add(string(roll.Series), string(roll.Currency), profit, money(roll.Next))
	}
	return s
}
