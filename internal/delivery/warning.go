package delivery

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/reports"
)

// packWarning fills a parcel with a warning of a known error: a letter, and for a folder the same as a text file.
func (c *Courier) packWarning(ctx context.Context, parcel *parcel, r *config.Recipient) error {
	var w warning
	if err := json.Unmarshal([]byte(parcel.delivery.Detail), &w); err != nil {
		return err
	}
	p, _, names, err := c.addressed(ctx, parcel.delivery, r)
	if err != nil {
		return err
	}
	affected := config.Chosen(w.Indices, r.Indices)
	if len(affected) == 0 {
		return permanent(fmt.Errorf("%s no longer has any of the indices that the warning is about", r.ID))
	}
	veil := c.veilFor(r)
	digest := (&reports.Edition{ID: p.Name, Title: veil.Title(p.Title), Period: p.Period}).Digest()
	l := letter{
		Subject: fmt.Sprintf("[Known error] %s, %s", digest.Title, digest.Period), Title: digest.Title,
		Subtitle: fmt.Sprintf("%s · version %d", digest.Period, p.Version), Indices: affected,
		Notices: []string{"Known error: this publication's figures for the indices below may be revised."},
		Stem:    names.part(fmt.Sprintf("warning_%d", parcel.delivery.ID)),
	}
	if w.Declined != "" {
		l.Subject = fmt.Sprintf("[No revision] %s, %s", digest.Title, digest.Period)
		l.Notices = []string{"No revision: the error below will not be restated. The published figures stand, and it reverses in the next month's return."}
		l.Stem = names.part(fmt.Sprintf("no_revision_%d", parcel.delivery.ID))
	}
	l.Paragraphs = append(l.Paragraphs, "Affected: "+strings.Join(c.titles(affected), ", "))
	if w.Cause != "" {
		l.Paragraphs = append(l.Paragraphs, "Cause: "+visibleLines(veil.Text(w.Cause)))
	}
	if w.Declined != "" {
		l.Paragraphs = append(l.Paragraphs, "Decision: "+visibleLines(veil.Text(w.Declined)))
	}
	if !w.Expected.IsZero() {
		l.Paragraphs = append(l.Paragraphs, "A revision is expected on "+w.Expected.Time().Format("2 January 2006")+".")
	}
	parcel.letter, parcel.files = l, []db.ParcelFile{db.NewParcelFile(l.Stem+".txt", []byte(l.text(enclosure{})))}
	return nil
}

// awaitingRevision returns those who were warned about one of an error's indices, and have heard nothing since.
func awaitingRevision(ctx context.Context, store db.Reader, e production.KnownError) (ids []string, err error) {
	deliveries, err := store.Deliveries(ctx, db.DeliveryQuery{Publication: e.Publication.ID})
	for _, d := range deliveries {
		if d.Kind != db.DeliveryOfWarning {
			continue
		}
		var w warning
		if err := json.Unmarshal([]byte(d.Detail), &w); err != nil {
			return nil, err
		}
		if len(config.Chosen(w.Indices, e.Indices)) == 0 {
			continue
		}
		if ids = slices.DeleteFunc(ids, func(id string) bool { return id == d.Recipient }); w.Declined == "" {
			ids = append(ids, d.Recipient)
		}
	}
	return ids, err
}

func (c *Courier) titles(ids []string) []string {
	titles := slices.Clone(ids)
	for i, id := range ids {
		if d, ok := c.service.Config.Index(id); ok && d.Name != "" {
			titles[i] = singleLine(d.Name) + " (" + id + ")"
		}
	}
	return titles
}
