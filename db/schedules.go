package db

import "context"

// ScheduleMark is how far a publication's schedule has been turned into occurrences.
type ScheduleMark struct {
	Publication string `db:"publication"`
	Cadence     string `db:"cadence"` // empty once the schedule is removed
	Since       Time   `db:"since"`   // when a server first had it
	Start       Day    `db:"start"`   // as configured; zero for none
	Next        Day    `db:"next"`    // the first day whose figures have no final occurrence yet; zero until it is worked out
}

// ScheduleMarks returns every publication's mark.
func (r Reader) ScheduleMarks(ctx context.Context) ([]ScheduleMark, error) {
	return all[ScheduleMark](ctx, r, `SELECT * FROM schedules ORDER BY publication`)
}

// ScheduleMark returns one publication's mark.
func (r Reader) ScheduleMark(ctx context.Context, publication string) (ScheduleMark, error) {
	return one[ScheduleMark](ctx, r, `SELECT * FROM schedules WHERE publication = ?`, publication)
}

// SetScheduleMark adds or replaces a mark.
func (t *Tx) SetScheduleMark(ctx context.Context, m ScheduleMark) error {
	return t.exec(ctx, `INSERT INTO schedules (publication, cadence, since, start, next) VALUES (?, ?, ?, ?, ?)
		ON CONFLICT (publication) DO UPDATE
		SET cadence = excluded.cadence, since = excluded.since, start = excluded.start, next = excluded.next`,
		m.Publication, m.Cadence, m.Since, m.Start, m.Next)
}
