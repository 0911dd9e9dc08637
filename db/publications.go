package db

import (
	"context"
	"fmt"

	"monthend/calc/dates"
)

// flashStatus is the status of a preliminary publication, which freezes nothing.
const flashStatus = "flash"

// Publication is one version of a publication for one period. Nothing in it ever changes.
type Publication struct {
	ID int64 `db:"id"`
	Stamp
	Name       string `db:"name"`   // its id in the configuration
	Period     string `db:"period"` // 2024-04 or 2024-04-15
	Status     string `db:"status"` // final, forecast or flash
	Version    int    `db:"version"`
	Title      string `db:"title"`
	Reports    string `db:"reports"` // separated by spaces
	Formats    string `db:"formats"`
	ThroughRun int64  `db:"through_run"` // it shows the results as they stood after this run
	Program    string `db:"program"`
	AuditHead  string `db:"audit_head"` // the hash of the last audit entry before it
}

func (p Publication) String() string {
	if p.Status == flashStatus {
		return fmt.Sprintf("%s %s flash v%d", p.Name, p.Period, p.Version)
	}
	return fmt.Sprintf("%s %s v%d", p.Name, p.Period, p.Version)
}

// PublishedResult is one index's place in a publication.
type PublishedResult struct {
	Publication int64  `db:"publication"`
	Index       string `db:"index_id"`
	Date        Day    `db:"date"`
	Run         int64  `db:"run"`
}

// PublishedFile is one file of a publication. Listings leave Content nil.
type PublishedFile struct {
	Name    string `db:"name"`
	Format  string `db:"format"`
	Report  string `db:"report"`
	SHA256  string `db:"sha256"`
	Bytes   int64  `db:"bytes"`
	Content []byte `db:"content"`
}

// AddPublication stores a publication under the next number, which it gives to p, and hashes its files.
func (t *Tx) AddPublication(ctx context.Context, p *Publication, results []PublishedResult, files []PublishedFile) error {
	last, err := t.lastID(ctx, "publications")
	if err != nil {
		return err
	}
	p.ID = last + 1
	_, err = t.tx.NamedExecContext(ctx, `INSERT INTO publications
		(id, at, actor, name, period, status, version, title, reports, formats, through_run, program, audit_head) VALUES
		(:id, :at, :actor, :name, :period, :status, :version, :title, :reports, :formats, :through_run, :program, :audit_head)`, p)
	if err != nil {
		return err
	}
	rows, err := t.beginBulk(ctx, "published_results", "publication", "position", "index_id", "date", "run")
	if err != nil {
		return err
	}
	for i, r := range results {
		if err := rows.add(ctx, p.ID, int64(i), r.Index, r.Date.String(), r.Run); err != nil {
			return err
		}
	}
	if err := rows.finish(ctx); err != nil {
		return err
	}
	for i := range files {
		f := &files[i]
		f.SHA256, f.Bytes = Hash(f.Content), int64(len(f.Content))
		err := t.exec(ctx, `INSERT INTO published_files (publication, position, name, format, report, sha256, bytes, content)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?)`, p.ID, i, f.Name, f.Format, f.Report, f.SHA256, f.Bytes, f.Content)
		if err != nil {
			return err
		}
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: p.Stamp, Action: ActionPublish, Subject: fmt.Sprintf("publication %d", p.ID),
		Detail: p.String(), Digest: p.Digest(results, files),
	})
	return err
}

// Digest hashes a record for the publication, then one for each result and each file, in their order.
func (p Publication) Digest(results []PublishedResult, files []PublishedFile) string {
	sum := newRecordHash()
	sum.record("publication", whole(p.ID), p.At.Text(), p.Actor, p.Name, p.Period, p.Status, whole(p.Version), p.Title,
		p.Reports, p.Formats, whole(p.ThroughRun), p.Program, p.AuditHead)
	for _, r := range results {
		sum.record("result", r.Index, r.Date.String(), whole(r.Run))
	}
	for _, f := range files {
		sum.record("file", f.Name, f.Format, f.Report, f.SHA256, whole(f.Bytes))
	}
	return sum.hex()
}

// Publication returns the publication with a number.
func (r Reader) Publication(ctx context.Context, id int64) (Publication, error) {
	return one[Publication](ctx, r, `SELECT * FROM publications WHERE id = ?`, id)
}

// Publications returns every version of every publication, oldest first.
func (r Reader) Publications(ctx context.Context) ([]Publication, error) {
	return all[Publication](ctx, r, `SELECT * FROM publications ORDER BY id`)
}

// LatestVersion returns the newest version of a publication for a period, among flashes or among the others.
func (r Reader) LatestVersion(ctx context.Context, name, period string, flash bool) (Publication, error) {
	return one[Publication](ctx, r, `SELECT * FROM publications WHERE name = ? AND period = ? AND (status = ?) = ?
		ORDER BY version DESC LIMIT 1`, name, period, flashStatus, flash)
}

// PublishedResults returns the results in a publication, in its order.
func (r Reader) PublishedResults(ctx context.Context, publication int64) ([]PublishedResult, error) {
	return all[PublishedResult](ctx, r, `SELECT publication, index_id, date, run FROM published_results
		WHERE publication = ? ORDER BY position`, publication)
}

// PublishedAmong is PublishedResults for some indices.
func (r Reader) PublishedAmong(ctx context.Context, publication int64, indices []string) ([]PublishedResult, error) {
	return all[PublishedResult](ctx, r, `SELECT publication, index_id, date, run FROM published_results
		WHERE publication = ? AND index_id`+r.dialect.among+` ORDER BY position`, publication, r.dialect.list(indices))
}

// PublishedBetween returns the published results dated in a span, flashes apart, oldest publication first.
// Given indices, it returns only theirs.
func (r Reader) PublishedBetween(ctx context.Context, from, to dates.Date, indices ...string) ([]PublishedResult, error) {
	chosen, args := "", []any{Day{from}, Day{to}, flashStatus}
	if len(indices) > 0 {
		chosen, args = "AND index_id"+r.dialect.among, append(args, r.dialect.list(indices))
	}
	return all[PublishedResult](ctx, r, `SELECT publication, index_id, date, run FROM published_results
		JOIN publications p ON p.id = publication WHERE date >= ? AND date <= ? AND status <> ? `+chosen+`
		ORDER BY publication, position`, args...)
}

// PublishedFrom returns the indices that have a published result on or after a date, flashes apart.
func (r Reader) PublishedFrom(ctx context.Context, from dates.Date) ([]string, error) {
	return all[string](ctx, r, `SELECT DISTINCT index_id FROM published_results
		JOIN publications p ON p.id = publication WHERE date >= ? AND status <> ?`, Day{from}, flashStatus)
}

// PublishedFiles lists a publication's files, without their content.
func (r Reader) PublishedFiles(ctx context.Context, publication int64) ([]PublishedFile, error) {
	return all[PublishedFile](ctx, r, `SELECT name, format, report, sha256, bytes FROM published_files
		WHERE publication = ? ORDER BY position`, publication)
}

// PublishedFile returns one file of a publication, and refuses one whose bytes no longer have their hash.
func (r Reader) PublishedFile(ctx context.Context, publication int64, name string) (PublishedFile, error) {
	f, err := one[PublishedFile](ctx, r, `SELECT name, format, report, sha256, bytes, content FROM published_files
		WHERE publication = ? AND name = ?`, publication, name)
	if err == nil && Hash(f.Content) != f.SHA256 {
		err = fmt.Errorf("the stored file %s does not have its recorded hash", name)
	}
	return f, err
}

// Version returns one version of a publication for a period, flashes apart.
func (r Reader) Version(ctx context.Context, name, period string, version int) (Publication, error) {
	return one[Publication](ctx, r, `SELECT * FROM publications WHERE name = ? AND period = ? AND status <> ? AND version = ?`,
		name, period, flashStatus, version)
}

// StandingFrom returns the newest version of each publication for a month or any later period, flashes apart,
// in order of period and name.
func (r Reader) StandingFrom(ctx context.Context, month dates.Month) ([]Publication, error) {
	return all[Publication](ctx, r, `SELECT * FROM publications WHERE id IN (
		SELECT MAX(id) FROM publications WHERE period >= ? AND status <> ? GROUP BY name, period) ORDER BY period, name`,
		month.String(), flashStatus)
}

// LastRunAt returns the number of the last run that had been made at an instant, or 0.
func (r Reader) LastRunAt(ctx context.Context, at Time) (int64, error) {
	return one[int64](ctx, r, `SELECT COALESCE(MAX(id), 0) FROM runs WHERE at <= ?`, at)
}
