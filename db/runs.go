package db

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"

	"monthend/calc/index"
	"monthend/internal/parallel"
)

// Run is one calculation of some indices for one date.
type Run struct {
	ID int64 `db:"id"`
	Stamp
	Date    Day    `db:"date"`
	Batch   int64  `db:"batch"` // the last one that it read
	Program string `db:"program"`
}

// RunOutput is what a run made.
type RunOutput struct {
	Valuations []*index.Valuation
	Periods    []RunPeriod
	Results    []*Result
	// Configured is every index of the configuration, in this run or not. Given it, AddRun records the
	// removal of any other index that has a recorded definition.
	Configured []string
}

// RunPeriod is the bonds' returns since an earlier run.
type RunPeriod struct {
	Opening ValuationKey
	*index.Period
}

// LastRun returns the number of the newest run, or 0.
func (r Reader) LastRun(ctx context.Context) (int64, error) { return r.lastID(ctx, "runs") }

// Run returns the run with a number.
func (r Reader) Run(ctx context.Context, id int64) (Run, error) {
	return one[Run](ctx, r, `SELECT * FROM runs WHERE id = ?`, id)
}

// AddRun stores a run under the next number, which it gives to the run and its results.
func (t *Tx) AddRun(ctx context.Context, run *Run, output RunOutput) error {
	runs, outputs := []*Run{run}, []RunOutput{output}
	if err := t.NumberRuns(ctx, runs, outputs); err != nil {
		return err
	}
	return t.AddRuns(ctx, runs, outputs)
}

// NumberRuns gives the next numbers to some runs, and to the results of the output in the same place.
func (t *Tx) NumberRuns(ctx context.Context, runs []*Run, outputs []RunOutput) error {
	last, err := t.LastRun(ctx)
	for i, run := range runs {
		run.ID = last + 1 + int64(i)
		for _, result := range outputs[i].Results {
			result.Run = run.ID
		}
	}
	return err
}

// AddRuns stores runs that NumberRuns has numbered. It changes nothing in them, so they can be read meanwhile.
func (t *Tx) AddRuns(ctx context.Context, runs []*Run, outputs []RunOutput) error {
	var head AuditEntry
	for i, run := range runs {
		output := outputs[i]
		err := t.exec(ctx, `INSERT INTO runs (id, at, actor, date, batch, program) VALUES (?, ?, ?, ?, ?, ?)`,
			run.ID, run.At, run.Actor, run.Date, run.Batch, run.Program)
		if err != nil {
			return err
		}
		bonds := parallel.Start(output.encodeBonds) // while the server takes in the rows below
		if i == 0 || !output.sameDefinitions(outputs[i-1]) {
			if err := t.addDefinitions(ctx, *run, output); err != nil {
				return err
			}
			if head, err = t.AuditHead(ctx); err != nil {
				return err
			}
		}
		var parts runParts
		if err := t.addResults(ctx, output.Results, &parts); err != nil {
			return err
		}
		contents, err := bonds()
		if err != nil {
			return err
		}
		if err := t.addBonds(ctx, run.ID, output, contents, &parts); err != nil {
			return err
		}
		head, err = t.auditAfter(ctx, head, AuditEntry{
			Stamp: run.Stamp, Action: ActionRun, Subject: fmt.Sprintf("run %d", run.ID), Digest: parts.digest(*run),
			Detail: fmt.Sprintf("%s, from inputs up to batch %d; indices: %d", run.Date, run.Batch, len(output.Results)),
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (o RunOutput) sameDefinitions(other RunOutput) bool {
	return slices.Equal(o.Configured, other.Configured) &&
		slices.EqualFunc(o.Results, other.Results, func(a, b *Result) bool { return a.Definition == b.Definition })
}

// encodeBonds returns the content of each valuation, and then of each period.
func (o RunOutput) encodeBonds() (contents [][]byte, err error) {
	add := func(content []byte, fault error) { contents, err = append(contents, content), cmp.Or(err, fault) }
	for _, v := range o.Valuations {
		add(encodeColumns(markFields, v.Marks, v.Scores))
	}
	for _, p := range o.Periods {
		add(encodeColumns(returnFields, p.Returns, nil))
	}
	return contents, err
}

func (t *Tx) addBonds(ctx context.Context, run int64, output RunOutput, contents [][]byte, parts *runParts) error {
	for i, v := range output.Valuations {
		parts.add(fmt.Sprint("marks ", v.Settlement), contents[i])
		err := t.exec(ctx, `INSERT INTO bond_marks (run, settlement, content) VALUES (?, ?, ?)`, run, Day{v.Settlement}, contents[i])
		if err != nil {
			return err
		}
	}
	for i, p := range output.Periods {
		content := contents[len(output.Valuations)+i]
		parts.add(fmt.Sprintf("returns %s %d %s", p.Closing.Settlement, p.Opening.Run, p.Opening.Settlement), content)
		err := t.exec(ctx, `INSERT INTO bond_returns (run, settlement, opening_run, opening_settlement, content)
			VALUES (?, ?, ?, ?, ?)`, run, Day{p.Closing.Settlement}, p.Opening.Run, Day{p.Opening.Settlement}, content)
		if err != nil {
			return err
		}
	}
	return nil
}

// runParts has a label and a hash for each row that a run wrote.
type runParts []runPart

type runPart struct {
	label string
	hash  [sha256.Size]byte
}

func (p *runParts) add(label string, content []byte) {
	*p = append(*p, runPart{label, sha256.Sum256(content)})
}

// digest hashes a record for the run, then one for each part in order of label.
func (p runParts) digest(run Run) string {
	slices.SortFunc(p, func(a, b runPart) int { return cmp.Compare(a.label, b.label) })
	sum := newRecordHash()
	sum.record("run", whole(run.ID), run.At.Text(), run.Actor, run.Date.String(), whole(run.Batch), run.Program)
	for _, part := range p {
		sum.record(part.label, hex.EncodeToString(part.hash[:]))
	}
	return sum.hex()
}

// recomputedRunDigest works out again, from the stored rows, the digest in a run's audit entry.
func (r Reader) recomputedRunDigest(ctx context.Context, run Run) (string, error) {
	var parts runParts
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		var label string
		var content []byte
		err := rows.Scan(&label, &content)
		parts.add(label, content)
		return err
	}, `SELECT 'marks ' || settlement, content FROM bond_marks WHERE run = ?
		UNION ALL SELECT 'returns ' || settlement || ' ' || opening_run || ' ' || opening_settlement, content
			FROM bond_returns WHERE run = ?
		UNION ALL SELECT 'result ' || index_id || ' ' || date || ' ' || base_run || ' '
			|| CASE WHEN month_end THEN 'true' ELSE 'false' END || ' ' || definition, content
			FROM index_results WHERE run = ?`, run.ID, run.ID, run.ID)
	return parts.digest(run), err
}
