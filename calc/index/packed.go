package index

import (
	"math/bits"
	"runtime"
	"slices"
)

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
	inParallel(n/64, func(w int) {
		for i := w * 64; i < (w+1)*64 && l.positions[i] >= 0; i++ {
			b, own := &all.bonds[l.positions[i]], &k.before[i+1]
			c := contributionOf(b)
			ordinary := !b.faulty && b.currency == b.openingCurrency
			for n, figure := range c.figures() {
				var fits bool
				own.figures[n], fits = exactOf(*figure)
				ordinary = ordinary && fits
			}
			if own.checksum, k.currencyOf[w] = b.checksum, b.currency; !ordinary {
				k.awkward.add(i)
			}
		}
	})
	for i := range n {
		k.before[i+1].add(&k.before[i])
	}
	return k
}

// stretches is a set of bonds, as the places where each stretch of neighbours begins and ends.
type stretches struct {
	edges []int32
	count int
}

func (s *stretches) addWord(w int, word uint64) {
	s.count += bits.OnesCount64(word)
	for word != 0 {
		first := bits.TrailingZeros64(word)
		from, to := int32(w*64+first), int32(w*64+first+bits.TrailingZeros64(^(word>>first)))
		if last := len(s.edges) - 1; last > 0 && s.edges[last] == from {
			s.edges[last] = to
		} else {
			s.edges = append(s.edges, from, to)
		}
		word &= word + 1<<first
	}
}

// total adds up the stretches, and empties them.
func (k *packed) total(s *stretches) (sum tally, count int) {
	// A first pass touches every cache line of the totals, which the CPU can then fetch side by side.
	const perLine = 4
	var touched uint64
	for _, edge := range s.edges {
		t := &k.before[edge]
		touched += t.checksum + t.figures[perLine-1].low + t.figures[2*perLine-1].low + t.figures[3*perLine-1].low +
			t.figures[4*perLine-1].low + t.figures[allFigures-1].low
	}
	runtime.KeepAlive(touched)
	for n := 0; n < len(s.edges); n += 2 {
		from, to := &k.before[s.edges[n]], &k.before[s.edges[n+1]]
		sum.checksum += to.checksum - from.checksum
		for i := range sum.figures {
			sum.figures[i] = sum.figures[i].plus(to.figures[i].minus(from.figures[i]))
		}
	}
	count, s.edges, s.count = s.count, s.edges[:0], 0
	return sum, count
}

// sum adds up the two universes in a scratch, or reports false if they hold an awkward bond.
func (k *packed) sum(x *scratch) (t totals, ok bool) {
	x.sums, x.currencies = x.sums[:0], x.currencies[:0]
	returns, members, currency := x.opening.members, x.closing.members, 0
	ok = true
	for w := range returns.live.either(members.live) {
		if k.currencyOf[w] != currency {
			k.addCurrency(&t, currency, x)
			currency = k.currencyOf[w]
		}
		was, now := returns.word(w), members.word(w)
		ok = ok && (was|now)&k.awkward[w] == 0
		x.staying.addWord(w, was&now)
		x.dropped.addWord(w, was&^now)
		x.added.addWord(w, now&^was)
	}
	k.addCurrency(&t, currency, x)
	t.sums, t.currencies = slices.Clone(x.sums), slices.Clone(x.currencies)
	return t, ok
}

func (k *packed) addCurrency(t *totals, currency int, x *scratch) {
	if x.staying.count+x.dropped.count+x.added.count == 0 {
		return
	}
	both, stayCount := k.total(&x.staying)
	held, dropCount := k.total(&x.dropped)
	projected, additionCount := k.total(&x.added)
	staying, dropped, added := both.rounded(), held.rounded(), projected.rounded()
	held.add(&both)
	projected.add(&both)
	was, now := held.rounded(), projected.rounded()
	x.currencies = append(x.currencies, k.currencies[currency])
	x.sums = append(x.sums, sums{
		held: stayCount + dropCount, count: stayCount + additionCount, dropCount: dropCount, additionCount: additionCount,
		opening: was.opening, price: was.price, coupon: was.coupon, paydown: was.paydown, openingHedge: was.openingHedge,
		drops: dropped.opening, additions: added.value,
		securities: was.security, staying: staying.security, stayingToday: weighted{staying.value, staying.duration},
		projected: now.measures, hedge: now.hedge,
	})
	t.opening, t.closing = t.opening+held.checksum, t.closing+projected.checksum
}
