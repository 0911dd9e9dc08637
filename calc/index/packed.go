package index

import "math/bits"

// contribution is what a bond, or a set of bonds, adds to each universe.
type contribution struct {
	measures
	hedge float64

	opening, price, coupon, paydown, openingHedge float64
	security                                      weighted
}

// allFigures is how many a contribution has.
const allFigures = 18

func (c *contribution) figures() [allFigures]*float64 {
	return [...]*float64{
		&c.value, &c.par, &c.yield, &c.toMaturity, &c.duration, &c.convexity, &c.life, &c.rank, &c.couponRate, &c.clean, &c.hedge,
		&c.opening, &c.price, &c.coupon, &c.paydown, &c.openingHedge, &c.security.value, &c.security.duration,
	}
}

func contributionOf(b *line) contribution {
	c := contribution{
		hedge: b.value * b.hedge, opening: b.opening, price: b.opening * b.price, coupon: b.opening * b.coupon,
		paydown: b.opening * b.paydown, openingHedge: b.opening * b.openingHedge, security: weighted{b.security, b.security * b.duration},
	}
	c.addBond(&b.measures)
	return c
}

// tally is a sum of contributions that has not been rounded.
type tally struct {
	checksum uint64
	figures  [allFigures]exact
}

func (t *tally) add(other *tally) {
	t.checksum += other.checksum
	for i := range t.figures {
		t.figures[i] = t.figures[i].plus(other.figures[i])
	}
}

func (t *tally) subtract(other *tally) {
	t.checksum -= other.checksum
	for i := range t.figures {
		t.figures[i] = t.figures[i].minus(other.figures[i])
	}
}

func (t *tally) rounded() (c contribution) {
	for i, figure := range c.figures() {
		*figure = t.figures[i].float()
	}
	return c
}

// packed has running totals of one style's lines in a layout's order, so that any stretch of neighbours adds up
// in one subtraction.
type packed struct {
	*lines
	currencyOf []int   // of each word
	before     []tally // the sum of the bonds before each place, and then of all
	awkward    bitset  // the bonds that need portfolio.sum: faulty, redenominated, or with a figure too large
}

func (l *layout) pack(all *lines) *packed {
	n := len(l.positions)
	k := &packed{lines: all, currencyOf: make([]int, n/64), before: make([]tally, n+1), awkward: newBitset(n)}
	for i, position := range l.positions {
		own := &k.before[i+1]
		if position >= 0 {
			b := &all.bonds[position]
			c := contributionOf(b)
			ordinary := !b.faulty && b.currency == b.openingCurrency
			for n, figure := range c.figures() {
				var fits bool
				own.figures[n], fits = exactOf(*figure)
				ordinary = ordinary && fits
			}
			if own.checksum, k.currencyOf[i/64] = b.checksum, b.currency; !ordinary {
				k.awkward.add(i)
			}
		}
		own.add(&k.before[i])
	}
	return k
}

// stretches adds up a set of bonds a word at a time.
type stretches struct {
	tally
	count int
}

func (s *stretches) addWord(k *packed, w int, word uint64) {
	s.count += bits.OnesCount64(word)
	for word != 0 {
		first := bits.TrailingZeros64(word)
		end := first + bits.TrailingZeros64(^(word >> first))
		from, to := &k.before[w*64+first], &k.before[w*64+end]
		s.checksum += to.checksum - from.checksum
		for i := range s.figures {
			s.figures[i] = s.figures[i].plus(to.figures[i].minus(from.figures[i]))
		}
		word &= word + 1<<first
	}
}

// sum adds up two universes, or reports false if they hold an awkward bond.
func (k *packed) sum(returns, members bitset) (t totals, ok bool) {
	t = totals{currencies: k.currencies, sums: make([]sums, len(k.currencies))}
	for start, end := 0, 0; start < len(members); start = end {
		var projected, dropped, added stretches
		for ; end < len(members) && k.currencyOf[end] == k.currencyOf[start]; end++ {
			was, now := returns[end], members[end]
			if was|now == 0 {
				continue
			}
			if (was|now)&k.awkward[end] != 0 {
				return t, false
			}
			projected.addWord(k, end, now)
			dropped.addWord(k, end, was&^now)
			added.addWord(k, end, now&^was)
		}
		if projected.count+dropped.count > 0 {
			t.addCurrency(&t.sums[k.currencyOf[start]], &projected, &dropped, &added)
		}
	}
	return t, true
}

func (t *totals) addCurrency(s *sums, projected, dropped, added *stretches) {
	held := projected.tally
	held.subtract(&added.tally)
	staying := held.rounded()
	held.add(&dropped.tally)
	was, now := held.rounded(), projected.rounded()
	*s = sums{
		held: projected.count - added.count + dropped.count, count: projected.count, dropCount: dropped.count, additionCount: added.count,
		opening: was.opening, price: was.price, coupon: was.coupon, paydown: was.paydown, openingHedge: was.openingHedge,
		drops: dropped.rounded().opening, additions: added.rounded().value,
		securities: was.security, staying: staying.security, stayingToday: weighted{staying.value, staying.duration},
		projected: now.measures, hedge: now.hedge,
	}
	t.opening, t.closing = t.opening+held.checksum, t.closing+projected.checksum
}
