package index

import (
	"iter"
	"math/bits"
	"slices"
)

// bitset is a set of positions among a valuation's marks.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) add(i int)      { b[i/64] |= 1 << (i % 64) }
func (b bitset) has(i int) bool { return b[i/64]&(1<<(i%64)) != 0 }

func (b bitset) empty() bool {
	return !slices.ContainsFunc(b, func(word uint64) bool { return word != 0 })
}

func (b bitset) intersect(other bitset) {
	for i := range b {
		b[i] &= other[i]
	}
}

func (b bitset) unite(other bitset) {
	for i := range b {
		b[i] |= other[i]
	}
}

// either yields, in order, the positions that are in b or in other.
func (b bitset) either(other bitset) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range b {
			for word |= other[w]; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (b bitset) invert() {
	for i := range b {
		b[i] = ^b[i]
	}
}

// all yields the positions in order.
func (b bitset) all() iter.Seq[int] { return b.either(b) }
