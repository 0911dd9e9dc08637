package index

import (
	"cmp"
	"hash/fnv"
	"math"
	"slices"

	"monthend/calc/fx"
)

// line is one bond's figures, laid out to be added up. Values are in the bond's currency.
type line struct {
	// Positions in lines.currencies. A bond that is redenominated finishes the month in its old currency.
	currency, openingCurrency int
	checksum                  uint64 // of the ID
	faulty                    bool

	openingAmount, opening float64 // par and value on the previous month-end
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

func measuresOf(m *Mark, amount, duration float64) measures {
	const daysPerYear = 365.25
	return measures{
		value: amount * m.Dirty() / 100, par: amount,
		yield: m.Yield, toMaturity: m.YieldToMaturity, duration: duration, convexity: m.convexityToAverage(),
		life: float64(m.effectiveMaturity(m.Settlement).Sub(m.Settlement)) / daysPerYear, rank: m.Rating.Score(),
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
	}.withoutGaps()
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

// style is the settings that change a bond's line. Indices with the same style share their lines.
type style struct {
	openingFloat, float float
	styleKey
}

type styleKey struct {
	floats  [2]string
	measure Measure
	hedge   HedgeMethod
	dbrs    bool
}

func styleOf(d *Definition, base *Result) style {
	s := style{float: d.float(), styleKey: styleKey{measure: d.Duration, hedge: d.HedgeMethod, dbrs: d.DBRS}}
	if s.measure == OAD { // lines are shared, and may be older than a bond's OAD: a portfolio adds it
		s.measure = Modified
	}
	if base != nil {
		s.openingFloat = base.Definition.float()
	}
	s.floats = [2]string{s.openingFloat.key(), s.float.key()}
	return s
}

type lines struct {
	currencies []fx.Currency // in order
	bonds      []line        // beside Closing.Marks
}

func (p *Period) linesFor(style style) *lines {
	return p.lines.get(style.styleKey, func() *lines {
		marks := p.Closing.Marks
		l := &lines{bonds: make([]line, len(marks))}
		for _, side := range []*screen{p.opening, p.closing} {
			for _, m := range side.marks {
				if m != nil && !slices.Contains(l.currencies, m.Currency) {
					l.currencies = append(l.currencies, m.Currency)
				}
			}
		}
		slices.Sort(l.currencies)
		inParallel(len(marks), func(i int) {
			b := &l.bonds[i]
			*b = p.line(i, style)
			b.currency, _ = slices.BinarySearch(l.currencies, marks[i].Currency)
			b.openingCurrency, _ = slices.BinarySearch(l.currencies, cmp.Or(p.opening.marks[i], &marks[i]).Currency)
		})
		return l
	})
}

func (p *Period) line(i int, style style) line {
	m, r := &p.Closing.Marks[i], &p.Returns[i]
	amount := style.float.amount(m)
	id := fnv.New64a()
	id.Write([]byte(m.Identity()))
	l := line{
		checksum: id.Sum64(), faulty: m.Fault != "" || r.Fault != "",
		measures: measuresOf(m, amount, m.duration(style.measure)),
		hedge:    hedgeRatio(style.hedge, m.Yield),
	}
	l.rank = m.rated(style.dbrs).Score()
	if start := p.opening.marks[i]; start != nil {
		l.openingAmount = style.openingFloat.amount(start)
		l.opening = l.openingAmount * start.Dirty() / 100
		l.price, l.coupon, l.paydown = r.Price, r.Coupon, r.OnPrincipal()
		l.openingHedge = hedgeRatio(style.hedge, start.Yield)
		l.security = lesserAmount(start, m, l.openingAmount, amount) * m.Dirty() / 100
	}
	return l
}

// lesserAmount returns the par that is still held of an opening amount, in the opening currency.
func lesserAmount(start, end *Mark, opening, today float64) float64 {
	if start.Currency != end.Currency && today > 0 {
		return opening
	}
	return min(opening, today)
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
func (f *portfolio) sum() totals {
	t := totals{currencies: f.lines.currencies, sums: make([]sums, len(f.lines.currencies))}
	returns, members, altered := f.returns.members, f.projected.members, f.resized() || f.result.Definition.Duration == OAD
	var own line
	for i := range returns.either(members) {
		b := &f.lines.bonds[i]
		if altered {
			own = f.line(i)
			b = &own
		}
		was, s := &t.sums[b.openingCurrency], &t.sums[b.currency]
		held, projected := returns.has(i), members.has(i)
		if b.faulty {
			t.faulty = append(t.faulty, i)
		}
		if held {
			t.opening += b.checksum
			was.held++
			was.opening += b.opening
			was.price += b.opening * b.price
			was.coupon += b.opening * b.coupon
			was.paydown += b.opening * b.paydown
			was.openingHedge += b.opening * b.openingHedge
			was.securities.add(b.security, b.duration)
		}
		if projected {
			t.closing += b.checksum
			s.count++
			s.projected.addBond(&b.measures)
			s.hedge += b.value * b.hedge
		}
		switch {
		case held && projected:
			was.staying.add(b.security, b.duration)
			s.stayingToday.add(b.value, b.duration)
		case held:
			was.dropCount++
			was.drops += b.opening
		default:
			s.additionCount++
			s.additions += b.value
		}
	}
	return t
}
