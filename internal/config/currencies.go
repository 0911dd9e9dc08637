package config

import (
	"slices"
	"time"

	calc "monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/index"
)

func currencyTypes() map[index.Type]indexReader {
	return map[index.Type]indexReader{index.CurrencyBasket: readBasket, index.ImpliedYield: readImpliedYield}
}

// readCurrencyIndex reads what both types have. Their weights come from `weights` or from one other key.
func readCurrencyIndex(block *table, def *index.Definition, calendar dates.CalendarName, otherWeights string) {
	def.Currencies, def.Calendars, def.HedgeMethod = &calc.Rules{}, []dates.CalendarName{calendar}, index.Prorated
	readStart(block, def, true)
	optional(block, "calendar", &def.Calendars, calendars)
	optional(block, "weights", &def.Currencies.Weights, text)
	if block.has("weights") == block.has(otherWeights) {
		block.fail("%s needs weights or %s, and cannot have both", def.ID, otherWeights)
	}
	if i := slices.IndexFunc(def.Series, func(s index.Series) bool { return s.IsNet() || s.Currency() == "" }); i >= 0 {
		block.key("series").fail("%s is a currency index, so it has no series %s", def.ID, def.Series[i])
	}
}

func readImpliedYield(_ *indexTree, block *table, def *index.Definition) {
	readCurrencyIndex(block, def, dates.Global, "equities")
	rules := def.Currencies
	rules.Rebalance, rules.DaysInYear = calc.SecondWednesday, def.Currency.DepositDays()
	optional(block, "equities", &rules.Equities, text)
	optional(block, "rebalance", &rules.Rebalance, oneOf(calc.SecondWednesday, calc.MonthEnd))
	var days float64
	if optional(block, "days_in_year", &days, number("360 or 365", func(n float64) bool { return n == 360 || n == 365 })) {
		rules.DaysInYear = int(days)
	}
}

func readBasket(_ *indexTree, block *table, def *index.Definition) {
	readCurrencyIndex(block, def, dates.FX, "selection")
	optional(block, "selection", &def.Currencies.Selections, basketSelections)
	var tables []*table
	optional(block, "substitution", &tables, oneOrList(subtable))
	var before dates.Date
	for _, t := range tables {
		var s calc.Substitution
		if required(t, "date", &s.Date, date) && s.Date < before {
			t.key("date").fail("must not be earlier than the substitution before it, of %s", before)
		}
		required(t, "replace", &s.Old, currency)
		if required(t, "with", &s.New, currency) && (s.New == s.Old || s.New == def.Currency) {
			t.key("with").fail("must be neither the currency that it replaces nor the index currency")
		}
		def.Currencies.Substitutions, before = append(def.Currencies.Substitutions, s), s.Date
	}
}

// basketSelections reads [index.selection], and lays each of its dated changes over the settings before it.
func basketSelections(v value) ([]calc.Selection, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	s := calc.Selection{Month: time.June, Floor: 2}
	required(t, "trade", &s.Trade, text)
	required(t, "liquidity", &s.Liquidity, text)
	readBasketLimits(t, &s)
	all := []calc.Selection{s}
	var changes []*table
	optional(t, "change", &changes, oneOrList(subtable))
	for _, change := range changes {
		before := s.From
		if required(change, "from", &s.From, date) && s.From <= before {
			change.key("from").fail("must be later than the change before it, of %s", before)
		}
		var removed []string
		optional(change, "remove", &removed, oneOrList(oneOf("pegged", "exclude", "caps")))
		if slices.Contains(removed, "pegged") {
			s.Pegged = nil
		}
		if slices.Contains(removed, "exclude") {
			s.Barred = nil
		}
		if slices.Contains(removed, "caps") {
			s.Caps = nil
		}
		optional(change, "trade", &s.Trade, text)
		optional(change, "liquidity", &s.Liquidity, text)
		readBasketLimits(change, &s)
		all = append(all, s)
	}
	return all, true
}

func readBasketLimits(t *table, s *calc.Selection) {
	optional(t, "pegged", &s.Pegged, oneOrList(currency))
	optional(t, "exclude", &s.Barred, oneOrList(currency))
	optional(t, "caps", &s.Caps, mapOf(currency, number("above 0 and at most 100", func(n float64) bool { return n > 0 && n <= 100 })))
	optional(t, "floor", &s.Floor, percentage)
	var month int
	if optional(t, "month", &month, wholeBetween(1, 12)) {
		s.Month = time.Month(month)
	}
}
