package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/db"
	"monthend/reports"
	"monthend/reports/document"
)

// AuditLog returns the entries that match, oldest first. The brief columns are for people; with the rest, a
// reader can recompute each hash.
func (s *Service) AuditLog(ctx context.Context, filter db.AuditFilter) (*reports.Table, error) {
	entries, err := s.Store.AuditLog(ctx, filter)
	if err != nil {
		return nil, err
	}
	if err := s.warnOfUnusedActions(ctx, filter.Actions); err != nil {
		return nil, err
	}
	table := &reports.Table{Name: "audit_log", Title: "Audit log", IfEmpty: "No entry matches.", Columns: []document.Column{
		{Name: "id", Heading: "Entry", Kind: document.CountKind, Key: true, Brief: true},
		auditColumn("at", "Time (UTC)"), auditColumn("actor", "Actor"), auditColumn("action", "Action"),
		auditColumn("subject", "Subject"), auditColumn("detail", "Detail"),
		{Name: "digest", Heading: "Digest", Kind: document.TextKind},
		{Name: "previous", Heading: "Previous hash", Kind: document.TextKind},
		{Name: "hash", Heading: "Hash", Kind: document.TextKind},
	}}
	for _, e := range entries {
		table.Rows = append(table.Rows, auditRow(e.ID, e.At.Text(), e.Actor, string(e.Action), e.Subject, e.Detail, e.Digest, e.Previous, e.Hash))
	}
	return table, nil
}

// warnOfUnusedActions keeps a misspelt action from passing for proof that nothing happened.
func (s *Service) warnOfUnusedActions(ctx context.Context, actions []db.Action) error {
	if len(actions) == 0 {
		return nil
	}
	used, err := s.Store.AuditActions(ctx)
	for _, action := range actions {
		if err == nil && !slices.Contains(used, action) {
			s.warn(fmt.Sprintf("no entry has the action %q; the log has: %s", action, joinWords(used)))
		}
	}
	return err
}

// DefinitionHistory returns each recorded definition of an index, or with "" of every index, oldest first.
func (s *Service) DefinitionHistory(ctx context.Context, index string) (*reports.Table, error) {
	history, err := s.Store.DefinitionHistory(ctx, index)
	if err != nil {
		return nil, err
	}
	if index != "" && len(history) == 0 {
		return nil, &NoResultsError{fmt.Sprintf("no index %q has been run", index)}
	}
	table := &reports.Table{Name: "definitions", Title: "Index definitions", IfEmpty: "No index has been run.", Columns: []document.Column{
		{Name: "run", Heading: "From run", Kind: document.CountKind, Key: true, Brief: true},
		auditColumn("at", "Time (UTC)"), auditColumn("actor", "Actor"), auditColumn("index", "Index"), auditColumn("change", "Change"),
		{Name: "definition", Heading: "Definition", Kind: document.TextKind},
	}}
	for _, d := range history {
		table.Rows = append(table.Rows, auditRow(d.Run, d.At.Text(), d.Actor, d.Index, d.Change, d.Content))
	}
	return table, nil
}

func auditColumn(name, heading string) document.Column {
	return document.Column{Name: name, Heading: heading, Kind: document.TextKind, Brief: true}
}

func auditRow(number int64, texts ...string) []document.Cell {
	row := []document.Cell{document.Count(int(number))}
	for _, text := range texts {
		row = append(row, document.Text(text))
	}
	return row
}
