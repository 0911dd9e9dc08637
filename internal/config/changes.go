package config

import (
	"maps"
	"math"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/index"
)

// eachChange reads a block's [[index.change]] tables, each with the month that it takes effect in.
func eachChange(block *table, def *index.Definition, read func(*table, dates.Month)) {
	var changes []*table
	optional(block, "change", &changes, oneOrList(subtable))
	before := def.Inception
	for _, change := range changes {
		var from dates.Date
		if required(change, "from", &from, date) && (from.Day() != 1 || from <= before) {
			change.key("from").fail("must be the first day of a month, and later than %s", before)
		}
		read(change, from.Month())
		before = from
	}
}

// readReweightings reads a bond index's changes. Each waits for a month that ends in a rebalance.
func readReweightings(block *table, def *index.Definition) {
	eachChange(block, def, func(change *table, from dates.Month) {
		for wait := 0; wait < 12 && len(def.Rebalance) > 0 && !slices.Contains(def.Rebalance, from.OfYear()); wait++ {
			from++
		}
		next := index.Reweighting{From: from}
		if change.has("remove") == change.has("weighting") {
			change.fail(`needs either a weighting, or remove = ["weighting"]`)
		}
		optional(change, "remove", new([]string), oneOrList(oneOf("weighting")))
		optional(change, "weighting", &next.Weighting, weighting)
		def.Reweightings = append(def.Reweightings, next)
	})
}

// readPartChanges reads a composite's changes. A part that joins leaves the calendar as it was, since earlier
// months depend on that.
func (tree *indexTree) readPartChanges(block *table, def *index.Definition) {
	if block.has("change") && block.has("weighting") {
		block.key("change").fail("the weights of %s come from its parts' risk, so its parts cannot change", def.ID)
	}
	eachChange(block, def, func(change *table, from dates.Month) {
		weights := tree.readParts(change, def.ID, func(part index.Definition, _ float64) {
			if part.Inception.Month() > from {
				change.key("parts").fail("%s cannot join %s before it begins, on %s", part.ID, def.ID, part.Inception)
			}
			at, held := slices.BinarySearchFunc(def.Parts, part.ID, func(p index.PartDefinition, id string) int {
				return strings.Compare(p.Definition.ID, id)
			})
			if !held {
				def.Parts = slices.Insert(def.Parts, at, index.PartDefinition{Definition: withDefaultSeries(part)})
			}
		})
		for i := range def.Parts {
			part := &def.Parts[i]
			part.Changes = append(part.Changes, index.PartChange{From: from, Weight: weights[part.Definition.ID]})
		}
	})
}

// readParts reads a table's `parts`, and passes them to add in order of id.
func (tree *indexTree) readParts(t *table, composite string, add func(part index.Definition, weight float64)) (weights map[string]float64) {
	if !required(t, "parts", &weights, mapOf(text, positive)) {
		return nil
	}
	var total float64
	for _, id := range slices.Sorted(maps.Keys(weights)) {
		total += weights[id]
		if part, ok := tree.resolve(value{doc: t.doc, at: t.key("parts").at.key(id), raw: id}); ok {
			add(part, weights[id])
		}
	}
	if math.Abs(total-100) > 1e-6 {
		t.key("parts").fail("the parts of %s sum to %.10g, not 100", composite, total)
	}
	return weights
}
