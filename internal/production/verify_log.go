package production

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
)

// Head is the hash of an entry of the audit log, or at least its first 16 digits.
type Head string

var headPattern = regexp.MustCompile(`^[0-9a-f]{16,64}$`)

// ParseHead reads a hash as someone may have copied it.
func ParseHead(text string) (Head, error) {
	digits := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if !headPattern.MatchString(digits) {
		return "", fmt.Errorf("%q is not an audit log head: give its 64 hexadecimal digits, or at least the first 16", text)
	}
	return Head(digits), nil
}

// Anchor is where a quoted head stands in the chain.
type Anchor struct {
	Head         Head
	Entry        int64
	Publications []db.Publication // that carry it
}

// checkChain walks the log, and keeps what the later checks need of it.
func (v *verifier) checkChain(ctx context.Context) error {
	v.hashes = map[string]int64{}
	last := &v.found.Head
	err := v.store.EachAuditEntry(ctx, func(e db.AuditEntry) error {
		switch {
		case e.ID == last.ID+2:
			return differs("entry %d of the audit log has been removed: the next is %s", last.ID+1, describeEntry(e))
		case e.ID > last.ID+2:
			return differs("entries %d to %d of the audit log have been removed: the next is %s", last.ID+1, e.ID-1, describeEntry(e))
		case e.ID != last.ID+1:
			return differs("%s has been added to the audit log, which starts at 1", describeEntry(e))
		case e.Hash != e.ComputeHash():
			return differs("the audit log has been altered: %s no longer has its hash", describeEntry(e))
		case e.Previous != last.Hash:
			return differs("the audit log has been altered: %s does not follow from the entry before it, so one of the two was rewritten", describeEntry(e))
		}
		*last, v.hashes[e.Hash], v.entries = e, e.ID, append(v.entries, e)
		return nil
	})
	return asDifference(ctx, err, "the audit log is damaged")
}

func describeEntry(e db.AuditEntry) string {
	return fmt.Sprintf("entry %d (%s: %s, by %s at %s)", e.ID, e.Action, e.Subject, e.Actor, e.At.Format("2006-01-02 15:04:05 MST"))
}

// checkRecords matches records and entries one to one.
func (v *verifier) checkRecords(ctx context.Context) error {
	for _, seal := range db.Seals() {
		records, err := v.store.Records(ctx, seal)
		if err != nil {
			return asDifference(ctx, err, fmt.Sprintf("the records behind the log's %s entries cannot be read", seal.Actions[0]))
		}
		if err := v.checkSeal(ctx, seal, records); err != nil {
			return err
		}
		v.found.Records += len(records)
	}
	return nil
}

func (v *verifier) checkSeal(ctx context.Context, seal db.Seal, records []db.Record) error {
	waiting := map[string][]db.Record{} // by subject, in the order that their entries should come
	for _, r := range records {
		waiting[r.Subject] = append(waiting[r.Subject], r)
	}
	for _, e := range v.entries {
		if !slices.Contains(seal.Actions, e.Action) {
			continue
		}
		switch next := waiting[e.Subject]; {
		case len(next) == 0 && v.mayLack(seal, e):
		case len(next) == 0:
			return differs("a record has been removed: nothing is stored for the audit log's %s: %s", describeEntry(e), e.Detail)
		case !next[0].Matches(e):
			return v.altered(ctx, e, next[0])
		default:
			waiting[e.Subject] = next[1:]
		}
	}
	for _, r := range records {
		if left := waiting[r.Subject]; len(left) > 0 {
			return differs("%s has no entry in the audit log: it was slipped in, or the log was cut off after entry %d",
				left[0].Name, v.found.Head.ID)
		}
	}
	return nil
}

// mayLack reports whether an entry's record is one that an export leaves out. A batch or run that the
// month does need is missed when its publications are recalculated.
func (v *verifier) mayLack(seal db.Seal, e db.AuditEntry) bool {
	if !v.request.Extract || !seal.Optional {
		return false
	}
	words := strings.Fields(e.Detail) // of a publication: its name, period and version
	return e.Action != db.ActionPublish || len(words) < 2 || !inMonth(words[1], v.request.Month)
}

// altered words a record that differs from its entry, and recalculates to find what in it has changed.
func (v *verifier) altered(ctx context.Context, e db.AuditEntry, record db.Record) error {
	d := differs("%s has been altered: it no longer matches the audit log's %s", record.Name, describeEntry(e))
	var effect error
	switch e.Action {
	case db.ActionLoad:
		if effect = v.reproduce(ctx); effect == nil {
			d.Effects = []string{"the published figures that were recalculated still reproduce"}
		}
	case db.ActionRun:
		effect = v.recalculate(ctx, record.ID, "")
	case db.ActionPublish:
		d.Effects = []string{"it was published as " + e.Detail}
	}
	var found *Difference
	if errors.As(effect, &found) {
		d.Effects = append([]string{found.What}, found.Effects...)
	}
	return d
}

func (v *verifier) checkStrays(ctx context.Context) error {
	stray, found, err := v.store.FirstStray(ctx)
	if found {
		return differs("a row of %s has been slipped in: it belongs to %s, which is not on record", stray.Table, stray.Record)
	}
	return err
}

// checkHeads finds in the chain the head that each publication carries, and those that the user quotes.
func (v *verifier) checkHeads(ctx context.Context) error {
	publications, err := v.store.Publications(ctx)
	if err != nil {
		return err
	}
	carriers := map[string][]db.Publication{}
	for _, p := range publications {
		if v.hashes[p.AuditHead] == 0 {
			return differs("%s carries the audit log head %s, which is not in the chain: the log was rewritten after it was published", p, p.AuditHead)
		}
		carriers[p.AuditHead] = append(carriers[p.AuditHead], p)
	}
	for _, head := range v.request.Heads {
		anchor := Anchor{Head: head}
		for hash, id := range v.hashes {
			if strings.HasPrefix(hash, string(head)) {
				anchor.Entry, anchor.Publications = id, carriers[hash]
			}
		}
		if anchor.Entry == 0 {
			return differs("the head %s is not in the audit log: if it was copied correctly and is from this log, "+
				"the log has since been rewritten or cut short (it ends at entry %d)", head, v.found.Head.ID)
		}
		v.found.Anchors = append(v.found.Anchors, anchor)
	}
	return nil
}
