package db

import (
	"context"
	"fmt"
	"strings"

	"github.com/fxamacker/cbor/v2"
	"github.com/jmoiron/sqlx"

	"monthend/calc/dates"
	"monthend/calc/index"
)

// Result is an index's stored result for one date.
type Result struct {
	Index      string
	Date       dates.Date
	Run        int64
	BaseRun    int64 // of the month-end that it started from; 0 at inception
	MonthEnd   bool
	Definition string // DefinitionHash of the definition that made it

	content []byte
	figures *index.Result
}

// encodedOnce gives a result's own bytes, using its definition's, which are needed for the hash anyway.
type encodedOnce struct {
	Definition cbor.RawMessage `cbor:"1,keyasint"`
	*index.Result
}

// NewResult prepares figures for AddRun.
func NewResult(figures *index.Result, baseRun int64) (*Result, error) {
	definition, err := encoding.Marshal(&figures.Definition)
	if err != nil {
		return nil, err
	}
	content, err := encoding.Marshal(encodedOnce{definition, figures})
	if err != nil {
		return nil, fmt.Errorf("index %s on %s: a figure is not a number: %w", figures.Definition.ID, figures.Date, err)
	}
	return &Result{
		Index: figures.Definition.ID, Date: figures.Date, BaseRun: baseRun, MonthEnd: figures.MonthEnd,
		Definition: definitionHash(definition), content: content, figures: figures,
	}, nil
}

// Figures decodes the result on first use.
func (r *Result) Figures() (*index.Result, error) {
	if r.figures == nil {
		var figures index.Result
		if err := decoding.Unmarshal(r.content, &figures); err != nil {
			return nil, fmt.Errorf("the stored result of %s on %s (run %d) is damaged: %w", r.Index, r.Date, r.Run, err)
		}
		r.figures = &figures
	}
	return r.figures, nil
}

// DefinitionHash tells index definitions apart.
func DefinitionHash(d *index.Definition) (string, error) {
	content, err := encoding.Marshal(d)
	return definitionHash(content), err
}

func definitionHash(encoded []byte) string { return Hash(encoded)[:32] }

func (t *Tx) addResults(ctx context.Context, results []*Result, parts *runParts) error {
	rows, err := t.beginBulk(ctx, "index_results", "index_id", "date", "run", "base_run", "month_end", "definition", "content")
	if err != nil {
		return err
	}
	for _, r := range results {
		parts.add(fmt.Sprintf("result %s %s %d %t %s", r.Index, r.Date, r.BaseRun, r.MonthEnd, r.Definition), r.content)
		if err := rows.add(ctx, r.Index, r.Date.String(), r.Run, r.BaseRun, r.MonthEnd, r.Definition, r.content); err != nil {
			return err
		}
	}
	return rows.finish(ctx)
}

// ResultQuery selects results. A field left at zero does not narrow it.
type ResultQuery struct {
	Indices    []string
	From, To   dates.Date // inclusive
	MonthEnds  bool
	ThroughRun int64
	Derived    bool // only those of runs that valued no bonds, as every index that is built on others has
}

// mostLookedUp is how many indices have their whole histories found one by one. For more, or for the few runs
// of one period, reading whole runs is quicker.
const mostLookedUp = 8000

// Results returns every stored version of the results that match, in order of run.
func (r Reader) Results(ctx context.Context, q ResultQuery) ([]*Result, error) {
	conditions, args := []string{"TRUE"}, []any{}
	narrow := func(condition string, values ...any) {
		conditions, args = append(conditions, condition), append(args, values...)
	}
	dated := "runs.date" // runs are few, and lead to their results by index
	if n := len(q.Indices); n > 0 && (n <= maxListed || n <= mostLookedUp && q.From.IsZero()) {
		dated = "r.date"
		narrow("index_id"+r.dialect.among, r.dialect.list(q.Indices))
	}
	if !q.From.IsZero() {
		narrow(dated+" >= ?", Day{q.From})
	}
	if !q.To.IsZero() {
		narrow(dated+" <= ?", Day{q.To})
	}
	if q.MonthEnds {
		narrow("month_end")
	}
	if q.Derived {
		narrow("NOT EXISTS (SELECT 1 FROM bond_marks WHERE bond_marks.run = runs.id)")
	}
	if q.ThroughRun > 0 {
		narrow("runs.id <= ?", q.ThroughRun)
	}
	wanted := map[string]bool{}
	for _, id := range q.Indices {
		wanted[id] = true
	}
	var results []*Result
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		var result Result
		var day Day
		err := rows.Scan(&result.Index, &day, &result.Run, &result.BaseRun, &result.MonthEnd, &result.Definition, &result.content)
		if result.Date = day.Date; len(wanted) == 0 || wanted[result.Index] {
			results = append(results, &result)
		}
		return err
	}, `SELECT index_id, r.date, run, base_run, month_end, definition, content FROM runs JOIN index_results r ON run = runs.id
		WHERE `+strings.Join(conditions, " AND ")+` ORDER BY runs.id`, args...)
	return results, err
}

// Rebased returns the indices for which a month-end before a date was calculated again after a run.
// What that run made for them no longer follows from their current history.
func (r Reader) Rebased(ctx context.Context, afterRun int64, before dates.Date) ([]string, error) {
	// Here and in TouchedSince, || '' stops SQLite from reading every result in order of index to spare a sort.
	// CROSS JOIN makes it start from the runs, whose rows are small.
	return all[string](ctx, r, `SELECT DISTINCT index_id || '' FROM runs CROSS JOIN index_results
		WHERE run = runs.id AND runs.id > ? AND runs.date < ? AND month_end`, afterRun, Day{before})
}

// Progress is how far the runs and publications have come.
type Progress struct {
	Run         int64 `db:"run"`
	Publication int64 `db:"publication"`
}

// Progress returns the newest run's and publication's numbers, as of one moment.
func (r Reader) Progress(ctx context.Context) (Progress, error) {
	return one[Progress](ctx, r, `SELECT (SELECT COALESCE(MAX(id), 0) FROM runs) AS run,
		(SELECT COALESCE(MAX(id), 0) FROM publications) AS publication`)
}

// TouchedSince returns the indices that have been run or published since.
func (r Reader) TouchedSince(ctx context.Context, since Progress) ([]string, error) {
	return all[string](ctx, r, `SELECT index_id || '' FROM index_results WHERE run > ?
		UNION SELECT index_id FROM published_results WHERE publication > ?`, since.Run, since.Publication)
}
