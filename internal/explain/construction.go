package explain

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/index"
	"monthend/internal/production"
)

// marketsAndRolls returns the sections that only an index with a market-size test, or with a hedged series, has.
func marketsAndRolls(t *production.Trace) (sections []Section) {
	r := t.Result
	if len(r.Markets) > 0 {
		s := Section{Title: "Markets that have passed the size test"}
		for _, market := range slices.Sorted(maps.Keys(r.Markets)) {
			s.add(market, "from the end of "+r.Markets[market].String())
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
	s.add("series", "sold", "expiring x (sold - bought) = profit", "new amount")
	for _, roll := range t.Result.Rolls {
		legs, profit := t.Legs[roll.Series], "none is open"
		if i := slices.IndexFunc(legs, func(leg index.Leg) bool { return leg.Currency == roll.Currency }); i >= 0 {
			profit = fmt.Sprintf("%s x (%s - %s) = %s %s",
				money(roll.Amount), rate(legs[i].Sold), rate(legs[i].Bought), roll.Series.Currency(), money(roll.Profit))
		}
		s.add(string(roll.Series), string(roll.Currency), profit, money(roll.Next))
	}
	return s
}
