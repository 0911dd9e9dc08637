package delivery

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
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
	digest := (&reports.Edition{ID: p.Name, Title: p.Title, Period: p.Period}).Digest()
	l := letter{
		Subject: fmt.Sprintf("[Known error] %s, %s", digest.Title, digest.Period), Title: digest.Title,
		Subtitle: fmt.Sprintf("%s · version %d", digest.Period, p.Version), Indices: affected,
		Notices: []string{"Known error: this publication's figures for the indices below may be revised."},
		Stem:    names.part(fmt.Sprintf("warning_%d", parcel.delivery.ID)),
	}
	l.Paragraphs = append(l.Paragraphs, "Affected: "+strings.Join(c.titles(affected), ", "))
	if w.Cause != "" {
		l.Paragraphs = append(l.Paragraphs, "Cause: "+visibleLines(c.veilFor(r).Text(w.Cause)))
	}
	if !w.Expected.IsZero() {
		l.Paragraphs = append(l.Paragraphs, "A revision is expected on "+w.Expected.Time().Format("2 January 2006")+".")
	}
	parcel.letter, parcel.files = l, []db.ParcelFile{db.NewParcelFile(l.Stem+".txt", []byte(l.text(enclosure{})))}
	return nil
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
