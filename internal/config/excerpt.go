package config

import (
	"bytes"
	"maps"
	"regexp"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"
)

// shortestExcerpted is the size, in bytes, from which reading a whole file keeps a user waiting.
const shortestExcerpted = 500_000

// LoadFor is Load for a command that only reads some indices. Of a long file it takes just the top-level settings,
// those indices and the ones they are built on, and so reports no fault in the rest.
func LoadFor(path string, ids []string) (*Config, error) {
	content, err := read(path)
	if err != nil {
		return nil, err
	}
	if len(ids) > 0 && len(content) >= shortestExcerpted {
		if part, ok := excerpt(content, ids); ok {
			if c, err := Parse(path, part); err == nil {
				return c, nil
			}
		}
	}
	return Parse(path, content) // which gives a fault its true line
}

// span is a stretch of a file, in bytes.
type span struct{ from, to int }

var word = regexp.MustCompile(`[A-Za-z0-9][A-Za-z0-9._-]*`)

// excerpt reports false if an index has no [[index]] block of its own.
func excerpt(content []byte, ids []string) ([]byte, bool) {
	top, blocks, ok := outline(content)
	if !ok || slices.ContainsFunc(ids, func(id string) bool { return blocks[id] == nil }) {
		return nil, false
	}
	taken := map[span]bool{top: true}
	for wanted := slices.Clone(ids); len(wanted) > 0; wanted = wanted[1:] {
		for _, s := range blocks[wanted[0]] {
			if !taken[s] { // any word of it may name another index
				taken[s], wanted = true, append(wanted, word.FindAllString(string(content[s.from:s.to]), -1)...)
			}
		}
	}
	var part []byte
	for _, s := range slices.SortedFunc(maps.Keys(taken), func(a, b span) int { return a.from - b.from }) {
		part = append(append(part, content[s.from:s.to]...), '\n')
	}
	return part, true
}

// outline finds what stands before the first heading, and by id each [[index]] block with its sub-tables.
func outline(content []byte) (top span, blocks map[string][]span, ok bool) {
	blocks = map[string][]span{}
	var block []span
	var id string
	inBlock, open := false, &top // open ends at the next heading
	finish := func() { blocks[id], block, id = append(blocks[id], block...), nil, "" }
	var parser unstable.Parser
	for parser.Reset(content); parser.NextExpression(); {
		node := parser.Expression()
		key := node.Key()
		key.Next()
		first := key.Node()
		if node.Kind == unstable.KeyValue {
			if inBlock && key.IsLast() && string(first.Data) == "id" {
				id = string(node.Value().Data)
			}
			continue
		}
		line := bytes.LastIndexByte(content[:first.Raw.Offset], '\n') + 1
		open.to = line
		if inBlock = string(first.Data) == "index" && key.IsLast(); inBlock {
			finish()
		}
		if open = new(span); string(first.Data) == "index" {
			block = append(block, span{line, len(content)})
			open = &block[len(block)-1]
		}
	}
	finish()
	return top, blocks, parser.Error() == nil
}
