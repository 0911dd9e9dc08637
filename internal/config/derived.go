package config

import (
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
)

// readComposite reads a block of type "composite".
func (tree *indexTree) readComposite(block *table, def *index.Definition) {
	def.Type = index.Composite
	readStart(block, def, true)
	optional(block, "weighting", &def.Risk, riskWeighting)
	tree.readParts(block, def.ID, func(part index.Definition, weight float64) { addPart(def, part, weight) })
	optional(block, "calendar", &def.Calendars, calendars)
	if def.Risk != nil && def.Risk.Method != index.InverseVolatility && def.Risk.Months <= len(def.Parts) {
		block.key("weighting").fail("%s has %d parts, so its weights need more than %[2]d months of returns", def.ID, len(def.Parts))
	}
	checkParts(block, def)
	tree.readPartChanges(block, def)
	checkNetSeries(block, def)
}

// readShareClass reads a block of type "share-class".
func (tree *indexTree) readShareClass(block *table, def *index.Definition) {
	def.Type, def.HedgeMethod = index.ShareClass, index.Prorated
	var of index.Definition
	hasIndex, hasSeries := required(block, "of", &of, tree.resolve), required(block, "of_series", &def.OfSeries, seriesName)
	if hasIndex {
		addPart(def, of, 100)
		def.Inception = of.Inception
	}
	def.Currency = def.OfSeries.Currency()
	readStart(block, def, false)
	switch {
	case !hasIndex || !hasSeries:
	case def.OfSeries.Currency() == "":
		block.key("of_series").fail("%s must hold a series that is in a currency, not %s", def.ID, def.OfSeries)
	case !slices.Contains(def.Parts[0].Definition.Series, def.OfSeries):
		block.key("of_series").fail("%s holds %s, which is not among the series of %s", def.ID, def.OfSeries, of.ID)
	case slices.ContainsFunc(def.Series, index.Series.IsNet):
		block.key("series").fail("%s is a share class, and is net of tax if the series that it holds is", def.ID)
	}
	checkParts(block, def)
}

// addPart builds def on part, and by default opens def whenever part is open.
func addPart(def *index.Definition, part index.Definition, weight float64) {
	def.Parts = append(def.Parts, index.PartDefinition{Definition: withDefaultSeries(part), Weight: weight})
	def.LocalSettlement = def.LocalSettlement || part.LocalSettlement
	def.Calendars = slices.Compact(slices.Sorted(slices.Values(slices.Concat([]dates.CalendarName{}, def.Calendars, part.Calendars))))
}

func checkParts(block *table, def *index.Definition) {
	for _, p := range def.Parts {
		if part := p.Definition; !def.Inception.IsZero() && !part.Inception.IsZero() && def.Inception.Month() < part.Inception.Month() {
			block.key("inception").fail("%s cannot begin before %s, which begins on %s", def.ID, part.ID, part.Inception)
		}
	}
}
