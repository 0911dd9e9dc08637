package config

import (
	"maps"
	"slices"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
)

var (
	currency    = parsed(fx.ParseCurrency)
	calendars   = oneOrList(parsed(dates.ParseCalendarName))
	seriesName  = parsed(index.ParseSeries)
	hedgeMethod = oneOf(index.Prorated, index.MarketHedge, index.CurrentValue)
	measure     = oneOf(index.Modified, index.ISMA, index.OAD)
)

// readIndices reads the [[index]] blocks and the members of each [[family]], each after those it is built on.
func (c *Config) readIndices(root *table) {
	tree := &indexTree{config: c, readers: indexTypes()}
	c.positions = map[string]int{}
	ids := idSet{}
	blocks := root.blocks("index")
	c.Indices, tree.sources = slices.Grow(c.Indices, len(blocks)), slices.Grow(tree.sources, len(blocks))
	for _, block := range blocks {
		tree.add(ids.read(block), indexSource{block: block})
	}
	for _, block := range root.blocks("family") {
		tree.addFamily(block, ids)
	}
	for i := range tree.sources {
		tree.read(i)
	}
	// This default comes last so that it is not inherited: a child may have another currency.
	for i := range c.Indices {
		c.Indices[i] = withDefaultSeries(c.Indices[i])
	}
}

func withDefaultSeries(def index.Definition) index.Definition {
	if def.Series == nil {
		def.Series = []index.Series{index.Series(def.Currency)}
	}
	return def
}

// indexID reads a reference to an index.
func (c *Config) indexID(v value) (string, bool) {
	id, ok := text(v)
	if _, known := c.positions[id]; ok && !known {
		v.failUnknown(id, maps.Keys(c.positions), "no index has the id %q", id)
		return "", false
	}
	return id, ok
}

// indexTree reads indices in the order that they depend on each other.
type indexTree struct {
	config  *Config
	readers map[index.Type]indexReader
	sources []indexSource // beside config.Indices
	waiting []int         // the indices that are being read, each waiting for the next
}

// indexSource is where an index comes from: its own block, or a family's.
type indexSource struct {
	block  *table
	member *familyMember
	done   bool
}

func (tree *indexTree) add(id string, source indexSource) {
	c := tree.config
	if _, taken := c.positions[id]; !taken && id != "" {
		c.positions[id] = len(c.Indices)
	}
	c.Indices, tree.sources = append(c.Indices, index.Definition{ID: id}), append(tree.sources, source)
}

type indexReader func(*indexTree, *table, *index.Definition)

// indexTypes has the reader of each type's block.
func indexTypes() map[index.Type]indexReader {
	types := map[index.Type]indexReader{
		bondsType:            (*indexTree).readBonds,
		index.Composite:      (*indexTree).readComposite,
		index.ShareClass:     (*indexTree).readShareClass,
		index.MirrorFutures:  (*indexTree).readMirror,
		index.DurationHedged: (*indexTree).readDurationHedged,
	}
	maps.Copy(types, currencyTypes())
	return types
}

// bondsType is how a file may name the default type.
const bondsType index.Type = "bonds"

// read fills in index i.
func (tree *indexTree) read(i int) {
	source, def := &tree.sources[i], &tree.config.Indices[i]
	if source.done {
		return
	}
	source.done, tree.waiting = true, append(tree.waiting, i)
	defer func() { tree.waiting = tree.waiting[:len(tree.waiting)-1] }()
	if source.member != nil {
		tree.readMember(source.member, def)
		return
	}
	block, readers, kind := source.block, tree.readers, bondsType
	if block.has("type") && !optional(block, "type", &kind, oneOf(slices.Sorted(maps.Keys(readers))...)) {
		for name := range block.entries { // which keys are known depends on the type
			block.asked = block.asked.with(name)
		}
		return
	}
	readers[kind](tree, block, def)
	if kind != bondsType {
		def.Type = kind
	}
	optional(block, "name", &def.Name, text)
}

// resolve returns, fully read, the index that a value names.
func (tree *indexTree) resolve(v value) (index.Definition, bool) {
	c := tree.config
	id, ok := c.indexID(v)
	if !ok {
		return index.Definition{}, false
	}
	position := c.positions[id]
	if start := slices.Index(tree.waiting, position); start >= 0 {
		var cycle []string
		for _, link := range tree.waiting[start:] {
			cycle = append(cycle, c.Indices[link].ID)
		}
		v.fail("these indices form a cycle: %s -> %s", strings.Join(cycle, " -> "), id)
		return index.Definition{}, false
	}
	tree.read(position)
	return c.Indices[position], true
}

// bondIndex is resolve for an index that must hold bonds itself.
func (tree *indexTree) bondIndex(v value) (index.Definition, bool) {
	def, ok := tree.resolve(v)
	if ok && def.Type != index.Bonds {
		v.fail("%s is a %s, and holds no bonds of its own", def.ID, def.Type)
		return def, false
	}
	return def, ok
}

// inherit gives child every setting of parent but those that are one index's own.
func inherit(child *index.Definition, parent index.Definition) {
	id := child.ID
	*child = parent
	child.ID, child.Parent, child.Name, child.Weighting, child.Reweightings = id, parent.ID, "", nil, nil
	child.Rules = slices.Clip(parent.Rules) // siblings must not append to one array
}

// readBonds lays a block's own keys over what it inherits.
func (tree *indexTree) readBonds(block *table, def *index.Definition) {
	def.HedgeMethod, def.Duration = index.Prorated, index.Modified
	var parent index.Definition
	if optional(block, "parent", &parent, tree.bondIndex) {
		inherit(def, parent)
	}
	readStart(block, def, !block.has("parent"))
	optional(block, "calendar", &def.Calendars, calendars)
	optional(block, "hedge_method", &def.HedgeMethod, hedgeMethod)
	optional(block, "duration", &def.Duration, measure)
	optional(block, "curve_analytics", &def.CurveAnalytics, boolean)
	optional(block, "excess_return", &def.Excess, excessMethod)
	optional(block, "dbrs", &def.DBRS, boolean)
	optional(block, "rebalance", &def.Rebalance, rebalanceMonths)
	optional(block, "withholding", &def.Withholding, text)
	optional(block, "weighting", &def.Weighting, weighting)
	readReweightings(block, def)
	readFloat(block, def)
	readSettlement(block, def)
	own := readRuleSets(block, def)
	scaleMinimums(block, def)
	checkNetSeries(block, def)
	if def.Calendars == nil {
		def.Calendars = []dates.CalendarName{defaultCalendar(own)}
	}
}

// readStart reads the currency, inception and series. The first two are needed unless they are inherited.
func readStart(block *table, def *index.Definition, needed bool) {
	if needed {
		required(block, "currency", &def.Currency, currency)
		required(block, "inception", &def.Inception, date)
	} else {
		optional(block, "currency", &def.Currency, currency)
		optional(block, "inception", &def.Inception, date)
	}
	optional(block, "series", &def.Series, list(seriesName))
}

// readFloat reads float_adjusted: true, false, or a list of the sectors and countries that it applies to.
func readFloat(block *table, def *index.Definition) {
	if _, scoped := block.key("float_adjusted").raw.([]any); !scoped {
		if optional(block, "float_adjusted", &def.FloatAdjusted, boolean) {
			def.FloatScope = nil
		}
		return
	}
	var scopes []*table
	optional(block, "float_adjusted", &scopes, list(subtable))
	def.FloatAdjusted, def.FloatScope = true, make([]index.Scope, len(scopes))
	for i, scope := range scopes {
		optional(scope, "sector", &def.FloatScope[i].Sector, oneOrList(text))
		optional(scope, "country", &def.FloatScope[i].Country, oneOrList(text))
	}
}

// readSettlement reads `settlement`. A local one decides the calendar, the hedge method and float adjustment.
func readSettlement(block *table, def *index.Definition) {
	var settlement string
	if optional(block, "settlement", &settlement, oneOf("index", "local")) {
		def.LocalSettlement = settlement == "local"
	}
	if !def.LocalSettlement {
		return
	}
	for key, refused := range map[string]bool{"calendar": true, "hedge_method": def.HedgeMethod != index.CurrentValue, "float_adjusted": def.FloatAdjusted} {
		if refused && block.has(key) {
			block.key(key).fail("%s settles locally, so it runs every calendar day, is hedged at current value and is not float adjusted", def.ID)
		}
	}
	def.HedgeMethod, def.FloatAdjusted, def.FloatScope = index.CurrentValue, false, nil
}

// rebalanceMonths reads a frequency, or a list of month numbers. Monthly is no list at all.
func rebalanceMonths(v value) ([]time.Month, bool) {
	if _, named := v.raw.(string); named {
		name, ok := oneOf("monthly", "quarterly", "half-yearly", "yearly")(v)
		return map[string][]time.Month{"quarterly": {3, 6, 9, 12}, "half-yearly": {6, 12}, "yearly": {12}}[name], ok
	}
	return list(func(v value) (time.Month, bool) {
		month, ok := wholeBetween(1, 12)(v)
		return time.Month(month), ok
	})(v)
}

func checkNetSeries(block *table, def *index.Definition) {
	if i := slices.IndexFunc(def.Series, index.Series.IsNet); i >= 0 && !hasWithholding(def) {
		block.key("series").fail("%s of %s is net of tax, which needs `withholding` to name a score of tax rates by country", def.Series[i], def.ID)
	}
}

func hasWithholding(def *index.Definition) bool {
	if def.Type != index.Composite {
		return def.Withholding != ""
	}
	return !slices.ContainsFunc(def.Parts, func(p index.PartDefinition) bool { return !hasWithholding(&p.Definition) })
}
