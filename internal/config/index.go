package config

import (
	"maps"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
)

var (
	currency    = parsed(fx.ParseCurrency)
	calendars   = oneOrList(parsed(dates.ParseCalendarName))
	hedgeMethod = oneOf(index.Prorated, index.MarketHedge, index.CurrentValue)
	measure     = oneOf(index.Modified, index.ISMA)
)

// readIndices reads the [[index]] blocks, each after its parent.
func (c *Config) readIndices(root *table) {
	blocks := root.blocks("index")
	c.Indices, c.positions = make([]index.Definition, len(blocks)), make(map[string]int, len(blocks))
	ids := idSet{}
	for i, block := range blocks {
		id := ids.read(block)
		c.Indices[i].ID = id
		if _, taken := c.positions[id]; !taken && id != "" {
			c.positions[id] = i
		}
	}
	tree := indexTree{config: c, blocks: blocks, done: make([]bool, len(blocks))}
	for i := range blocks {
		tree.read(i, nil)
	}
	// This default comes last so that it is not inherited: a child may have another currency.
	for i := range c.Indices {
		if def := &c.Indices[i]; def.Series == nil {
			def.Series = []index.Series{index.Series(def.Currency)}
		}
	}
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

// indexTree reads indices in the order that inheritance needs.
type indexTree struct {
	config *Config
	blocks []*table
	done   []bool
}

// read fills in index i. The chain has the descendants that are waiting for it.
func (tree indexTree) read(i int, chain []int) {
	if tree.done[i] {
		return
	}
	tree.done[i] = true
	block, def := tree.blocks[i], &tree.config.Indices[i]
	def.HedgeMethod, def.Duration = index.Prorated, index.Modified
	var parent string
	if optional(block, "parent", &parent, tree.config.indexID) {
		position := tree.config.positions[parent]
		chain = append(chain, i)
		if start := slices.Index(chain, position); start >= 0 {
			var cycle []string
			for _, link := range chain[start:] {
				cycle = append(cycle, tree.config.Indices[link].ID)
			}
			block.key("parent").fail("the parents form a cycle: %s -> %s", strings.Join(cycle, " -> "), parent)
		} else {
			tree.read(position, chain)
			inherit(def, tree.config.Indices[position])
		}
	}
	readIndex(block, def)
}

// inherit gives child every setting of parent but those that are one index's own.
func inherit(child *index.Definition, parent index.Definition) {
	id := child.ID
	*child = parent
	child.ID, child.Parent, child.Name = id, parent.ID, ""
	child.Rules = slices.Clip(parent.Rules) // siblings must not append to one array
}

// readIndex lays a block's own keys over what def has inherited.
func readIndex(block *table, def *index.Definition) {
	if block.has("parent") {
		optional(block, "currency", &def.Currency, currency)
		optional(block, "inception", &def.Inception, date)
	} else {
		required(block, "currency", &def.Currency, currency)
		required(block, "inception", &def.Inception, date)
	}
	optional(block, "name", &def.Name, text)
	optional(block, "calendar", &def.Calendars, calendars)
	optional(block, "series", &def.Series, list(parsed(index.ParseSeries)))
	optional(block, "hedge_method", &def.HedgeMethod, hedgeMethod)
	optional(block, "duration", &def.Duration, measure)
	optional(block, "float_adjusted", &def.FloatAdjusted, boolean)

	var rules index.Rules
	if optional(block, "rules", &rules, readRules) {
		rules.NetOfHeld = def.FloatAdjusted
		def.Rules = append(def.Rules, rules)
	}
	if def.Calendars == nil {
		def.Calendars = []dates.CalendarName{"global"}
		if len(rules.Currency) == 1 {
			def.Calendars[0] = rules.Currency[0].Calendar()
		}
	}
}
