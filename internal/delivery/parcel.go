package delivery

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
)

// A parcel is what a delivery sends: a letter for e-mail, and files.
type parcel struct {
	delivery db.Delivery
	letter   letter
	files    []db.ParcelFile
	archive  db.ParcelFile // see zipped
}

// manifest lists the files as sha256sum does.
func (p *parcel) manifest() db.ParcelFile {
	var lines []byte
	for _, f := range p.files {
		lines = fmt.Appendf(lines, "%s  %s\n", f.SHA256, f.Name)
	}
	return db.NewParcelFile(p.letter.Stem+manifestExtension, lines)
}

const manifestExtension = ".sha256"

func (p *parcel) size() (bytes int) {
	for _, f := range p.files {
		bytes += len(f.Content)
	}
	return bytes
}

// pack makes a delivery's parcel and stores it.
func (c *Courier) pack(ctx context.Context, d *db.Delivery, r *config.Recipient) error {
	p := &parcel{delivery: *d}
	var err error
	switch d.Kind {
	case db.DeliveryOfPublication:
		err = c.packPublication(ctx, p, r)
	case db.DeliveryOfWarning:
		err = c.packWarning(ctx, p, r)
	case db.DeliveryOfAlert:
		p.letter = letter{Subject: "[monthend] " + d.Subject, Title: d.Subject, Paragraphs: strings.Split(d.Detail, "\n\n")}
	}
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(p.letter)
	if err != nil {
		return err
	}
	packed := *d
	err = c.write(ctx, *d, func(tx *db.Tx) error {
		if err := p.checkNames(ctx, tx); err != nil {
			return err
		}
		return tx.AddParcel(ctx, &packed, db.Parcel{Letter: string(encoded), Files: p.files}, c.service.Stamp())
	})
	if err == nil {
		*d = packed
	}
	return err
}

// safeName cannot leave a folder or break a header. It leaves room in 255 bytes for the manifest's extension.
var safeName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,239}$`)

// checkNames refuses a file name that is unsafe, or that would overwrite something else that the recipient was sent.
func (p *parcel) checkNames(ctx context.Context, tx *db.Tx) error {
	for _, f := range p.files {
		if !safeName.MatchString(f.Name) {
			return permanent(fmt.Errorf("%q is too long or not safe as a file name: change the recipient's file_name", f.Name))
		}
		if other, err := tx.NameTakenBy(ctx, p.delivery, f.Name); err == nil {
			return permanent(fmt.Errorf("%s is the name of a file in delivery %d, %s: change the recipient's file_name", f.Name, other.ID, other.Subject))
		} else if !errors.Is(err, db.ErrNotFound) {
			return err
		}
	}
	return nil
}

// unpack reads a delivery's stored parcel, provided that the recipient may still see all that is in it.
func (c *Courier) unpack(ctx context.Context, d db.Delivery, r *config.Recipient) (*parcel, error) {
	stored, err := c.store.Parcel(ctx, d.Parcel)
	if err != nil {
		return nil, err
	}
	// Clipped, so that appending the manifest never writes into the parcel's own list.
	p := &parcel{delivery: d, files: slices.Clip(stored.Files)}
	if err := json.Unmarshal([]byte(stored.Letter), &p.letter); err != nil {
		return nil, err
	}
	if l := p.letter; len(config.Chosen(l.Indices, r.Indices)) < len(l.Indices) || len(config.Chosen(l.Reports, r.Reports)) < len(l.Reports) {
		return nil, permanent(fmt.Errorf("it was packed with indices or reports that %s no longer has: resend it with --repack", r.ID))
	}
	for i, f := range p.files {
		if p.files[i].Content, err = c.store.ParcelContent(ctx, f); err != nil {
			return nil, err
		}
	}
	return p, nil
}
