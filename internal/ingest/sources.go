package ingest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/ingest/sheet"
)

// source is a table, which a batch records as a file of its own, so that a row's number leads to one place.
type source struct {
	path   string // of the file, then of the table within it if it has several
	record db.BatchFile
}

func (l *loader) addSource(file inputFile, within string) *source {
	s := &source{file.path + within, db.BatchFile{File: len(l.sources) + 1, Name: file.name + within}}
	l.sources = append(l.sources, s)
	return s
}

func (l *loader) refuseFile(file inputFile, within string, fault *headerFault) {
	l.refuse(db.Source{File: l.addSource(file, within).record.File, Line: fault.line}, "", fault.Error())
	l.lostSecurities = l.lostSecurities || !fault.unrelated
}

// stageFile stages a file's rows and notes its problems. An error is a failure of the disk or the database.
func (l *loader) stageFile(ctx context.Context, file inputFile) error {
	l.progress(Progress{Step: "opening " + file.path})
	opened, err := sheet.Open(ctx, file.path, l.request.Loading.Limits)
	if err != nil {
		if _, isDisk := errors.AsType[*fs.PathError](err); isDisk || ctx.Err() != nil {
			return err
		}
		l.refuseFile(file, "", &headerFault{cause: err})
		return nil
	}
	defer opened.Close()
	if opened.Skipped != nil {
		l.warn(file.path, skippedFiles(opened.Skipped))
	}
	planned, err := l.planTables(file, opened)
	if err != nil {
		return fmt.Errorf("read %s: %w", file.path, err)
	}
	for _, t := range planned {
		if t.fault != nil {
			l.refuseFile(file, t.within, t.fault)
			continue
		}
		s := l.addSource(file, t.within)
		s.record.SHA256, s.record.Bytes = opened.SHA256, opened.Bytes
		if err := l.stageTable(ctx, s, t.plan); err != nil {
			return err
		}
	}
	if err := opened.Unchanged(); err != nil {
		l.refuseFile(file, "", &headerFault{cause: err})
	}
	return nil
}

type plannedTable struct {
	within string
	plan   *plan
	fault  *headerFault // in place of the plan
	// optional is set where people keep notes: in a sheet beside others, or in a .txt file that nobody named.
	optional bool
}

// planTables returns the tables of a file that are meant as data.
func (l *loader) planTables(file inputFile, opened *sheet.File) ([]plannedTable, error) {
	var all []plannedTable
	for _, table := range opened.Tables {
		var t plannedTable
		if len(opened.Tables) > 1 {
			t.within = placeOf(table)
		}
		if reason := l.sheetLeftOut(file, table); reason != "" {
			l.warn(file.path+t.within, "skipped, because "+reason)
			continue
		}
		var err error
		if t.plan, err = makePlan(l.choices, table, file.path); err != nil && !errors.As(err, &t.fault) {
			return nil, err
		}
		isText := strings.EqualFold(path.Ext(table.Member), ".txt") || !file.named && strings.EqualFold(path.Ext(file.path), ".txt")
		t.optional = t.fault != nil && t.fault.alien && (table.Sheet != "" || isText)
		all = append(all, t)
	}
	isNotes := !file.named && strings.EqualFold(path.Ext(file.path), ".txt")
	if !isNotes && !slices.ContainsFunc(all, func(t plannedTable) bool { return !t.optional }) {
		if len(all) == 0 {
			all = append(all, plannedTable{fault: &headerFault{cause: errors.New("the file holds no table")}})
		}
		return all, nil
	}
	return slices.DeleteFunc(all, func(t plannedTable) bool {
		if t.optional && t.fault.line > 0 { // an empty sheet needs no warning
			l.warn(file.path+t.within, "skipped, because no row of it is a header that is known")
		}
		return t.optional
	}), nil
}

// placeOf names a table within its file: "/prices.csv" in an archive, "[Prices]" in a workbook.
func placeOf(table *sheet.Table) string {
	place := ""
	if table.Member != "" {
		place = "/" + table.Member
	}
	if table.Sheet != "" {
		place += "[" + table.Sheet + "]"
	}
	return place
}

// sheetLeftOut says why a sheet is not read, if it is hidden or a profile for its file names other sheets.
func (l *loader) sheetLeftOut(file inputFile, table *sheet.Table) string {
	if table.Sheet == "" {
		return ""
	}
	var naming []config.Profile
	for _, p := range l.choices.profiles {
		if p.Sheets != nil && (l.choices.forced || p.Files != nil && matchesAny(p.Files, namesOf(table, file.path)...)) {
			naming = append(naming, p)
		}
	}
	switch {
	case slices.ContainsFunc(naming, func(p config.Profile) bool { return matchesAny(p.Sheets, table.Sheet) }):
		return ""
	case naming != nil:
		return "the profile " + naming[0].ID + " names other sheets"
	case table.Hidden:
		return "the sheet is hidden"
	}
	return ""
}

// stageTable reads the table once for each kind in it, since rows of one kind are staged faster together.
func (l *loader) stageTable(ctx context.Context, s *source, plan *plan) error {
	if plan.warning != "" {
		l.warn(s.path, plan.warning)
	}
	var last *part
	for _, layout := range plan.layouts {
		last = &part{layout: layout, loader: l, plan: plan, source: s}
		var err error
		if last.doubts, err = l.newDoubts(ctx, layout); err != nil {
			return err
		}
		if err := last.stage(ctx); err != nil {
			return err
		}
		last.conclude()
		l.parts = append(l.parts, last)
	}
	last.warnOfIgnored()
	plan.head = nil // it can be large, and a load may have thousands of files
	return nil
}
