package evidence

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
)

// ActionExport records that an export was made. Its digest is the SHA-256 of the zip.
const ActionExport db.Action = "export"

// Exported describes a zip that was written.
type Exported struct {
	Manifest
	SHA256 string
	Bytes  int64
}

// Export writes a month's evidence to out as a zip, as of one moment, and records that in the audit log.
// If nothing was published for the month, it writes nothing and the error is a *production.NoResultsError.
func Export(ctx context.Context, s *production.Service, month dates.Month, out io.Writer) (Exported, error) {
	stamp, whole := s.Stamp(), newTally(out)
	x := &exporter{zip: zip.NewWriter(whole), at: stamp.At.Time, taken: map[string]bool{}, manifest: Manifest{
		Format: format, Month: month.String(), ExportedAt: stamp.At.Text(), ExportedBy: stamp.Actor, Program: s.Program,
	}}
	err := s.Store.Snapshot(ctx, func(store db.Reader) (err error) {
		x.store = store
		if x.scope, err = production.ScopeOf(ctx, store, month); err != nil {
			return err
		}
		return x.export(ctx)
	})
	if err != nil {
		return Exported{}, err
	}
	return Exported{x.manifest, whole.sum(), whole.bytes}, s.Store.Write(ctx, func(tx *db.Tx) error {
		_, err := tx.Audit(ctx, db.AuditEntry{
			Stamp: s.Stamp(), Action: ActionExport, Subject: "month " + month.String(), Digest: whole.sum(),
			Detail: fmt.Sprintf("%d files, %d bytes", len(x.manifest.Files)+1, whole.bytes),
		})
		return err
	})
}

type exporter struct {
	store    db.Reader
	scope    db.Scope
	zip      *zip.Writer
	at       time.Time
	manifest Manifest
	taken    map[string]bool
}

func (x *exporter) export(ctx context.Context) error {
	head, err := x.store.AuditHead(ctx)
	if err != nil {
		return err
	}
	x.manifest.AuditHead = head.Hash
	if err := x.addBytes(Member{Path: readmePath}, readme); err != nil {
		return err
	}
	tables, err := x.store.EvidenceTables(ctx)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := x.addTable(ctx, table); err != nil {
			return err
		}
	}
	for _, id := range x.scope.Publications {
		p, err := x.store.Publication(ctx, id)
		if err != nil {
			return err
		}
		x.manifest.Publications = append(x.manifest.Publications, p.String())
		err = eachResult(ctx, x.store, p, func(path string, table *reports.Table) error { return x.add(Member{Path: path}, table.WriteCSV) })
		if err != nil {
			return err
		}
	}
	manifest, err := json.MarshalIndent(x.manifest, "", "  ")
	if err != nil {
		return err
	}
	listed := x.manifest.Files
	if err := x.addBytes(Member{Path: manifestPath}, append(manifest, '\n')); err != nil {
		return err
	}
	x.manifest.Files = listed // it cannot list itself
	return x.zip.Close()
}

// eachResult calls visit with each of a version's tables that has rows.
func eachResult(ctx context.Context, store db.Reader, p db.Publication, visit func(path string, table *reports.Table) error) error {
	figures, err := production.PublishedFigures(ctx, store, p)
	if err != nil {
		return err
	}
	for _, name := range reports.TableNames() {
		table, err := reports.Show(name, figures)
		if err == nil && len(table.Rows) > 0 {
			err = visit(resultsPath(p, name), table)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *exporter) addTable(ctx context.Context, table db.Table) error {
	member := Member{Path: tablePath(table.Name), Table: table.Name}
	if _, ok := attachments[table.Name]; !ok {
		return x.add(member, func(w io.Writer) error { return x.writeTable(ctx, table, w) })
	}
	var listing bytes.Buffer // a zip takes one file at a time, so the table waits for its attachments
	if err := x.writeTable(ctx, table, &listing); err != nil {
		return err
	}
	return x.addBytes(member, listing.Bytes())
}

func (x *exporter) writeTable(ctx context.Context, table db.Table, w io.Writer) error {
	out, attached := csv.NewWriter(w), attachments[table.Name]
	record := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		record[i] = column.Name
	}
	if err := out.Write(record); err != nil {
		return err
	}
	err := x.store.Dump(ctx, table, x.scope, func(cells []sql.NullString) error {
		for i, column := range table.Columns {
			cell := cells[i]
			if column.Name == attached.column {
				path := attached.path(table, cells)
				if err := x.addBytes(Member{Path: path}, []byte(cell.String)); err != nil {
					return err
				}
				column, cell.String = asText, path
			}
			record[i] = encodeCell(column, cell)
		}
		return out.Write(record)
	})
	if out.Flush(); err != nil {
		return err
	}
	return out.Error()
}

func (x *exporter) addBytes(member Member, content []byte) error {
	return x.add(member, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// add writes a file into the zip, and lists it in the manifest.
func (x *exporter) add(member Member, write func(io.Writer) error) error {
	if !safePath(member.Path) || x.taken[member.Path] {
		return fmt.Errorf("%q is not a safe and unique name for a file; `monthend verify` shows whether the database has been altered", member.Path)
	}
	x.taken[member.Path] = true
	w, err := x.zip.CreateHeader(&zip.FileHeader{Name: member.Path, Method: zip.Deflate, Modified: x.at})
	if err != nil {
		return err
	}
	content := newTally(w)
	if err := write(content); err != nil {
		return err
	}
	member.SHA256, member.Bytes = content.sum(), content.bytes
	x.manifest.Files = append(x.manifest.Files, member)
	return nil
}

// tally hashes and counts what passes through it.
type tally struct {
	to    io.Writer
	hash  hash.Hash
	bytes int64
}

func newTally(to io.Writer) *tally { return &tally{to: to, hash: sha256.New()} }

func (t *tally) Write(content []byte) (int, error) {
	t.bytes += int64(len(content))
	_, _ = t.hash.Write(content) // a hash never fails
	return t.to.Write(content)
}

func (t *tally) sum() string { return hex.EncodeToString(t.hash.Sum(nil)) }
