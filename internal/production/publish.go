package production

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/reports"
)

// PublishRequest asks for one publication for one period.
type PublishRequest struct {
	Publication *config.Publication
	Period      Period
	Flash       bool // a preliminary edition, which freezes nothing
}

// Release is a publication with a list of its files.
type Release struct {
	db.Publication
	Files []db.PublishedFile
	New   bool // false if it had been published before
}

// Publish brings the publication's indices up to date, renders them and stores the files, which freezes
// the figures. A period that is already published is returned as it is.
func (s *Service) Publish(ctx context.Context, request PublishRequest) (release Release, err error) {
	if err := s.WarnIfAffected(ctx, request.Period); err != nil {
		return release, err
	}
	err = s.retrying(ctx, request.Publication.Indices, func(r *runner) (err error) {
		release, err = r.publish(ctx, request)
		return err
	})
	return release, err
}

func (r *runner) publish(ctx context.Context, request PublishRequest) (Release, error) {
	spec, period := request.Publication, request.Period
	existing, err := r.Store.LatestVersion(ctx, spec.ID, period.String(), request.Flash)
	if err == nil {
		return r.republish(ctx, existing, request)
	}
	if !errors.Is(err, db.ErrNotFound) {
		return Release{}, err
	}
	results, err := r.run(ctx, period)
	if err != nil {
		return Release{}, err
	}
	if len(results) == 0 {
		return Release{}, nothingToRun([]Period{period})
	}
	r.tellOutcomes()
	head, err := r.Store.AuditHead(ctx)
	if err != nil {
		return Release{}, err
	}
	release := Release{New: true, Publication: db.Publication{
		Stamp: r.Stamp(), Name: spec.ID, Period: period.String(), Status: string(reports.Final), Version: 1, Title: spec.Title,
		Reports: joinWords(spec.Reports), Formats: joinWords(spec.Formats),
		ThroughRun: r.seen.Run, Program: r.Program, AuditHead: head.Hash,
	}}
	var views []view
	for _, d := range r.indices {
		if result := results[d.ID]; result != nil {
			views = append(views, view{result, release.ThroughRun})
		}
	}
	if request.Flash {
		release.Status = string(reports.Flash)
	} else if !slices.ContainsFunc(views, func(v view) bool { return v.MonthEnd }) {
		release.Status = string(spec.MidMonthStatus())
	}
	r.step("rendering", len(views), period)
	if release.Files, err = r.render(ctx, release.Publication, views); err != nil {
		return Release{}, err
	}
	err = r.write(ctx, func(tx *db.Tx) error { return r.addRelease(ctx, tx, &release, views) })
	return release, err
}

// addRelease stores a rendered publication and queues its delivery.
func (s *Service) addRelease(ctx context.Context, tx *db.Tx, release *Release, views []view) error {
	if err := tx.AddPublication(ctx, &release.Publication, entriesOf(views), release.Files); err != nil || s.Outbox == nil {
		return err
	}
	return s.Outbox.QueuePublication(ctx, tx, release.Publication)
}

// republish returns a period that is already published.
func (r *runner) republish(ctx context.Context, p db.Publication, request PublishRequest) (Release, error) {
	views, err := r.viewsOf(ctx, p)
	if err != nil {
		return Release{}, err
	}
	jobs, err := r.jobsFor(request.Period, r.indices)
	if err != nil {
		return Release{}, err
	}
	spec := request.Publication
	sameIndices := slices.EqualFunc(views, jobs, func(v view, j job) bool { return v.Index == j.definition.ID })
	if !sameIndices || p.Reports != joinWords(spec.Reports) || p.Formats != joinWords(spec.Formats) {
		r.warn(fmt.Sprintf("%s was published with other indices, reports or formats than are configured now, and stays as it is; "+
			"a publication with a new id can carry the new selection", p))
	}
	files, err := r.Store.PublishedFiles(ctx, p.ID)
	return Release{Publication: p, Files: files}, err
}

// tellOutcomes reports what had to be calculated.
func (r *runner) tellOutcomes() {
	for _, o := range r.outcomes {
		if o.Standing == Calculated {
			r.tell(o.String())
		}
	}
}

func entriesOf(views []view) []db.PublishedResult {
	entries := make([]db.PublishedResult, len(views))
	for i, v := range views {
		entries[i] = db.PublishedResult{Index: v.Index, Date: db.Day{Date: v.Date}, Run: v.Run}
	}
	return entries
}

func joinWords[T ~string](words []T) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, " ")
}

func splitWords[T ~string](text string) []T {
	var words []T
	for word := range strings.FieldsSeq(text) {
		words = append(words, T(word))
	}
	return words
}
