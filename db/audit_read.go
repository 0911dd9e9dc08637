package db

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
)

// AuditFilter selects entries of the audit log. A field left at zero does not narrow it.
type AuditFilter struct {
	Actions     []Action
	Actor       string
	Subject     string    // the whole of it, such as "batch 7"
	Search      string    // part of the subject, detail or a hash, in any case
	From, Until time.Time // Until is the first instant left out
	Before      int64     // entries numbered below this, for paging
	Last        int       // only the newest so many that match
}

// AuditLog returns the entries that match, oldest first.
func (r Reader) AuditLog(ctx context.Context, f AuditFilter) ([]AuditEntry, error) {
	conditions, args := []string{"TRUE"}, []any{}
	narrow := func(given bool, condition string, value any) {
		if given {
			conditions, args = append(conditions, condition), append(args, value)
		}
	}
	narrow(f.Actor != "", "actor = ?", f.Actor)
	narrow(f.Subject != "", "subject = ?", f.Subject)
	narrow(!f.From.IsZero(), "at >= ?", NewTime(f.From))
	narrow(!f.Until.IsZero(), "at < ?", NewTime(f.Until))
	narrow(f.Before > 0, "id < ?", f.Before)

	var entries []AuditEntry
	enough := errors.New("enough")
	search := strings.ToLower(f.Search) // here, because the two databases fold case differently
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		var e AuditEntry
		if err := rows.StructScan(&e); err != nil {
			return err
		}
		text := strings.ToLower(strings.Join([]string{e.Subject, e.Detail, e.Digest, e.Hash}, "\n"))
		if strings.Contains(text, search) && (len(f.Actions) == 0 || slices.Contains(f.Actions, e.Action)) {
			if entries = append(entries, e); len(entries) == f.Last {
				return enough
			}
		}
		return nil
	}, `SELECT * FROM audit_log WHERE `+strings.Join(conditions, " AND ")+` ORDER BY id DESC`, args...)
	if err != nil && !errors.Is(err, enough) {
		return nil, fmt.Errorf("read the audit log: %w", err)
	}
	slices.Reverse(entries)
	return entries, nil
}

// AuditActions returns the actions that the log has, in alphabetical order.
func (r Reader) AuditActions(ctx context.Context) ([]Action, error) {
	return all[Action](ctx, r, `SELECT DISTINCT action FROM audit_log ORDER BY action`)
}

// EachAuditEntry calls visit with every entry in order. visit must not use the store.
func (r Reader) EachAuditEntry(ctx context.Context, visit func(AuditEntry) error) error {
	return r.each(ctx, func(rows *sqlx.Rows) error {
		var e AuditEntry
		if err := rows.StructScan(&e); err != nil {
			return fmt.Errorf("entry %d of the audit log cannot be read: %w", e.ID, err)
		}
		return visit(e)
	}, `SELECT * FROM audit_log ORDER BY id`)
}
