package delivery

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"

	"monthend/db"
	"monthend/internal/config"
	"monthend/reports"
)

// summarisedIndices is how many indices a letter has figures for.
const summarisedIndices = 25

// packPublication fills a parcel with the recipient's share of a publication.
func (c *Courier) packPublication(ctx context.Context, parcel *parcel, r *config.Recipient) error {
	p, share, names, err := c.addressed(ctx, parcel.delivery, r)
	if err != nil {
		return err
	}
	files, err := c.filesOf(ctx, r, share, names)
	if err != nil {
		return err
	}
	for _, f := range files {
		if f.Format == reports.CSV {
			if f.Content, err = rewriteCSV(f.Content, r.Columns[names.tableOf(f.Name)], r.Separator); err != nil {
				return permanent(fmt.Errorf("%s: %w", f.Name, err))
			}
		}
		parcel.files = append(parcel.files, db.NewParcelFile(names.of(f.Name), f.Content))
	}
	parcel.letter, err = c.coveringLetter(ctx, p, r, share)
	parcel.letter.Stem = names.stem("manifest")
	return err
}

// addressed returns a delivery's publication, the recipient's share of it, and their names for its files.
func (c *Courier) addressed(ctx context.Context, d db.Delivery, r *config.Recipient) (db.Publication, share, namer, error) {
	p, err := c.store.Publication(ctx, d.Publication)
	if err != nil {
		return p, share{}, namer{}, err
	}
	results, err := c.store.PublishedResults(ctx, p.ID)
	if err != nil {
		return p, share{}, namer{}, err
	}
	s, names := shareOf(r, p, results), namer{pattern: r.FileName, publication: p}
	if s.empty() { // checked here, since to Edition an empty list of indices means all
		return p, s, names, permanent(fmt.Errorf("%s no longer has any of the indices, reports or formats of %s", r.ID, p))
	}
	for _, result := range results {
		if r.Indices == nil || slices.Contains(s.indices, result.Index) {
			names.date = max(names.date, result.Date.Date)
		}
	}
	return p, s, names, nil
}

// filesOf returns the published files in the recipient's formats, or renders them anew if it may not see all,
// or knows the files that they replace by other names.
func (c *Courier) filesOf(ctx context.Context, r *config.Recipient, s share, names namer) ([]reports.File, error) {
	p := names.publication
	if r.Indices != nil || r.FileName != "" && p.Version > 1 || len(s.reports) < len(words[reports.Report](p.Reports)) {
		edition, err := c.edition(ctx, p, r, s.indices, s.reports)
		if err != nil {
			return nil, err
		}
		if n := edition.Notice; n != nil {
			names.publication.Version--
			for i, f := range n.Replaced {
				n.Replaced[i].Name = names.of(f.Name)
			}
		}
		return reports.Render(edition, s.formats)
	}
	listed, err := c.store.PublishedFiles(ctx, p.ID)
	if err != nil {
		return nil, err
	}
	var files []reports.File
	for _, f := range listed {
		if !slices.Contains(s.formats, reports.Format(f.Format)) && names.tableOf(f.Name) != noticeTable {
			continue
		}
		if f, err = c.store.PublishedFile(ctx, p.ID, f.Name); err != nil {
			return nil, err
		}
		files = append(files, reports.File{Name: f.Name, Format: reports.Format(f.Format), Content: f.Content})
	}
	return files, nil
}

func (c *Courier) coveringLetter(ctx context.Context, p db.Publication, r *config.Recipient, s share) (letter, error) {
	edition, err := c.edition(ctx, p, r, s.indices[:min(len(s.indices), summarisedIndices)], s.reports)
	if err != nil {
		return letter{}, err
	}
	digest := edition.Digest()
	l := letter{
		Subject: digest.Title + ", " + digest.Period, Title: digest.Title, Notices: digest.Warnings,
		Subtitle: fmt.Sprintf("%s · %s, version %d", digest.Period, statusWords[edition.Status], p.Version),
		Figures:  gridOf(digest.Figures), Indices: s.indices, Reports: s.reports,
		PortalPath: "/publications/" + url.PathEscape(p.Name) + "/" + url.PathEscape(p.Period),
	}
	if provisional(edition.Status) {
		l.Subject = "[" + statusWords[edition.Status] + "] " + l.Subject
	}
	if p.Version > 1 {
		l.Subject = fmt.Sprintf("[Restated] %s (version %d)", l.Subject, p.Version)
		l.Notices = append(l.Notices, fmt.Sprintf("Restated: this version replaces version %d. Please stop using the earlier files.", p.Version-1))
		if n := edition.Notice; n != nil && n.Reason != "" {
			l.Paragraphs = append(l.Paragraphs, "Cause: "+visibleLines(n.Reason), "The notice among the files has the old and new figures.")
		}
	} else if followsFlash, err := c.followsFlash(ctx, p, r); err != nil {
		return l, err
	} else if followsFlash {
		l.Paragraphs = append(l.Paragraphs, "This edition replaces the preliminary flash that you were sent.")
	}
	if len(s.indices) > summarisedIndices && l.Figures != nil {
		l.Paragraphs = append(l.Paragraphs, fmt.Sprintf("Below are the first %d of %d indices. The files have them all.", summarisedIndices, len(s.indices)))
	}
	return l, nil
}

var statusWords = map[reports.Status]string{
	reports.Final: "Final", reports.Flash: "Preliminary flash", reports.Daily: "Daily", reports.Forecast: "Forecast",
}

// provisional reports whether an edition's subject and file names must show its status.
func provisional(status reports.Status) bool {
	return status == reports.Flash || status == reports.Forecast
}

// followsFlash reports whether the recipient was sent a flash that p replaces.
func (c *Courier) followsFlash(ctx context.Context, p db.Publication, r *config.Recipient) (bool, error) {
	flash, err := c.store.LatestVersion(ctx, p.Name, p.Period, true)
	if errors.Is(err, db.ErrNotFound) {
		return false, nil
	}
	if err != nil || flash.ID >= p.ID {
		return false, err
	}
	sent, err := c.store.Deliveries(ctx, db.DeliveryQuery{Publication: flash.ID, Recipient: r.ID, States: []db.DeliveryState{db.DeliverySent}})
	return len(sent) > 0, err
}
