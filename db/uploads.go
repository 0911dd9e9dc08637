package db

import "context"

// Upload is a set of files that has been sent through the portal, and is not loaded yet.
type Upload struct {
	ID string `db:"id"` // random
	Stamp
	Reason  string `db:"reason"`
	Options string `db:"options"` // how to read the files, encoded as a form is
	Files   []UploadFile
}

// UploadFile is one file of an upload.
type UploadFile struct {
	Name    string `db:"name"`
	Content []byte `db:"content"`
}

// AddUpload stores an upload, and clears away those from before a time.
func (t *Tx) AddUpload(ctx context.Context, u Upload, abandonedBefore Time) error {
	if err := t.exec(ctx, `DELETE FROM uploads WHERE at < ?`, abandonedBefore); err != nil {
		return err
	}
	err := t.exec(ctx, `INSERT INTO uploads (id, at, actor, reason, options) VALUES (?, ?, ?, ?, ?)`,
		u.ID, u.At, u.Actor, u.Reason, u.Options)
	for i := 0; err == nil && i < len(u.Files); i++ {
		err = t.exec(ctx, `INSERT INTO upload_files (upload, position, name, content) VALUES (?, ?, ?, ?)`,
			u.ID, i, u.Files[i].Name, u.Files[i].Content)
	}
	return err
}

// Upload returns one of an actor's uploads, with its files.
func (r Reader) Upload(ctx context.Context, id, actor string) (Upload, error) {
	u, err := one[Upload](ctx, r, `SELECT * FROM uploads WHERE id = ? AND actor = ?`, id, actor)
	if err == nil {
		u.Files, err = all[UploadFile](ctx, r, `SELECT name, content FROM upload_files WHERE upload = ? ORDER BY position`, id)
	}
	return u, err
}

// RemoveUpload removes one of an actor's uploads, if it is there.
func (t *Tx) RemoveUpload(ctx context.Context, id, actor string) error {
	return t.exec(ctx, `DELETE FROM uploads WHERE id = ? AND actor = ?`, id, actor)
}
