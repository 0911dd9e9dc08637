package index

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// The tests here look at a bond beside the others that are still in.

// groups divides bonds, and fails if any does not say which group it is in.
func (s *screen) groups(by Grouping, bonds bitset) (map[string][]int, error) {
	groups := map[string][]int{}
	var unnamed []string
	for i := range bonds.all() {
		name := by.Of(&s.marks[i].Description)
		if groups[name] = append(groups[name], i); name == "" {
			unnamed = append(unnamed, s.marks[i].ID)
		}
	}
	if len(unnamed) > 0 {
		return groups, missing("no %s is loaded for %s", by, someOf(unnamed))
	}
	return groups, nil
}

// score returns the set of a score that is in force, and fails unless it has every one of the keys.
func (v *Valuation) score(name string, keys []string) (map[string]float64, error) {
	values := v.Scores[name]
	if values == nil {
		return nil, missing("no score %q is loaded on or before %s", name, v.Date)
	}
	keys = slices.DeleteFunc(keys, func(key string) bool { _, ok := values[key]; return ok })
	if slices.Sort(keys); len(keys) > 0 {
		return values, missing("the score %q in force on %s has no value for %s", name, v.Date, someOf(keys))
	}
	return values, nil
}

func (x *selector) scoreScreen(rule *ScoreScreen, subject bitset) test {
	var needed []string
	if rule.Missing == "" {
		groups, err := x.groups(rule.By, subject)
		needed, x.faults = slices.Collect(maps.Keys(groups)), append(x.faults, err)
	}
	values, err := x.valuation.score(rule.Score, needed)
	x.faults = append(x.faults, err)
	low, high := *cmp.Or(rule.Min, new(math.Inf(-1))), *cmp.Or(rule.Max, new(math.Inf(1)))
	return test{
		key: testKey{rule: "screen", text: fmt.Sprint(rule.Score, "\x00", rule.By, rule.Missing, low, high)},
		pass: func(m *Mark) bool {
			value, scored := values[rule.By.Of(&m.Description)]
			return scored && value >= low && value <= high || !scored && rule.Missing == IncludeMissing
		},
		finding: func(m *Mark) string {
			group := rule.By.Of(&m.Description)
			if value, scored := values[group]; scored {
				return fmt.Sprintf("%s scores %g for %s; must be %s", group, value, rule.Score, rule.bounds())
			}
			return fmt.Sprintf("%s has no %s score", group, rule.Score)
		},
	}
}

func (s *ScoreScreen) bounds() string {
	switch {
	case s.Max == nil:
		return fmt.Sprintf("at least %g", *s.Min)
	case s.Min == nil:
		return fmt.Sprintf("at most %g", *s.Max)
	}
	return fmt.Sprintf("from %g to %g", *s.Min, *s.Max)
}

func (x *selector) marketSize(rule *MarketSize, subject bitset) test {
	if x.desk != nil {
		x.faults = append(x.faults, x.desk.sizeMarkets(x.screen, x.result, x.base, rule, subject))
	}
	joins, month := x.result.Markets, x.result.Date.Month()
	return test{
		key: testKey{rule: "market_size"},
		bits: x.where(func(m *Mark) bool {
			from, admitted := joins[rule.By.Of(&m.Description)]
			return admitted && from <= month
		}),
		finding: func(m *Mark) string {
			market := rule.By.Of(&m.Description)
			if from, admitted := joins[market]; admitted {
				return fmt.Sprintf("%s is in from the end of %s", market, from)
			}
			return fmt.Sprintf("%s is out: a market needs USD %s to enter and %s to stay", market, withCommas(rule.Enter), withCommas(rule.Stay))
		},
	}
}

// sizeMarkets sets the markets that are admitted after this month's tests.
func (k *desk) sizeMarkets(s *screen, r, base *Result, rule *MarketSize, bonds bitset) error {
	groups, err := s.groups(rule.By, bonds)
	month, float := r.Date.Month(), r.Definition.float()
	// With no earlier decisions to go on, every market is tested at once.
	first := base == nil || !slices.ContainsFunc(base.Definition.rulesOn(base.Date), func(r *Rules) bool { return r.MarketSize != nil })
	r.Markets = map[string]dates.Month{}
	if !first {
		maps.Copy(r.Markets, base.Markets)
	}
	for market := range r.Markets {
		if groups[market] == nil {
			groups[market] = []int{}
		}
	}
	for _, market := range slices.Sorted(maps.Keys(groups)) {
		var size float64
		for _, i := range groups[market] {
			size += float.amount(s.marks[i]) * k.spot(fx.Pair{Base: s.marks[i].Currency, Quote: "USD"})
		}
		due := func(every int) bool { return int(month.OfYear())%every == 0 }
		switch from, admitted := r.Markets[market]; {
		case !admitted && first && size >= rule.Enter:
			r.Markets[market] = month
		case !admitted && due(rule.EnterEvery) && size >= rule.Enter:
			r.Markets[market] = month.Add(rule.Wait)
		case admitted && from <= month && due(rule.StayEvery) && size < rule.Stay:
			delete(r.Markets, market)
		}
	}
	return err
}

// largestPerIssuer keeps each issuer's largest bonds, by amount; of equals, the newest.
func (x *selector) largestPerIssuer(count int, subject bitset) test {
	groups, err := x.groups("issuer", subject)
	x.faults = append(x.faults, err)
	kept, ranks, float := newBitset(len(x.marks)), map[string]int{}, x.result.Definition.float()
	for _, issuer := range slices.Sorted(maps.Keys(groups)) {
		bonds := groups[issuer]
		size := float.amount
		if slices.ContainsFunc(bonds, func(i int) bool { return x.marks[i].Currency != x.marks[bonds[0]].Currency }) {
			size = func(m *Mark) float64 { return float.amount(m) * x.rankingSpot(m.Currency) }
		}
		slices.SortStableFunc(bonds, func(i, j int) int {
			a, b := x.marks[i], x.marks[j]
			return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(b.Dated, a.Dated))
		})
		for rank, i := range bonds {
			if ranks[x.marks[i].ID] = rank + 1; rank < count {
				kept.add(i)
			}
		}
	}
	return test{key: testKey{rule: "per_issuer"}, bits: kept, finding: func(m *Mark) string {
		if ranks[m.ID] == 0 {
			return "not ranked, since it fails an earlier rule"
		}
		return fmt.Sprintf("number %d by size among its issuer's bonds; the index takes %d", ranks[m.ID], count)
	}}
}

// rankingSpot returns the rate at which a currency's amounts are compared with another's.
func (x *selector) rankingSpot(currency fx.Currency) float64 {
	r := x.result
	if _, known := r.RankingSpots[currency]; !known && x.desk != nil {
		if r.RankingSpots == nil {
			r.RankingSpots = map[fx.Currency]float64{}
		}
		r.RankingSpots[currency] = x.desk.spot(fx.Pair{Base: currency, Quote: r.Definition.Currency})
	}
	return r.RankingSpots[currency]
}

// bellwether keeps the newest treasury whose original term is the given one: to within a sixth of it, and six months.
func (x *selector) bellwether(years float64, subject bitset) test {
	const daysPerYear = 365.25
	kept, newest := newBitset(len(x.marks)), -1
	for i := range subject.all() {
		m := x.marks[i]
		term := float64(m.Maturity.Sub(m.Dated)) / daysPerYear
		if m.inSector(treasury) && math.Abs(term-years) < min(0.5, years/6) && (newest < 0 || m.Dated > x.marks[newest].Dated) {
			newest = i
		}
	}
	holder := "no bond"
	if newest >= 0 {
		kept.add(newest)
		holder = x.marks[newest].ID
	}
	return test{key: testKey{rule: "bellwether"}, bits: kept, finding: func(*Mark) string {
		return fmt.Sprintf("%s is the newest %g-year treasury", holder, years)
	}}
}
