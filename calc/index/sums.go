package index

import (
	"hash/fnv"
	"math"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// line is one bond's figures, laid out to be added up. Values are in the bond's currency.
type line struct {
	currency int    // position in lines.currencies
	checksum uint64 // of the ID
	faulty   bool

	opening                float64 // value on the previous month-end
	price, coupon, paydown float64 // returns, percent
	openingHedge           float64 // hedge ratio on the previous month-end
	security               float64 // today's value of the lesser of the two amounts

	measures
	hedge float64 // hedge ratio today
}

// measures is what statistics average: a bond's own, or a group's weighted sums.
type measures struct {
	value, par                                         float64
	yield, toMaturity, duration, convexity, life, rank float64 // weighted by value
	couponRate, clean                                  float64 // weighted by par
}

func measuresOf(m *Mark, amount, duration float64, settlement dates.Date) measures {
	const daysPerYear = 365.25
	return measures{
		value: amount * m.Dirty() / 100, par: amount,
		yield: m.Yield, toMaturity: m.YieldToMaturity, duration: duration, convexity: m.Convexity,
		life: float64(m.Maturity.Sub(settlement)) / daysPerYear, rank: m.Rating.Score(),
		couponRate: m.Coupon, clean: m.Price,
	}
}

// addBond adds one bond to a group's sums.
func (s *measures) addBond(b *measures) { s.add(b, b.value, b.par); s.value += b.value; s.par += b.par }

// addGroup adds another group's sums, converted at a spot rate.
func (s *measures) addGroup(g *measures, spot float64) {
	s.add(g, spot, spot)
	s.value += g.value * spot
	s.par += g.par * spot
}

func (s *measures) add(b *measures, byValue, byPar float64) {
	s.yield += byValue * b.yield
	s.toMaturity += byValue * b.toMaturity
	s.duration += byValue * b.duration
	s.convexity += byValue * b.convexity
	s.life += byValue * b.life
	s.rank += byValue * b.rank
	s.couponRate += byPar * b.couponRate
	s.clean += byPar * b.clean
}

func (s *measures) statistics(count int) Statistics {
	return Statistics{
		Count: count, MarketValue: s.value, Par: s.par,
		Yield: ratio(s.yield, s.value), YieldToMaturity: ratio(s.toMaturity, s.value),
		Duration: ratio(s.duration, s.value), Convexity: ratio(s.convexity, s.value),
		Maturity: ratio(s.life, s.value), RatingScore: ratio(s.rank, s.value),
		Coupon: ratio(s.couponRate, s.par), Price: ratio(s.clean, s.par),
	}
}

// ratio divides, and gives zero for an empty group.
func ratio(sum, total float64) float64 {
	if total == 0 {
		return 0
	}
	return sum / total
}

// hedgeRatio grows a position by a month at its yield.
func hedgeRatio(method HedgeMethod, yield float64) float64 {
	if method == CurrentValue {
		return 1
	}
	return math.Pow(1+yield/200, 1.0/6)
}

// lineStyle is the settings that change a bond's line. Indices with the same style share their lines.
type lineStyle struct {
	openingFloat, float bool
	measure             Measure
	hedge               HedgeMethod
}

func styleOf(d *Definition, base *Result) lineStyle {
	style := lineStyle{float: d.FloatAdjusted, measure: d.Duration, hedge: d.HedgeMethod}
	if base != nil {
		style.openingFloat = base.Definition.FloatAdjusted
	}
	return style
}

type lines struct {
	currencies []fx.Currency // in order
	bonds      []line        // beside Closing.Marks
}

func (p *Period) linesFor(style lineStyle) *lines {
	return p.lines.get(style, func() *lines {
		marks := p.Closing.Marks
		l := &lines{bonds: make([]line, len(marks))}
		for i := range marks {
			if at, found := slices.BinarySearch(l.currencies, marks[i].Currency); !found {
				l.currencies = slices.Insert(l.currencies, at, marks[i].Currency)
			}
		}
		for i := range marks {
			l.bonds[i] = p.line(i, style)
			l.bonds[i].currency, _ = slices.BinarySearch(l.currencies, marks[i].Currency)
		}
		return l
	})
}

func (p *Period) line(i int, style lineStyle) line {
	m, r := &p.Closing.Marks[i], &p.Returns[i]
	amount := m.indexAmount(style.float)
	id := fnv.New64a()
	id.Write([]byte(m.ID))
	l := line{
		checksum: id.Sum64(), faulty: m.Fault != "",
		measures: measuresOf(m, amount, m.duration(style.measure), p.Closing.Settlement),
		hedge:    hedgeRatio(style.hedge, m.Yield),
	}
	if start := p.opening.marks[i]; start != nil {
		openingAmount := start.indexAmount(style.openingFloat)
		l.opening = openingAmount * start.Dirty() / 100
		l.price, l.coupon, l.paydown = r.Price, r.Coupon, r.Paydown
		l.openingHedge = hedgeRatio(style.hedge, start.Yield)
		l.security = min(openingAmount, amount) * m.Dirty() / 100
	}
	return l
}

// weighted is a value, and the sum of value times duration.
type weighted struct{ value, duration float64 }

func (w *weighted) add(value, duration float64) { w.value += value; w.duration += value * duration }

func (w *weighted) addGroup(g weighted, spot float64) {
	w.value += g.value * spot
	w.duration += g.duration * spot
}

func (w weighted) mean() float64 { return ratio(w.duration, w.value) }

// sums is an index's totals in one currency.
type sums struct {
	held, count, dropCount, additionCount int

	opening, price, coupon, paydown, openingHedge float64 // the last four are weighted by opening
	drops, additions                              float64
	securities, staying, stayingToday             weighted // the extension's first three steps

	projected measures
	hedge     float64
}

// totals is an index's sums by currency, with the checksums of its two universes.
type totals struct {
	currencies       []fx.Currency
	sums             []sums
	opening, closing uint64
	faulty           []int
}

// sum adds up an index's bonds, always in order of ID.
func (l *lines) sum(u universes) totals {
	t := totals{currencies: l.currencies, sums: make([]sums, len(l.currencies))}
	for i := range u.returns.either(u.projected) {
		b := &l.bonds[i]
		s := &t.sums[b.currency]
		held, projected := u.returns.has(i), u.projected.has(i)
		if b.faulty {
			t.faulty = append(t.faulty, i)
		}
		if held {
			t.opening += b.checksum
			s.held++
			s.opening += b.opening
			s.price += b.opening * b.price
			s.coupon += b.opening * b.coupon
			s.paydown += b.opening * b.paydown
			s.openingHedge += b.opening * b.openingHedge
			s.securities.add(b.security, b.duration)
		}
		if projected {
			t.closing += b.checksum
			s.count++
			s.projected.addBond(&b.measures)
			s.hedge += b.value * b.hedge
		}
		switch {
		case held && projected:
			s.staying.add(b.security, b.duration)
			s.stayingToday.add(b.value, b.duration)
		case held:
			s.dropCount++
			s.drops += b.opening
		default:
			s.additionCount++
			s.additions += b.value
		}
	}
	return t
}
