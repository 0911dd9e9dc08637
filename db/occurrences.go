package db

import (
	"context"
	"strings"
)

// What people do to occurrences.
const (
	ActionRelease Action = "release"
	ActionSkip    Action = "skip"
)

// OccurrenceState is how far a scheduled run has got.
type OccurrenceState string

// The states of a stored occurrence. The last two are final.
const (
	OccurrenceDue       OccurrenceState = "due"     // its turn has not come
	OccurrenceRunning   OccurrenceState = "running" // it has a job, queued or in hand
	OccurrenceWaiting   OccurrenceState = "waiting" // for data
	OccurrenceHeld      OccurrenceState = "held"    // calculated, and waiting for a person
	OccurrenceFailed    OccurrenceState = "failed"  // it is tried again
	OccurrencePublished OccurrenceState = "published"
	OccurrenceSkipped   OccurrenceState = "skipped"
)

// OpenOccurrenceStates returns the states that are not final.
func OpenOccurrenceStates() []OccurrenceState {
	return []OccurrenceState{OccurrenceDue, OccurrenceRunning, OccurrenceWaiting, OccurrenceHeld, OccurrenceFailed}
}

// Finished reports whether the state is final.
func (s OccurrenceState) Finished() bool { return s == OccurrencePublished || s == OccurrenceSkipped }

// Occurrence is one scheduled run of a publication.
type Occurrence struct {
	ID          int64  `db:"id"`
	Publication string `db:"publication"` // its id in the configuration
	Period      string `db:"period"`      // 2024-04 or 2024-04-15
	Flash       bool   `db:"flash"`
	Day         Day    `db:"day"` // of its figures, on the schedule's calendar
	Due         Time   `db:"due"`
	Deadline    Time   `db:"deadline"`

	State   OccurrenceState `db:"state"`
	Detail  string          `db:"detail"`  // what it waits for, or why it failed or was skipped
	Changed Time            `db:"changed"` // when it took this state; once published, the time of publication
	Batch   int64           `db:"batch"`   // the newest when it was last tried; a later one has it tried again
	Run     int64           `db:"run"`     // the newest that its figures came from, when it was last held
	Retry   Time            `db:"retry"`   // when to try again even with no new batch; zero for never
	Alerted bool            `db:"alerted"` // the operators have been told that it is late
	Edition int64           `db:"edition"` // the number of the publication that it made; 0 before
}

func (o Occurrence) String() string {
	if o.Flash {
		return o.Publication + " " + o.Period + " flash"
	}
	return o.Publication + " " + o.Period
}

// AddOccurrence stores an occurrence under the next number, unless its key is taken.
func (t *Tx) AddOccurrence(ctx context.Context, o Occurrence) error {
	last, err := t.lastID(ctx, "occurrences")
	if err != nil {
		return err
	}
	o.ID = last + 1
	_, err = t.tx.NamedExecContext(ctx, `INSERT INTO occurrences
		(id, publication, period, flash, day, due, deadline, state, detail, changed, batch, run, retry, alerted, edition) VALUES
		(:id, :publication, :period, :flash, :day, :due, :deadline, :state, :detail, :changed, :batch, :run, :retry, :alerted, :edition)
		ON CONFLICT (publication, period, flash) DO NOTHING`, o)
	return err
}

// UpdateOccurrence stores the fields that change.
func (t *Tx) UpdateOccurrence(ctx context.Context, o Occurrence) error {
	_, err := t.tx.NamedExecContext(ctx, `UPDATE occurrences SET state = :state, detail = :detail, changed = :changed,
		batch = :batch, run = :run, retry = :retry, alerted = :alerted, edition = :edition WHERE id = :id`, o)
	return err
}

// Occurrence returns the occurrence with a number.
func (r Reader) Occurrence(ctx context.Context, id int64) (Occurrence, error) {
	return one[Occurrence](ctx, r, `SELECT * FROM occurrences WHERE id = ?`, id)
}

// OccurrenceOf returns the occurrence with a key.
func (r Reader) OccurrenceOf(ctx context.Context, publication, period string, flash bool) (Occurrence, error) {
	return one[Occurrence](ctx, r, `SELECT * FROM occurrences WHERE publication = ? AND period = ? AND flash = ?`,
		publication, period, flash)
}

// OpenOccurrences returns the unfinished occurrences of a publication, or of all for "", each one's in the order of its turns.
func (r Reader) OpenOccurrences(ctx context.Context, publication string) ([]Occurrence, error) {
	args := []any{publication}
	for _, state := range OpenOccurrenceStates() {
		args = append(args, state)
	}
	return all[Occurrence](ctx, r, `SELECT * FROM occurrences WHERE ? IN (publication, '')
		AND state IN (?`+strings.Repeat(", ?", len(args)-2)+`) ORDER BY publication, day, flash DESC, id`, args...)
}

// FinishedOccurrences returns, newest first, the last few that were published or skipped.
func (r Reader) FinishedOccurrences(ctx context.Context, limit int) ([]Occurrence, error) {
	return all[Occurrence](ctx, r, `SELECT * FROM occurrences WHERE state IN (?, ?) ORDER BY due DESC, id DESC LIMIT ?`,
		OccurrencePublished, OccurrenceSkipped, limit)
}

// LastPublishedOccurrence returns a publication's published final with the latest figures.
func (r Reader) LastPublishedOccurrence(ctx context.Context, publication string) (Occurrence, error) {
	return one[Occurrence](ctx, r, `SELECT * FROM occurrences WHERE state = ? AND publication = ? AND NOT flash
		ORDER BY day DESC LIMIT 1`, OccurrencePublished, publication)
}

// FirstVersion returns the first version of a publication for a period, among flashes or among the others.
func (r Reader) FirstVersion(ctx context.Context, name, period string, flash bool) (Publication, error) {
	return one[Publication](ctx, r, `SELECT * FROM publications WHERE name = ? AND period = ? AND (status = ?) = ?
		ORDER BY version LIMIT 1`, name, period, flashStatus, flash)
}
