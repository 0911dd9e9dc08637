package config

import (
	"maps"
	"slices"

	"monthend/calc/index"
)

// excessMethod reads true, false, or the one method for every currency.
func excessMethod(v value) (index.ExcessMethod, bool) {
	if on, plain := v.raw.(bool); plain && on {
		return index.UsualMethods, true
	} else if plain {
		return "", true
	}
	return oneOf(index.ByKeyRates, index.ByBuckets)(v)
}

// readMirror reads a block of type "mirror-futures".
func (tree *indexTree) readMirror(block *table, def *index.Definition) {
	def.Mirror = &index.MirrorRules{Funding: index.Bill}
	var of index.Definition
	if required(block, "of", &of, tree.bondIndex) {
		follow(def, of)
		def.Series = slices.DeleteFunc(slices.Clone(def.Series), index.Series.IsNet)
		if def.Withholding = ""; len(def.Series) == 0 {
			def.Series = nil
		}
	}
	optional(block, "funding", &def.Mirror.Funding, oneOf(index.Bill, index.Deposit))
	if required(block, "futures", &def.Mirror.Contracts, mapOf(text, nonNegative)) {
		checkBuckets(block.key("futures"), def.Mirror.Contracts)
	}
	readFollower(block, def)
}

func checkBuckets(v value, contracts map[string]float64) {
	starts := map[float64]string{}
	for _, contract := range slices.Sorted(maps.Keys(contracts)) {
		from := contracts[contract]
		if other, taken := starts[from]; taken {
			v.fail("%s and %s both stand for durations from %g years", other, contract, from)
		}
		starts[from] = contract
	}
	if _, ok := starts[0]; !ok {
		v.fail("give each future the shortest duration that it stands for, starting from 0, as in { TU = 0, FV = 3, TY = 5 }")
	}
}

// readDurationHedged reads a block of type "duration-hedged".
func (tree *indexTree) readDurationHedged(block *table, def *index.Definition) {
	var mirror index.Definition
	if required(block, "mirror", &mirror, tree.resolve) {
		if mirror.Type != index.MirrorFutures {
			block.key("mirror").fail("%s is not of type %q", mirror.ID, index.MirrorFutures)
		} else if len(mirror.Parts) > 0 {
			follow(def, mirror.Parts[0].Definition)
			addPart(def, mirror, 100)
			def.Inception = mirror.Inception
		}
	}
	def.HedgePercent = 100
	optional(block, "hedge_percent", &def.HedgePercent, nonNegative)
	readFollower(block, def)
}

// follow builds def on an index of bonds, with its currency, calendar, inception and series.
func follow(def *index.Definition, of index.Definition) {
	addPart(def, of, 100)
	def.Currency, def.Inception, def.Series = of.Currency, of.Inception, of.Series
	def.HedgeMethod, def.Duration, def.Withholding = of.HedgeMethod, of.Duration, of.Withholding
}

func readFollower(block *table, def *index.Definition) {
	optional(block, "inception", &def.Inception, date)
	optional(block, "series", &def.Series, list(seriesName))
	checkParts(block, def)
	checkNetSeries(block, def)
}
