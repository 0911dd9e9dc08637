package db

import (
	"context"
	"errors"
	"fmt"
)

// Parcel is what was packed for a delivery. Nothing in it ever changes.
type Parcel struct {
	ID     int64        `db:"id"`
	Letter string       `db:"letter"`
	Files  []ParcelFile `db:"-"`
}

// ParcelFile is a file under the name that its recipient gets. Listings leave Content nil.
type ParcelFile struct {
	Name    string `db:"name"`
	SHA256  string `db:"sha256"`
	Bytes   int64  `db:"bytes"`
	Content []byte `db:"-"`
}

// NewParcelFile returns a file with its hash and size.
func NewParcelFile(name string, content []byte) ParcelFile {
	return ParcelFile{Name: name, SHA256: Hash(content), Bytes: int64(len(content)), Content: content}
}

// AddParcel stores a parcel under the next number and makes it d's. Bytes that are stored already are shared.
func (t *Tx) AddParcel(ctx context.Context, d *Delivery, p Parcel, stamp Stamp) error {
	last, err := t.lastID(ctx, "parcels")
	if err != nil {
		return err
	}
	p.ID = last + 1
	if err := t.exec(ctx, `INSERT INTO parcels (id, delivery, letter) VALUES (?, ?, ?)`, p.ID, d.ID, p.Letter); err != nil {
		return err
	}
	for i, f := range p.Files {
		if err := t.addParcelFile(ctx, p.ID, i, f); err != nil {
			return err
		}
	}
	d.Parcel = p.ID
	if err := t.UpdateDelivery(ctx, *d); err != nil {
		return err
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: stamp, Action: ActionPack, Subject: d.auditSubject(), Detail: fmt.Sprintf("%s, parcel %d", d, p.ID), Digest: p.Digest(),
	})
	return err
}

func (t *Tx) addParcelFile(ctx context.Context, parcel int64, position int, f ParcelFile) error {
	_, err := one[int](ctx, t.Reader, `SELECT 1 FROM published_files WHERE sha256 = ?
		UNION ALL SELECT 1 FROM parcel_contents WHERE sha256 = ? LIMIT 1`, f.SHA256, f.SHA256)
	if errors.Is(err, ErrNotFound) {
		err = t.exec(ctx, `INSERT INTO parcel_contents (sha256, content) VALUES (?, ?)`, f.SHA256, f.Content)
	}
	if err != nil {
		return err
	}
	return t.exec(ctx, `INSERT INTO parcel_files (parcel, position, name, sha256, bytes) VALUES (?, ?, ?, ?, ?)`,
		parcel, position, f.Name, f.SHA256, f.Bytes)
}

// Digest hashes a record for the parcel, then one for each file, in their order.
func (p Parcel) Digest() string {
	sum := newRecordHash()
	sum.record("parcel", whole(p.ID), p.Letter)
	for _, f := range p.Files {
		sum.record("file", f.Name, f.SHA256, whole(f.Bytes))
	}
	return sum.hex()
}

// Parcel returns a parcel with a list of its files.
func (r Reader) Parcel(ctx context.Context, id int64) (Parcel, error) {
	p, err := one[Parcel](ctx, r, `SELECT id, letter FROM parcels WHERE id = ?`, id)
	if err == nil {
		p.Files, err = all[ParcelFile](ctx, r, `SELECT name, sha256, bytes FROM parcel_files WHERE parcel = ? ORDER BY position`, id)
	}
	return p, err
}

// ParcelContent returns a parcel file's bytes, and refuses those that no longer have their hash.
func (r Reader) ParcelContent(ctx context.Context, f ParcelFile) ([]byte, error) {
	content, err := one[[]byte](ctx, r, `SELECT content FROM published_files WHERE sha256 = ?
		UNION ALL SELECT content FROM parcel_contents WHERE sha256 = ? LIMIT 1`, f.SHA256, f.SHA256)
	if err == nil && Hash(content) != f.SHA256 {
		return nil, fmt.Errorf("the stored file %s does not have its recorded hash", f.Name)
	}
	return content, err
}

// NameTakenBy returns another delivery to d's recipient that has had a file of that name in any case, or ErrNotFound.
func (r Reader) NameTakenBy(ctx context.Context, d Delivery, name string) (Delivery, error) {
	return one[Delivery](ctx, r, `SELECT d.* FROM parcel_files f JOIN parcels p ON p.id = f.parcel JOIN deliveries d ON d.id = p.delivery
		WHERE lower(f.name) = lower(?) AND d.recipient = ? AND d.id <> ? LIMIT 1`, name, d.Recipient, d.ID)
}
