package db

import "context"

// FamilyJob is one of the jobs into which an occurrence's calculation is divided.
type FamilyJob struct {
	Occurrence int64  `db:"occurrence"`
	Number     int    `db:"number"` // from 0
	Done       bool   `db:"done"`
	Run        int64  `db:"run"`      // the newest that its indices' figures came from, when it last ended
	Warnings   string `db:"warnings"` // about those figures, one to a line
}

// StartFamilyJobs gives an occurrence so many jobs, none of them done. Those that it had keep their warnings.
func (t *Tx) StartFamilyJobs(ctx context.Context, occurrence int64, count int) error {
	if err := t.exec(ctx, `DELETE FROM family_jobs WHERE occurrence = ? AND number >= ?`, occurrence, count); err != nil {
		return err
	}
	for number := range count {
		err := t.exec(ctx, `INSERT INTO family_jobs (occurrence, number, done, run, warnings) VALUES (?, ?, FALSE, 0, '')
			ON CONFLICT (occurrence, number) DO UPDATE SET done = FALSE`, occurrence, number)
		if err != nil {
			return err
		}
	}
	return nil
}

// UpdateFamilyJob stores the fields that change.
func (t *Tx) UpdateFamilyJob(ctx context.Context, j FamilyJob) error {
	return t.exec(ctx, `UPDATE family_jobs SET done = ?, run = ?, warnings = ? WHERE occurrence = ? AND number = ?`,
		j.Done, j.Run, j.Warnings, j.Occurrence, j.Number)
}

// FamilyJobs returns an occurrence's jobs in order of number; none if it is not divided.
func (r Reader) FamilyJobs(ctx context.Context, occurrence int64) ([]FamilyJob, error) {
	return all[FamilyJob](ctx, r, `SELECT * FROM family_jobs WHERE occurrence = ? ORDER BY number`, occurrence)
}
