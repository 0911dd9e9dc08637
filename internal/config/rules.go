package config

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/calc/rating"
)

// maxYears is beyond any bond's life, and keeps date arithmetic in range.
const maxYears = 1000

// readRuleSets appends a block's [index.rules] table, or its [[index.rules]] tables, to def, and returns them.
func readRuleSets(block *table, def *index.Definition) []index.Rules {
	var tables []*table
	optional(block, "rules", &tables, oneOrList(subtable))
	first := len(def.Rules)
	if len(tables) > 0 { // growing by append would leave room for as many again
		def.Rules = append(make([]index.Rules, 0, first+len(tables)), def.Rules...)
	}
	for _, t := range tables {
		set := index.Rules{NetOfHeld: def.FloatAdjusted, HeldScope: def.FloatScope}
		readRules(t, &set)
		def.Rules = append(def.Rules, set)
		var changes []*table
		optional(t, "change", &changes, oneOrList(subtable))
		for _, change := range changes {
			before := set.From
			if required(change, "from", &set.From, date) && set.From <= before {
				change.key("from").fail("must be later than the change before it, of %s", before)
			}
			var removed []string
			optional(change, "remove", &removed, oneOrList(text))
			removeRules(change.key("remove"), &set, removed)
			minimums := maps.Clone(set.MinAmount)
			if readRules(change, &set); minimums != nil { // a currency that the change does not name keeps its minimum
				maps.Copy(minimums, set.MinAmount)
				set.MinAmount = minimums
			}
			def.Rules = append(def.Rules, set)
		}
	}
	if marketSizeTests(def.Rules) > 1 {
		block.key("rules").fail("%s would have two market_size tests, its parents' included, and can have only one", def.ID)
	}
	return def.Rules[first:]
}

// marketSizeTests counts the sets that have one at any time.
func marketSizeTests(sets []index.Rules) (count int) {
	counted := false
	for _, set := range sets {
		counted = counted && !set.From.IsZero()
		if set.MarketSize != nil && !counted {
			count, counted = count+1, true
		}
	}
	return count
}

// defaultCalendar is that of the one currency that the rules first allow, or else the global one.
func defaultCalendar(sets []index.Rules) dates.CalendarName {
	for _, set := range sets {
		if len(set.Currency) == 1 && set.From.IsZero() && set.Where == nil && set.Unless == nil {
			return set.Currency[0].Calendar()
		}
	}
	return dates.Global
}

// removeRules clears the rules with the given keys, which are also the names that they are stored under.
func removeRules(at value, set *index.Rules, keys []string) {
	fields := reflect.ValueOf(set).Elem()
	for _, key := range keys {
		field, ok := fields.Type().FieldByNameFunc(func(name string) bool {
			f, _ := fields.Type().FieldByName(name)
			return key != "from" && strings.HasPrefix(f.Tag.Get("json"), key+",")
		})
		if !ok || fields.FieldByIndex(field.Index).IsZero() {
			at.fail("there is no rule %q to remove", key)
			continue
		}
		fields.FieldByIndex(field.Index).SetZero()
	}
}

// readRules lays a table's rules over r.
func readRules(t *table, r *index.Rules) {
	readBondRules(t, r)
	optional(t, "where", &r.Where, condition)
	optional(t, "unless", &r.Unless, condition)
	var excluded []*index.Rules
	if optional(t, "exclude", &excluded, oneOrList(condition)) {
		r.Exclude = nil
		for _, match := range excluded {
			r.Exclude = append(r.Exclude, *match)
		}
	}
	var screens []*table
	if optional(t, "screen", &screens, oneOrList(subtable)) {
		r.Screens = nil
		for _, screen := range screens {
			r.Screens = append(r.Screens, readScreen(screen))
		}
	}
	optional(t, "market_size", &r.MarketSize, marketSize)
	optional(t, "per_issuer", &r.PerIssuer, wholeBetween(1, 1000))
	optional(t, "bellwether", &r.Bellwether, years)
}

// condition reads rules that pick out bonds for other rules.
func condition(v value) (*index.Rules, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	if len(t.entries) == 0 {
		v.fail("is empty, and so would match every bond")
	}
	r := &index.Rules{}
	readBondRules(t, r)
	return r, true
}

var (
	texts         = list(text)
	couponTypes   = list(oneOf(index.CouponTypes()...))
	securityTypes = list(oneOf(index.SecurityTypes()...))
	placements    = list(oneOf(index.Placements()...))
	taxabilities  = list(oneOf(index.Taxabilities()...))
	seniorities   = list(oneOf(index.Seniorities()...))
)

var textRuleKeys = [...]string{"country", "issuer", "sector1", "sector2", "sector3", "sector4"}

// textRules has the rules that are lists of free text, beside textRuleKeys.
func textRules(r *index.Rules) [len(textRuleKeys)]*[]string {
	return [...]*[]string{&r.Country, &r.Issuer, &r.Sector1, &r.Sector2, &r.Sector3, &r.Sector4}
}

// readBondRules reads the rules that look at one bond at a time.
func readBondRules(t *table, r *index.Rules) {
	optional(t, "currency", &r.Currency, list(currency))
	for i, target := range textRules(r) {
		optional(t, textRuleKeys[i], target, texts)
	}
	optional(t, "coupon_type", &r.CouponType, couponTypes)
	optional(t, "security_type", &r.SecurityType, securityTypes)
	optional(t, "placement", &r.Placement, placements)
	optional(t, "taxability", &r.Taxability, taxabilities)
	optional(t, "seniority", &r.Seniority, seniorities)
	optional(t, "emerging", &r.Emerging, pointerTo(boolean))
	optional(t, "min_amount", &r.MinAmount, mapOf(currency, nonNegative))
	optional(t, "min_deal_size", &r.MinDealSize, positive)
	optional(t, "min_deal_outstanding", &r.MinDealOutstanding, positive)

	grade := parsed(rating.Parse)
	optional(t, "worst_sovereign_rating", &r.WorstSovereignRating, grade)
	optional(t, "worst_currency_rating", &r.WorstCurrencyRating, grade)
	optional(t, "worst_rating", &r.WorstRating, grade)
	optional(t, "best_rating", &r.BestRating, grade)
	if r.WorstRating != 0 && r.BestRating > r.WorstRating {
		t.key("best_rating").fail("%v is worse than worst_rating, %v, so no bond could pass", r.BestRating, r.WorstRating)
	}
	readMaturityRules(t, r)
}

func readMaturityRules(t *table, r *index.Rules) {
	optional(t, "max_age_years", &r.MaxAgeYears, years)
	optional(t, "min_years", &r.MinYears, years)
	switch hasMax := optional(t, "max_years", &r.MaxYears, years); {
	case hasMax && r.MaxYears == 0:
		t.key("max_years").fail("must be above zero; leave it out for no upper bound")
	case r.MaxYears != 0 && r.MinYears >= r.MaxYears:
		t.key("min_years").fail("%.4g is not below max_years, %.4g, so no bond could pass", r.MinYears, r.MaxYears)
	}
	optional(t, "matures_from", &r.MaturesFrom, date)
	optional(t, "matures_before", &r.MaturesBefore, date)
	if !r.MaturesBefore.IsZero() && r.MaturesFrom >= r.MaturesBefore {
		t.key("matures_from").fail("is not before matures_before, %s, so no bond could pass", r.MaturesBefore)
	}
}

func pointerTo[T any](read reader[T]) reader[*T] {
	return func(v value) (*T, bool) {
		result, ok := read(v)
		return &result, ok
	}
}

func readScreen(t *table) (s index.ScoreScreen) {
	bound := pointerTo(number("a number", func(float64) bool { return true }))
	required(t, "score", &s.Score, text)
	required(t, "by", &s.By, grouping)
	optional(t, "min", &s.Min, bound)
	optional(t, "max", &s.Max, bound)
	optional(t, "missing", &s.Missing, oneOf(index.IncludeMissing, index.ExcludeMissing))
	if !t.has("min") && !t.has("max") || s.Min != nil && s.Max != nil && *s.Min > *s.Max {
		t.fail("needs a min or a max, and the min cannot be above the max")
	}
	return s
}

func marketSize(v value) (*index.MarketSize, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	every := func(v value) (int, bool) {
		name, ok := oneOf("monthly", "quarterly", "half-yearly", "yearly")(v)
		return map[string]int{"monthly": 1, "quarterly": 3, "half-yearly": 6, "yearly": 12}[name], ok
	}
	m := &index.MarketSize{By: "currency", EnterEvery: 1, StayEvery: 1}
	optional(t, "by", &m.By, grouping)
	required(t, "enter", &m.Enter, positive)
	if m.Stay = m.Enter; optional(t, "stay", &m.Stay, positive) && m.Stay > m.Enter {
		t.key("stay").fail("cannot be above enter")
	}
	optional(t, "test_entry", &m.EnterEvery, every)
	optional(t, "test_stay", &m.StayEvery, every)
	optional(t, "wait_months", &m.Wait, wholeBetween(0, 120))
	return m, true
}

// scaleMinimums reads scale_minimums = { USD = 500e6 }, which multiplies every minimum amount, inherited or
// not, by the factor that takes that currency's first minimum to the one given.
func scaleMinimums(block *table, def *index.Definition) {
	var wanted map[fx.Currency]float64
	if !optional(block, "scale_minimums", &wanted, mapOf(currency, positive)) {
		return
	}
	if len(wanted) != 1 {
		block.key("scale_minimums").fail("must name one currency, as in { USD = 500e6 }")
		return
	}
	code := slices.Collect(maps.Keys(wanted))[0]
	at := slices.IndexFunc(def.Rules, func(r index.Rules) bool { return r.MinAmount[code] > 0 })
	if at < 0 {
		block.key("scale_minimums").fail("%s has no min_amount for %s to scale from", def.ID, code)
		return
	}
	from := def.Rules[at].MinAmount[code]
	def.Rules = slices.Clone(def.Rules)
	for i := range def.Rules {
		scaled := maps.Clone(def.Rules[i].MinAmount)
		for other := range scaled {
			scaled[other] = scaled[other] * wanted[code] / from
		}
		def.Rules[i].MinAmount = scaled
	}
}

// years reads a whole number of months, in years. A twelfth has no exact decimal, so three places are enough.
func years(v value) (float64, bool) {
	n, ok := number("from 0 to 1000", func(n float64) bool { return n >= 0 && n <= maxYears })(v)
	whole := math.Round(n*12) / 12
	if ok && math.Abs(n-whole) > 0.0005 {
		v.fail("%v years is not a whole number of months; 0.25 is three months, and 0.083 is one", n)
		return 0, false
	}
	return whole, ok
}
