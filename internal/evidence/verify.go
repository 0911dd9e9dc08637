package evidence

import (
	"context"
	"database/sql"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
)

// Checker verifies exports. It needs no database and no configuration.
type Checker struct {
	Program string                  // this program's version
	Notify  func(production.Notice) // may be nil
	Heads   []production.Head       // that must be in the export's log
}

// Verify rebuilds a temporary store from an export, and verifies it as a live one would be. If something
// does not agree, the error is a *production.Difference.
func (c Checker) Verify(ctx context.Context, file io.ReaderAt, size int64) (manifest Manifest, found production.Verification, err error) {
	b, err := openBundle(ctx, file, size)
	if err != nil {
		return manifest, found, err
	}
	dir, err := os.MkdirTemp("", "monthend-verify-")
	if err != nil {
		return manifest, found, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	store, err := db.OpenScratch(ctx, filepath.Join(dir, "export.db"))
	if err != nil {
		return manifest, found, err
	}
	found, err = c.verify(ctx, b, store)
	return b.Manifest, found, errors.Join(err, store.Close())
}

func (c Checker) verify(ctx context.Context, b *bundle, store *db.Store) (found production.Verification, err error) {
	month, err := dates.ParseMonth(b.Month)
	if err != nil {
		return found, fmt.Errorf("%s: %w", manifestPath, err)
	}
	if err := store.Write(ctx, func(tx *db.Tx) error { return b.restore(ctx, tx) }); err != nil {
		return found, err
	}
	service := production.Service{Store: store, Program: c.Program, Notify: c.Notify}
	if found, err = service.Verify(ctx, production.VerifyRequest{Heads: c.Heads, Month: month, Extract: true}); err != nil {
		return found, err
	}
	if found.Head.Hash != b.AuditHead {
		return found, differs("the log does not end at the head in the manifest: it has been cut short, extended or rewritten")
	}
	publications, err := store.Publications(ctx)
	if err != nil {
		return found, err
	}
	listed := slices.EqualFunc(publications, b.Publications, func(p db.Publication, name string) bool { return p.String() == name })
	if !listed || found.Versions != len(publications) || found.Versions == 0 {
		return found, differs("it does not hold the publications for %s that its manifest names", month)
	}
	return found, c.checkResults(ctx, b, store.Reader, publications)
}

// checkResults compares the unrounded tables with the results, and sees that no file has gone unchecked.
func (c Checker) checkResults(ctx context.Context, b *bundle, store db.Reader, publications []db.Publication) error {
	sameProgram := b.Program == c.Program
	for _, p := range publications {
		err := eachResult(ctx, store, p, func(path string, table *reports.Table) error {
			if b.unread[path] == nil && !sameProgram {
				return nil // a table that the exporting release did not have
			}
			err := b.read(path, func(file io.Reader) error {
				_, err := production.CompareCSV(file, table, sameProgram)
				return err
			})
			if err != nil {
				return differs("%s does not have the recalculated figures: %v", path, err)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if delete(b.unread, readmePath); len(b.unread) > 0 {
		return differs("%s is in the zip, but no record accounts for it", firstPath(b.unread))
	}
	return nil
}

// restore loads every table. Only names that the store's own schema has reach SQL.
func (b *bundle) restore(ctx context.Context, tx *db.Tx) error {
	tables, err := tx.EvidenceTables(ctx)
	if err != nil {
		return err
	}
	for _, member := range b.Files {
		if member.Table == "" {
			continue
		}
		i := slices.IndexFunc(tables, func(t db.Table) bool { return t.Name == member.Table })
		if i < 0 || path.Base(member.Path) != member.Table+".csv" {
			return fmt.Errorf("%s is not a table that this program knows, or repeats one; the export was made by monthend %q", member.Path, b.Program)
		}
		err := b.read(member.Path, func(file io.Reader) error { return b.restoreTable(ctx, tx, tables[i], file) })
		if err != nil {
			return fmt.Errorf("%s: %w", member.Path, err)
		}
		tables = slices.Delete(tables, i, i+1)
	}
	return nil
}

func (b *bundle) restoreTable(ctx context.Context, tx *db.Tx, known db.Table, file io.Reader) error {
	records := csv.NewReader(file)
	header, err := records.Read()
	if err != nil {
		return fmt.Errorf("its heading cannot be read: %w", err)
	}
	table := db.Table{Name: known.Name}
	for place, name := range header {
		i := slices.IndexFunc(known.Columns, func(c db.TableColumn) bool { return c.Name == name })
		if i < 0 || slices.Index(header, name) != place {
			return fmt.Errorf("the column %q is not one that this program knows, or is repeated; the export was made by monthend %q", name, b.Program)
		}
		table.Columns = append(table.Columns, known.Columns[i])
	}
	row := 1
	cells := make([]sql.NullString, len(header))
	err = tx.Restore(ctx, table, func() ([]sql.NullString, error) {
		row++
		record, err := records.Read()
		if err != nil {
			return nil, err
		}
		return cells, b.decodeRow(table, record, cells)
	})
	if err != nil {
		return fmt.Errorf("row %d: %w", row, err)
	}
	return nil
}

func (b *bundle) decodeRow(table db.Table, record []string, cells []sql.NullString) (err error) {
	attached, at := attachments[table.Name], -1
	for i, column := range table.Columns {
		if column.Name == attached.column {
			column, at = asText, i
		}
		if cells[i], err = decodeCell(column, record[i]); err != nil {
			return fmt.Errorf("column %s: %w", table.Columns[i].Name, err)
		}
	}
	if at < 0 {
		return nil
	}
	if want := attached.path(table, cells); cells[at].String != want {
		return fmt.Errorf("its %s should be the file %q", attached.column, want)
	}
	content, err := b.readAll(cells[at].String)
	cells[at].String = string(content)
	return err
}
