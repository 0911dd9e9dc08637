package db

import (
	"context"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"
)

// deliveryRecords has no digests, since a delivery's progress changes. Its entry says who queued what for whom.
func (r Reader) deliveryRecords(ctx context.Context) ([]Record, error) {
	deliveries, err := r.Deliveries(ctx, DeliveryQuery{})
	records := make([]Record, len(deliveries))
	for i, d := range deliveries {
		records[i] = Record{d.ID, d.auditSubject(), d.auditSubject(), func(e AuditEntry) bool {
			return e.Detail == d.String() && e.Actor == d.Actor && e.At.Equal(d.At.Time)
		}}
	}
	return records, err
}

func (r Reader) parcelRecords(ctx context.Context) ([]Record, error) {
	type packed struct {
		ID       int64 `db:"id"`
		Delivery int64 `db:"delivery"`
	}
	parcels, err := all[packed](ctx, r, `SELECT id, delivery FROM parcels ORDER BY id`)
	if err != nil {
		return nil, err
	}
	records := make([]Record, len(parcels))
	for i, p := range parcels {
		parcel, err := r.Parcel(ctx, p.ID)
		if err != nil {
			return nil, err
		}
		records[i] = digested("parcel", p.ID, parcel.Digest())
		records[i].Subject = Delivery{ID: p.Delivery}.auditSubject()
	}
	return records, nil
}

func (r Reader) attemptRecords(ctx context.Context) ([]Record, error) {
	attempts, err := all[DeliveryAttempt](ctx, r, `SELECT * FROM delivery_attempts ORDER BY id`)
	records := make([]Record, len(attempts))
	for i, a := range attempts {
		records[i] = digested("delivery attempt", a.ID, a.Digest())
		records[i].Subject = Delivery{ID: a.Delivery}.auditSubject()
	}
	return records, err
}

// StoredFile is a published or delivered file's hash, as recorded and as its bytes give it now.
type StoredFile struct {
	Name             string
	Publication      int64 // 0 for a file that was made for one recipient
	Recorded, Actual string
}

// HashFiles hashes every stored file, one at a time.
func (r Reader) HashFiles(ctx context.Context) (files []StoredFile, err error) {
	for _, query := range []string{
		`SELECT name, publication, sha256, content FROM published_files ORDER BY publication, position`,
		`SELECT COALESCE((SELECT MIN(name) FROM parcel_files f WHERE f.sha256 = c.sha256), sha256), 0, sha256, content FROM parcel_contents c`,
	} {
		err := r.each(ctx, func(rows *sqlx.Rows) error {
			var f StoredFile
			var content []byte
			err := rows.Scan(&f.Name, &f.Publication, &f.Recorded, &content)
			f.Actual = Hash(content)
			files = append(files, f)
			return err
		}, query)
		if err != nil {
			return nil, fmt.Errorf("read the stored files: %w", err)
		}
	}
	return files, nil
}

// FirstLostFile returns the name of a delivered file whose bytes are not stored, or "".
func (r Reader) FirstLostFile(ctx context.Context) (string, error) {
	name, err := one[string](ctx, r, `SELECT name FROM parcel_files
		WHERE sha256 NOT IN (SELECT sha256 FROM published_files UNION SELECT sha256 FROM parcel_contents) LIMIT 1`)
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	return name, err
}
