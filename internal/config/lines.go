package config

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// keyPath leads from the top of the file to a value. Each step is a separator, then a key or an item's number.
type keyPath string

const (
	stepSeparator = "\x00"
	itemMark      = "\x01"
)

func (p keyPath) key(name string) keyPath { return p + stepSeparator + keyPath(name) }

func (p keyPath) item(i int) keyPath { return p.key(itemMark + strconv.Itoa(i)) }

// name returns the path as a user would write it: "index.rules.min_years".
func (p keyPath) name() string {
	steps := strings.Split(string(p), stepSeparator)[1:]
	return strings.Join(slices.DeleteFunc(steps, func(s string) bool { return strings.HasPrefix(s, itemMark) }), ".")
}

// lineMap has the line on which each path is first written.
type lineMap struct {
	lines    map[keyPath]int
	newlines []int           // the offset of each one in the file
	blocks   map[keyPath]int // how many [[blocks]] each path has had so far
}

// locate maps a file that is valid TOML. It is a second parse, so it is done only to report faults.
func locate(content []byte) *lineMap {
	m := &lineMap{lines: map[keyPath]int{}, blocks: map[keyPath]int{}}
	for offset, b := range content {
		if b == '\n' {
			m.newlines = append(m.newlines, offset)
		}
	}
	var parser unstable.Parser
	var heading keyPath
	for parser.Reset(content); parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			m.addValue(m.addKey(heading, node), node.Value())
		} else {
			heading = m.addKey("", node)
		}
	}
	return m
}

// of returns the line of the path, or else of the nearest thing that encloses it.
func (m *lineMap) of(p keyPath) int {
	for ; p != ""; p = p[:strings.LastIndex(string(p), stepSeparator)] {
		if line, ok := m.lines[p]; ok {
			return line
		}
	}
	return 1
}

// addKey records each part of a heading's or an assignment's dotted key, and returns the path that it names.
func (m *lineMap) addKey(p keyPath, node *unstable.Node) keyPath {
	for parts := node.Key(); parts.Next(); {
		p = p.key(string(parts.Node().Data))
		m.add(p, parts.Node())
		if node.Kind == unstable.ArrayTable && parts.IsLast() {
			m.blocks[p]++
		}
		if count := m.blocks[p]; count > 0 {
			p = p.item(count - 1)
			m.add(p, parts.Node())
		}
	}
	return p
}

// addValue records what a list or an inline table holds.
func (m *lineMap) addValue(p keyPath, node *unstable.Node) {
	children := node.Children()
	for i := 0; children.Next(); i++ {
		if child := children.Node(); child.Kind == unstable.KeyValue {
			m.addValue(m.addKey(p, child), child.Value())
		} else {
			m.add(p.item(i), child)
			m.addValue(p.item(i), child)
		}
	}
}

func (m *lineMap) add(p keyPath, node *unstable.Node) {
	if _, seen := m.lines[p]; !seen && node.Raw.Length > 0 {
		before, _ := slices.BinarySearch(m.newlines, int(node.Raw.Offset))
		m.lines[p] = before + 1
	}
}
