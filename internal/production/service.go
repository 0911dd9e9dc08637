// Package production runs, shows and publishes indices. Commands, scheduled jobs and the portal all call it.
package production

import (
	"context"
	"fmt"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/parallel"
)

// Service is one person's or process's handle on a workspace. It keeps no state, so copies are cheap
// and it is safe for concurrent use.
type Service struct {
	Store   *db.Store
	Config  *config.Config
	Now     func() time.Time
	Actor   string
	Program string // this program's version, recorded with what it makes
	// Notify receives progress and warnings, a line at a time. It may be nil.
	Notify func(Notice)
	// Outbox queues deliveries. With none, nothing is sent.
	Outbox Outbox
}

// Outbox queues what recipients are to be sent, in the transaction that causes it.
type Outbox interface {
	// QueuePublication queues a new version for its configured recipients, and for all who were sent an earlier one.
	QueuePublication(ctx context.Context, tx *db.Tx, p db.Publication) error
	// QueueWarning queues a warning for those who were sent the publication and may see one of the indices.
	QueueWarning(ctx context.Context, tx *db.Tx, w KnownError) error
}

// KnownError warns that a publication has an error, before it is restated.
type KnownError struct {
	Publication db.Publication
	Indices     []string
	Cause       string
	Expected    dates.Date // of the revision
	// Declined, if not empty, is why no revision will come after all. Only those who were warned are told.
	Declined string
}

// Notice is something that the user should hear of, but that stops nothing.
type Notice struct {
	Warning bool
	Step    bool // it only says what is being done now, and is of use only if the work proves long
	Text    string
}

// Stamp returns who is acting, and the time.
func (s *Service) Stamp() db.Stamp { return db.Stamp{At: db.NewTime(s.Now()), Actor: s.Actor} }

func (s *Service) tell(text string) { s.notify(Notice{Text: text}) }
func (s *Service) warn(text string) { s.notify(Notice{Warning: true, Text: text}) }

// step says what is being done.
func (s *Service) step(doing string, indices int, when fmt.Stringer) {
	s.notify(Notice{Step: true, Text: fmt.Sprintf("%s %s for %s", doing, counted(indices, "index", "indices"), when)})
}

func (s *Service) notify(n Notice) {
	if s.Notify != nil {
		s.Notify(n)
	}
}

// definitions returns the named indices, or with no names all of them.
func (s *Service) definitions(ids []string) ([]*index.Definition, error) {
	var found []*index.Definition
	if len(ids) == 0 {
		for i := range s.Config.Indices {
			found = append(found, &s.Config.Indices[i])
		}
	}
	for _, id := range ids {
		d, ok := s.Config.Index(id)
		if !ok {
			return nil, fmt.Errorf("%s has no index %q", s.Config.Path, id)
		}
		found = append(found, d)
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s defines no index: add an [[index]] block", s.Config.Path)
	}
	return found, nil
}

// Period is one day, or a month, which means each index's own month-end.
type Period struct {
	Month dates.Month
	Date  dates.Date // zero for a month
}

// OfMonth returns the period of a month's end.
func OfMonth(month dates.Month) Period { return Period{Month: month} }

// OfDate returns the period of one day.
func OfDate(day dates.Date) Period { return Period{Month: day.Month(), Date: day} }

// ParsePeriod reads YYYY-MM or YYYY-MM-DD.
func ParsePeriod(text string) (Period, error) {
	if len(text) <= len("2006-01") {
		month, err := dates.ParseMonth(text)
		return OfMonth(month), err
	}
	day, err := dates.Parse(text)
	return OfDate(day), err
}

// IsMonth reports whether the period is a month's end.
func (p Period) IsMonth() bool { return p.Date.IsZero() }

func (p Period) String() string {
	if p.IsMonth() {
		return p.Month.String()
	}
	return p.Date.String()
}

// flag returns the command-line words for the period.
func (p Period) flag() string {
	if p.IsMonth() {
		return "--month " + p.String()
	}
	return "--date " + p.String()
}

// query selects the period's stored results.
func (p Period) query(indices []string) db.ResultQuery {
	if p.IsMonth() {
		return db.ResultQuery{Indices: indices, From: p.Month.First(), To: p.Month.Last(), MonthEnds: true}
	}
	return db.ResultQuery{Indices: indices, From: p.Date, To: p.Date}
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string, limit int) string {
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}

// decodeAhead decodes distinct results on every core. Whoever uses one that is damaged gets its error.
func decodeAhead(results []*db.Result) {
	parallel.Each(len(results), func(i int) { _, _ = results[i].Figures() })
}

// latestByIndex keeps each index's last result from a list in order of run.
func latestByIndex(results []*db.Result) map[string]*db.Result {
	latest := make(map[string]*db.Result, len(results))
	for _, r := range results {
		latest[r.Index] = r
	}
	return latest
}
