// Package ingest loads users' files into the store, all or nothing.
//
// A file gives tables of text (package sheet). A table's header, with any profile, gives a plan (plan.go,
// layout.go), by which each record becomes rows in canonical spelling (rows.go, field.go, package spell). The
// rows are staged, checked together and committed (this file, checks.go).
package ingest

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
)

// Request says what to load.
type Request struct {
	Loading config.Loading // the workspace's profiles and limits
	Paths   []string       // files and folders
	Kind    string         // of every file, or several with commas between; if empty, each file's header tells
	Profile string         // for every file; if empty, each profile picks its own
	Reading config.Reading // overrules any profile's
	Reason  string
	DryRun  bool // check and count, but store nothing
	// Rehearsal says that the caller will abandon the transaction, and wants the detail of a dry run.
	Rehearsal bool
	Stamp     db.Stamp
	Progress  func(Progress) // optional; called often, on the caller's goroutine
}

// Progress is how far a load has come.
type Progress struct {
	Step  string
	Share float64 // of the step, from 0 to 1; 0 throughout for one that cannot tell
	Done  bool    // the load has ended, well or badly
}

// progressRows is how many rows are read between reports of progress.
const progressRows = 4096

// Load stores what is new in the request's files as one batch. For bad input the error is a *Refusal, and
// nothing is stored. The outcome has its warnings even then, since an ignored column may be the cause.
func Load(ctx context.Context, store *db.Store, request Request) (Outcome, error) {
	var outcome Outcome
	err := store.Write(ctx, func(tx *db.Tx) (err error) {
		outcome, err = LoadIn(ctx, tx, request)
		return err
	})
	if err == nil {
		return outcome, nil
	}
	if ctx.Err() != nil { // each driver has its own words for this
		err = fmt.Errorf("the load was interrupted: %w", ctx.Err())
	}
	return Outcome{Warnings: outcome.Warnings}, err
}

// LoadIn is Load within the caller's transaction, which must not be committed after an error.
func LoadIn(ctx context.Context, tx *db.Tx, request Request) (Outcome, error) {
	l := loader{request: request, outcome: Outcome{DryRun: request.DryRun}, warned: map[string]bool{}}
	if err := checkText(request.Reason); err != nil {
		return l.outcome, fmt.Errorf("the reason: %w", err)
	}
	var err error
	if l.choices, err = choicesOf(request); err != nil {
		return l.outcome, err
	}
	var files []inputFile
	if files, l.outcome.Warnings, err = findFiles(request.Paths); err != nil {
		return l.outcome, err
	}
	defer l.progress(Progress{Done: true})
	err = tx.Stage(ctx, func(staging *db.Staging) error {
		l.staging = staging
		return l.run(ctx, files)
	})
	return l.outcome, err
}

// loader is the state of one load.
type loader struct {
	request Request
	choices *choices
	sources []*source // numbered from 1
	parts   []*part
	offers  offers
	spots   spotRates
	staging *db.Staging
	outcome Outcome
	refusal Refusal
	warned  map[string]bool
	// lostSecurities is set when some securities could not be read at all. Calling every row that names
	// one of them unknown would bury the real fault.
	lostSecurities bool
}

func (l *loader) run(ctx context.Context, files []inputFile) error {
	for _, file := range files {
		if err := l.stageFile(ctx, file); err != nil {
			return err
		}
	}
	if len(l.sources) == 0 {
		return fmt.Errorf("there is no table to load in %s", listWords(l.request.Paths, "or"))
	}
	l.progress(Progress{Step: "checking the rows"})
	for _, step := range []func(context.Context) error{l.fillIn, l.dropSkipped, l.staging.Seal, l.checkCurrencies, l.checkStaged} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	l.progress(Progress{Step: "comparing with what is stored"})
	counts, err := l.staging.Sift(ctx)
	if err != nil {
		return err
	}
	if err := l.checkOutcome(ctx); err != nil {
		return err
	}
	for _, p := range l.parts {
		if err := l.report(ctx, p, counts[p.key()]); err != nil {
			return err
		}
	}
	if l.request.DryRun || !l.outcome.changes() {
		return nil
	}
	var records []db.BatchFile
	for _, s := range l.sources {
		records = append(records, s.record)
	}
	l.progress(Progress{Step: "storing"})
	batch, err := l.staging.Commit(ctx, l.request.Stamp, l.request.Reason, records)
	l.outcome.Batch = batch.ID
	return err
}

// dropSkipped takes out the staged rows that a profile skips for what other rows say.
func (l *loader) dropSkipped(ctx context.Context) error {
	for _, p := range l.parts {
		if p.plan.reading.SkipUnknown && !l.lostSecurities {
			dropped, err := l.staging.DropUnknown(ctx, p.key())
			if err != nil {
				return err
			}
			if dropped.Rows > 0 {
				p.skip("securities whose terms are not loaded", dropped.Rows, dropped.FirstLine)
				p.warn(fmt.Sprintf("skipped %s of %s, from row %d, for securities whose terms are not loaded",
					plural(dropped.Rows, "row"), p.Kind.Name, dropped.FirstLine))
			}
		}
		if p.KeepLast {
			dropped, err := l.staging.DropSuperseded(ctx, p.key())
			if err != nil {
				return err
			}
			if dropped.Rows > 0 {
				p.skip("a later row has the same key", dropped.Rows, dropped.FirstLine)
			}
		}
	}
	return nil
}

// report adds what a part did to the outcome and to its file's record.
func (l *loader) report(ctx context.Context, p *part, counts db.Counts) error {
	const shown = 5
	record := &p.source.record
	record.Kinds, record.Counts = strings.TrimSpace(record.Kinds+" "+p.Kind.Name), record.Plus(counts)
	p.report.Counts = counts
	if p.Warning != "" && p.rows > 0 {
		p.warn(p.Warning)
	}
	if (l.request.DryRun || l.request.Rehearsal) && counts.Corrected > 0 {
		corrections, err := l.staging.Corrections(ctx, p.key(), shown)
		if err != nil {
			return err
		}
		slices.SortStableFunc(corrections, func(a, b db.Correction) int { return a.Line - b.Line })
		for _, c := range corrections[:min(shown, len(corrections))] {
			p.report.Corrections = append(p.report.Corrections, Correction{c.Line, describeKey(c.Key), c.Column, c.Was, c.Text})
		}
	}
	l.outcome.Files = append(l.outcome.Files, p.report)
	return nil
}

func (l *loader) progress(p Progress) {
	if l.request.Progress != nil {
		l.request.Progress(p)
	}
}

// warn gives each warning once, though a table is read once for each kind in it.
func (l *loader) warn(path, warning string) {
	if warning = path + ": " + warning; !l.warned[warning] {
		l.warned[warning] = true
		l.outcome.Warnings = append(l.outcome.Warnings, warning)
	}
}

func (l *loader) refuse(at db.Source, column, cause string) {
	l.refusal.add(Problem{File: l.sources[at.File-1].path, Row: at.Line, Column: column, Cause: cause, order: at.File})
}
