package config

import (
	"fmt"
	"strings"
)

// maxIDLength leaves room in a 255-byte file name for two ids, a period and a report.
const maxIDLength = 100

func safeInFileNames(id string) bool {
	alphanumeric := func(c rune) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' }
	return strings.IndexFunc(id, alphanumeric) == 0 &&
		!strings.ContainsFunc(id, func(c rune) bool { return !alphanumeric(c) && !strings.ContainsRune("._-", c) })
}

// idSet has the ids of one kind of block, by their lower-case spelling: some file systems ignore case.
type idSet map[string]string

// read returns a block's id, or "" if it has none. A faulty id is returned too, so that references to it
// raise no further faults.
func (taken idSet) read(block *table) string {
	var id string
	if !required(block, "id", &id, text) {
		return ""
	}
	if err := taken.add(id); err != nil {
		block.key("id").fail("%v", err)
	}
	return id
}

func (taken idSet) add(id string) error {
	folded := strings.ToLower(id)
	switch earlier, clash := taken[folded]; {
	case len(id) > maxIDLength:
		return fmt.Errorf("must be at most %d characters long", maxIDLength)
	case !safeInFileNames(id):
		return fmt.Errorf(`%q is not safe in a file name: start with a letter or digit, and use only those, "-", "_" and "."`, id)
	case earlier == id:
		return fmt.Errorf("%q is the id of an earlier block", id)
	case clash:
		return fmt.Errorf("%q differs only in case from the earlier %q", id, earlier)
	}
	taken[folded] = id
	return nil
}
