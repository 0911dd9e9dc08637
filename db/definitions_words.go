package db

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// describeChange names each setting that differs between two definitions in JSON, with both values.
func describeChange(before, after string) (string, error) {
	was, now := map[string]string{}, map[string]string{}
	if err := cmp.Or(flatten("", []byte(before), was), flatten("", []byte(after), now)); err != nil {
		return "", err
	}
	settings := maps.Clone(was)
	maps.Copy(settings, now)
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if was[name] != now[name] {
			parts = append(parts, fmt.Sprintf("%s from %s to %s", name, cmp.Or(was[name], "unset"), cmp.Or(now[name], "unset")))
		}
	}
	if len(parts) == 0 {
		return "changed in its encoding only", nil
	}
	return "changed " + strings.Join(parts, ", "), nil
}

// flatten lists a JSON value's settings under names such as rules[1].min_years. A list of plain values is one setting.
func flatten(name string, value json.RawMessage, settings map[string]string) error {
	var err error
	switch text := string(value); {
	case strings.HasPrefix(text, "{"):
		var fields map[string]json.RawMessage
		err = json.Unmarshal(value, &fields)
		for key, field := range fields {
			err = cmp.Or(err, flatten(strings.TrimPrefix(name+"."+key, "."), field, settings))
		}
	case strings.HasPrefix(text, "[{"):
		var items []json.RawMessage
		err = json.Unmarshal(value, &items)
		for i, item := range items {
			err = cmp.Or(err, flatten(fmt.Sprintf("%s[%d]", name, i+1), item, settings))
		}
	default:
		settings[name] = text
	}
	return err
}

// summarise words changes for the audit log. Indices that changed alike are named together, and long lists
// are counted, since an edit to one parent can reach thousands; index_definitions has every one.
func summarise(changes []DefinitionChange) string {
	const limit = 10
	var kinds []string
	indices := map[string][]string{}
	for _, c := range changes {
		if indices[c.Change] == nil {
			kinds = append(kinds, c.Change)
		}
		indices[c.Change] = append(indices[c.Change], c.Index)
	}
	var parts []string
	unnamed := len(changes)
	for _, kind := range kinds[:min(limit, len(kinds))] {
		ids := indices[kind]
		names := strings.Join(ids[:min(limit, len(ids))], ", ")
		if len(ids) > limit {
			names += fmt.Sprintf(" and %d more", len(ids)-limit)
		}
		parts, unnamed = append(parts, names+": "+kind), unnamed-len(ids)
	}
	if unnamed > 0 {
		parts = append(parts, fmt.Sprintf("and other changes to %d more", unnamed))
	}
	return strings.Join(parts, "; ")
}
