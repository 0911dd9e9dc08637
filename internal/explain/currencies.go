package explain

import (
	"fmt"
	"strconv"
	"strings"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/internal/production"
)

func ofCurrencies(t *production.Trace) (sections []Section) {
	r, f := t.Result, t.Result.Currencies
	switch {
	case len(f.Closes) == 0:
	case f.Term == nil:
		sections = append(sections, basketDay(f))
	default:
		if f.Matured != nil {
			sections = append(sections, depositValues(f.Matured))
		}
		if f.Date > f.Term.Placed.Date {
			sections = append(sections, depositValues(f))
		}
	}
	if len(f.Closes) > 0 {
		sections = append(sections, currencyContributions(f))
		opened := *t
		if opened.Base == nil {
			opened.Base = (&index.Record{Result: *r}).Start()
		}
		for _, series := range r.Returns {
			s := seriesReturn(&opened, series)
			if series.Series.Currency() == r.Definition.Currency { // the contributions are its whole return
				s.Rows = s.Rows[len(s.Rows)-1:]
			}
			sections = append(sections, s)
		}
	}
	if f.Derivation != nil {
		sections = append(sections, derivation(f.Derivation))
	}
	if f.Term != nil {
		sections = append(sections, impliedRates(f, r.Definition.Currency))
	}
	return append(sections, currencyWeights(r))
}

func basketDay(f *currency.Figures) Section {
	before := f.Opening
	if n := len(f.Closes); n > 1 {
		before = f.Closes[n-2]
	}
	s := Section{Title: fmt.Sprintf("The day's return: weight x (1 - rate on %s / rate on %s)", before.Date, f.Date)}
	var total float64
	for _, c := range f.Contributions {
		if m := c.Last; m.Date == f.Date {
			s.add(string(c.Currency), fmt.Sprintf("%s x (1 - %s / %s) = %s", percent(m.Weight), rate(m.From), rate(m.To), percent(m.BasketReturn())))
			total += m.BasketReturn()
		}
	}
	s.add("level", fmt.Sprintf("%s x (1 + %s) = %s", figure(before.Level), percent(total), figure(f.Level)))
	return s
}

func depositValues(f *currency.Figures) Section {
	placed := f.Term.Placed
	s := Section{Title: fmt.Sprintf("The deposits of %s on %s: level x weight x (spot / spot then) x (1 + implied rate x days / year)", placed.Date, f.Date)}
	for _, m := range f.Members {
		s.add(string(m.Currency), fmt.Sprintf("%s x %s x (%s / %s) x (1 + %s x %d / %d) = %s", figure(placed.Level), percent(m.Weight),
			rate(m.Spot), rate(m.Deposit.Spot), percent(m.Deposit.Implied), f.Date.Sub(placed.Date), f.Term.DaysInYear, figure(f.Term.Value(m, m.Spot, f.Date))))
	}
	s.add("level", figure(f.Level))
	return s
}

func currencyContributions(f *currency.Figures) Section {
	s := Section{Title: fmt.Sprintf("Contributions since %s: what each currency added to the level, over %s", f.Opening.Date, figure(f.Opening.Level))}
	add := func(name string, exchange, carry float64) {
		if f.Term == nil {
			s.add(name, percent(exchange))
		} else {
			s.add(name, fmt.Sprintf("FX %s + carry %s = %s", percent(exchange), percent(carry), percent(exchange+carry)))
		}
	}
	for _, c := range f.Contributions {
		add(string(c.Currency), c.FX, c.Carry)
	}
	exchange, carry := f.Split()
	add("all", exchange, carry)
	return s
}

func derivation(d *currency.Derivation) Section {
	s := Section{Title: fmt.Sprintf("Selection on %s, from trade of %s and turnover of %s (* is in that list's top ten)", d.Date, d.TradeDated, d.LiquidityDated)}
	s.add("currency", "trade (rank)", "turnover (rank)", "trade share", "turnover share", "average", "after caps", "outcome")
	standing := func(s currency.Standing) string {
		if s.Rank == 0 {
			return "none"
		}
		text := fmt.Sprintf("%s (%d)", strconv.FormatFloat(s.Value, 'g', 12, 64), s.Rank)
		if s.Taken {
			text += " *"
		}
		return text
	}
	for _, c := range d.Candidates {
		steps, outcome := make([]string, 4), string(c.Verdict)
		if c.Trade.Taken || c.Liquidity.Taken {
			steps = []string{percent(c.Trade.Share), percent(c.Liquidity.Share), percent(c.Average), percent(c.Capped)}
		}
		if c.Verdict == currency.Chosen {
			outcome = percent(c.Weight)
		} else if c.Dropped > 0 {
			outcome += fmt.Sprintf(", drop %d", c.Dropped)
		}
		s.add(append(append([]string{string(c.Currency), standing(c.Trade), standing(c.Liquidity)}, steps...), outcome)...)
	}
	return s
}

func impliedRates(f *currency.Figures, own fx.Currency) Section {
	term := f.Term
	days, year := term.Matures.Sub(term.Placed.Date), term.DaysInYear
	s := Section{Title: fmt.Sprintf("Rates fixed on %s for the %d days to %s", term.Placed.Date, days, term.Matures)}
	s.add(string(own)+" base rate", line(term.Base, term.Matures, percent))
	for _, m := range f.Members {
		d := m.Deposit
		if m.Currency == own {
			continue
		}
		if d.FallsBack() {
			s.add(string(m.Currency)+" forward", "none is loaded, so the spot rate stands in")
		}
		for _, leg := range d.Legs {
			text := line(leg.Line, d.Settles, rate)
			if leg.Dated < term.Placed.Date {
				text += fmt.Sprintf(" (the points of %s, carried forward)", leg.Dated)
			}
			s.add(string(leg.Base+leg.Quote)+" forward", text)
		}
		s.add(string(m.Currency)+" implied rate", fmt.Sprintf("(%s x (1 + %s x %d / %d) / %s - 1) x %[4]d / %[3]d = %[6]s",
			rate(d.Spot), percent(term.BaseRate()), days, year, rate(d.Forward), percent(d.Implied)))
	}
	return s
}

// line says how a rate for a day follows from its tenors.
func line(l currency.Line, day dates.Date, spell func(float64) string) string {
	tenors := make([]string, len(l))
	for i, p := range l {
		tenors[i] = fmt.Sprintf("%s %s (%s)", p.Tenor, spell(p.Rate), p.Date)
	}
	how := "interpolated from"
	if len(l) == 1 {
		how = "as quoted:"
	} else if day < l[0].Date || day > l[1].Date {
		how = "extrapolated from"
	}
	return fmt.Sprintf("%s for %s, %s %s", spell(l.At(day)), day, how, strings.Join(tenors, " and "))
}

func currencyWeights(r *index.Result) Section {
	f := r.Currencies
	s := Section{Title: "In force after the close, with weights as of " + f.WeightsDated.String()}
	for _, m := range f.Members {
		if m.Currency == r.Definition.Currency {
			s.add(string(m.Currency), percent(m.Weight), "the index currency")
			continue
		}
		pair := f.Pair(r.Definition.Currency, m.Currency)
		spot := fmt.Sprintf("%s %s", pair, rate(m.Spot))
		for _, used := range r.Rates {
			if used.For == r.Date && used.Tenor == fx.Spot && (fx.Pair{Base: used.Base, Quote: used.Quote}) == pair {
				spot += fmt.Sprintf(" (carried forward from %s)", used.Dated)
			}
		}
		s.add(string(m.Currency), percent(m.Weight), spot)
	}
	return s
}
