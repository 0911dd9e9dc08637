// Package ingest loads users' files into the store, all or nothing.
//
// A load has three steps. A file gives records of text (csv.go). Its header gives a layout, by which each
// record becomes a row in canonical spelling (header.go, cells.go, rules.go). The rows are staged, checked
// together and committed (this file, checks.go).
package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
)

// Request says what to load.
type Request struct {
	Loading config.Loading // the workspace's profiles and limits
	Paths   []string       // files and folders
	Kind    string         // of every file; if empty, each file's header tells
	Reason  string
	DryRun  bool // check and count, but store nothing
	Stamp   db.Stamp
}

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
	l := loader{request: request, outcome: Outcome{DryRun: request.DryRun}}
	if err := checkText(request.Reason); err != nil {
		return l.outcome, fmt.Errorf("the reason: %w", err)
	}
	var err error
	if l.kind, err = namedKind(request.Kind); err != nil {
		return l.outcome, err
	}
	if l.files, l.outcome.Warnings, err = findFiles(request.Paths); err != nil {
		return l.outcome, err
	}
	err = tx.Stage(ctx, func(staging *db.Staging) error {
		l.staging = staging
		return l.run(ctx)
	})
	return l.outcome, err
}

// loader is the state of one load. Files are numbered from 1, in the order of the files field.
type loader struct {
	request Request
	kind    *db.Kind // nil if headers tell
	files   []inputFile
	staging *db.Staging
	outcome Outcome
	refusal Refusal
	// lostSecurities is set when some securities could not be read at all. Calling every row that names
	// one of them unknown would bury the real fault.
	lostSecurities bool
}

func (l *loader) run(ctx context.Context) error {
	for i := range l.files {
		if err := l.stageFile(ctx, i+1); err != nil {
			return err
		}
	}
	if err := l.staging.Seal(ctx); err != nil {
		return err
	}
	if err := l.checkStaged(ctx); err != nil {
		return err
	}
	counts, err := l.staging.Sift(ctx)
	if err != nil {
		return err
	}
	if err := l.checkOutcome(ctx); err != nil {
		return err
	}
	var records []db.BatchFile
	for i, file := range l.files {
		file.record.File, file.record.Counts = i+1, counts[i+1]
		records = append(records, file.record)
		l.outcome.Files = append(l.outcome.Files, FileOutcome{file.path, file.record.Kinds, file.record.Counts})
	}
	if l.request.DryRun || !l.outcome.changes() {
		return nil
	}
	batch, err := l.staging.Commit(ctx, l.request.Stamp, l.request.Reason, records)
	l.outcome.Batch = batch.ID
	return err
}

// stageFile stages a file's rows and notes its problems. An error is a failure of the disk or the database.
func (l *loader) stageFile(ctx context.Context, number int) error {
	file := &l.files[number-1]
	content, err := os.Open(file.path)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // only read
	records := newCSVReader(content)

	layout, err := l.readHeader(number, records)
	if layout == nil {
		l.lostSecurities = l.lostSecurities || l.mayHoldSecurities(file.path, records.last)
		return err
	}
	row := db.Row{Source: db.Source{File: number}, Cells: layout.blankCells()}
	refuse := func(column string, cause error) { l.refuse(row.Source, column, cause.Error()) }
	for {
		record, err := records.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return fmt.Errorf("read %s: %w", file.path, err)
		}
		row.Line = record.line
		if !layout.read(record, row.Cells, refuse) {
			l.lostSecurities = l.lostSecurities || layout.kind == db.Securities
			continue
		}
		if err := l.staging.Add(ctx, layout.kind, row); err != nil {
			return err
		}
	}
	file.record.Kinds = layout.kind.Name
	file.record.SHA256, file.record.Bytes = records.fingerprint()
	for _, warning := range layout.warnings() {
		l.warn(file.path, warning)
	}
	return nil
}

// readHeader returns the file's layout, or nil if it has none that can be used.
func (l *loader) readHeader(number int, records *csvReader) (*layout, error) {
	path := l.files[number-1].path
	header, err := records.next()
	if errors.Is(err, io.EOF) {
		l.refuse(db.Source{File: number}, "", "the file is empty")
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("read %s: %w", path, err)
	}
	layout, err := newLayout(header, l.kind, path)
	if err != nil {
		l.refuse(db.Source{File: number, Line: header.line}, "", err.Error())
	}
	return layout, nil
}

// mayHoldSecurities judges a file whose header was refused.
func (l *loader) mayHoldSecurities(path string, header record) bool {
	return header.fault != nil || slices.Contains(nearestKinds(tidyHeadings(header.cells), path), db.Securities)
}

func (l *loader) warn(path, warning string) {
	l.outcome.Warnings = append(l.outcome.Warnings, path+": "+warning)
}

func (l *loader) refuse(at db.Source, column, cause string) {
	l.refusal.add(Problem{File: l.files[at.File-1].path, Row: at.Line, Column: column, Cause: cause, order: at.File})
}

// namedKind returns the kind of that name, or nil for no name.
func namedKind(name string) (*db.Kind, error) {
	if name == "" {
		return nil, nil
	}
	for _, kind := range db.Kinds() {
		if strings.EqualFold(kind.Name, name) {
			return kind, nil
		}
	}
	return nil, fmt.Errorf("%q is not a kind of input: use %s", name, listWords(kindNames(db.Kinds()), "or"))
}
