package production

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"monthend/calc/index"
)

// describeEdit lists the settings that differ between two definitions, under the names they are stored with.
func describeEdit(before, after *index.Definition) (string, error) {
	was, now := map[string]string{}, map[string]string{}
	for d, settings := range map[*index.Definition]map[string]string{before: was, after: now} {
		content, err := json.Marshal(d)
		if err != nil {
			return "", err
		}
		flatten("", content, settings)
	}
	names := maps.Clone(was)
	maps.Copy(names, now)
	var edits []string
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if was[name] != now[name] {
			edits = append(edits, fmt.Sprintf("%s %s → %s", name, cmp.Or(was[name], "none"), cmp.Or(now[name], "none")))
		}
	}
	return strings.Join(edits, ", "), nil
}

// flatten records each plain value of some JSON under its dotted path. A list of tables is numbered from its second.
func flatten(path string, value json.RawMessage, into map[string]string) {
	var table map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case json.Unmarshal(value, &table) == nil:
		for name, inner := range table {
			flatten(strings.TrimPrefix(path+"."+name, "."), inner, into)
		}
	case json.Unmarshal(value, &list) == nil && len(list) > 0 && list[0][0] == '{':
		flatten(path, list[0], into)
		for i, inner := range list[1:] {
			flatten(fmt.Sprintf("%s[%d]", path, i+2), inner, into)
		}
	default:
		into[path] = strings.ReplaceAll(string(value), `"`, "")
	}
}
