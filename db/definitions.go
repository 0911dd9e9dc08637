package db

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"

	"monthend/internal/parallel"
)

// ActionDefine records the index definitions that a run was the first to use.
const ActionDefine Action = "define"

// definitionsNoun, with the run's number, is the subject of such an entry.
const definitionsNoun = "definition change of run"

// DefinitionChange is an index's definition from one run on.
type DefinitionChange struct {
	Run     int64  `db:"run"`
	Index   string `db:"index_id"`
	Hash    string `db:"hash"`    // as in Result.Definition; empty for a removal
	Change  string `db:"change"`  // "added", "removed", or "changed" and in what
	Content string `db:"content"` // JSON; empty for a removal
}

// StampedDefinition is a change with who made the run that first used it, and when.
type StampedDefinition struct {
	DefinitionChange
	Stamp
}

// DefinitionHistory returns the recorded definitions of an index, or with "" of all of them, oldest first.
func (r Reader) DefinitionHistory(ctx context.Context, index string) ([]StampedDefinition, error) {
	return all[StampedDefinition](ctx, r, `SELECT d.*, at, actor FROM index_definitions d JOIN runs ON runs.id = run
		WHERE ? IN ('', index_id) ORDER BY run, index_id`, index)
}

// latestDefinitionColumn returns one column of each index's last recorded definition, unless that is a removal.
func (r Reader) latestDefinitionColumn(ctx context.Context, column string) (map[string]string, error) {
	values := map[string]string{}
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		var id, value string
		err := rows.Scan(&id, &value)
		if values[id] = value; value == "" {
			delete(values, id)
		}
		return err
	}, `SELECT index_id, `+column+` FROM index_definitions ORDER BY run`)
	return values, err
}

// addDefinitions records how a run's definitions differ from the last recorded, if they do.
func (t *Tx) addDefinitions(ctx context.Context, run Run, output RunOutput) error {
	changes, err := t.definitionChanges(ctx, run.ID, output)
	if err != nil || len(changes) == 0 {
		return err
	}
	rows, err := t.beginBulk(ctx, "index_definitions", "run", "index_id", "hash", "change", "content")
	if err != nil {
		return err
	}
	for _, c := range changes {
		if err := rows.add(ctx, c.Run, c.Index, c.Hash, c.Change, c.Content); err != nil {
			return err
		}
	}
	if err := rows.finish(ctx); err != nil {
		return err
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: run.Stamp, Action: ActionDefine, Subject: fmt.Sprint(definitionsNoun, " ", run.ID),
		Detail: summarise(changes), Digest: digestDefinitions(changes),
	})
	return err
}

// definitionChanges compares hashes alone, and reads the recorded definitions only when one has changed.
func (r Reader) definitionChanges(ctx context.Context, run int64, output RunOutput) ([]DefinitionChange, error) {
	hashes, err := r.latestDefinitionColumn(ctx, "hash")
	if err != nil {
		return nil, err
	}
	var differing []*Result
	var contents map[string]string
	for _, result := range output.Results {
		last, known := hashes[result.Index]
		delete(hashes, result.Index)
		if last == result.Definition {
			continue
		}
		if differing = append(differing, result); known && contents == nil {
			if contents, err = r.latestDefinitionColumn(ctx, "content"); err != nil {
				return nil, err
			}
		}
	}
	changes, faults := make([]DefinitionChange, len(differing)), make([]error, len(differing))
	parallel.Each(len(differing), func(i int) { changes[i], faults[i] = definitionChange(run, differing[i], contents[differing[i].Index]) })
	for i, err := range faults {
		if err != nil {
			return nil, fmt.Errorf("record the definition of index %s: %w", differing[i].Index, err)
		}
	}
	if len(output.Configured) > 0 {
		for _, id := range output.Configured {
			delete(hashes, id)
		}
		for id := range hashes {
			changes = append(changes, DefinitionChange{Run: run, Index: id, Change: "removed"})
		}
	}
	slices.SortFunc(changes, func(a, b DefinitionChange) int { return cmp.Compare(a.Index, b.Index) })
	return changes, nil
}

// definitionChange describes a result's definition against the JSON of the one before, which may be empty.
func definitionChange(run int64, result *Result, before string) (DefinitionChange, error) {
	c := DefinitionChange{Run: run, Index: result.Index, Hash: result.Definition, Change: "added"}
	figures, err := result.Figures()
	if err != nil {
		return c, err
	}
	content, err := json.Marshal(&figures.Definition)
	if c.Content = string(content); err == nil && before != "" {
		c.Change, err = describeChange(before, c.Content)
	}
	return c, err
}

// digestDefinitions hashes a record for each change, which come in order of index.
func digestDefinitions(changes []DefinitionChange) string {
	sum := newRecordHash()
	for _, c := range changes {
		sum.record("definition", whole(c.Run), c.Index, c.Hash, c.Change, c.Content)
	}
	return sum.hex()
}

func (r Reader) definitionsDigest(ctx context.Context, run int64) (string, error) {
	changes, err := all[DefinitionChange](ctx, r, `SELECT * FROM index_definitions WHERE run = ? ORDER BY index_id`, run)
	return digestDefinitions(changes), err
}
