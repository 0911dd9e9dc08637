package production

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports/document"
)

// VerifyRequest says what to verify. The zero value is everything.
type VerifyRequest struct {
	// Heads are hashes of the audit log that someone kept, as from a publication. Each must be in the chain.
	Heads []Head
	// Month, if set, limits recalculation to that month's publications. The log and every hash are checked regardless.
	Month dates.Month
	// Extract says that the store was rebuilt from Month's export, and so lacks other months' records.
	Extract bool
}

// Verification is what was checked and found to agree.
type Verification struct {
	Head                   db.AuditEntry // the last entry
	Records, Files         int           // whose digests and hashes were checked
	Versions, Recalculated int           // the publications that were reproduced, and the runs behind them
	Figures                int           // cells of published CSV files that were compared
	Anchors                []Anchor      // beside VerifyRequest.Heads
}

// Difference is the first thing that verification found wrong.
type Difference struct {
	What    string
	Effects []string // what no longer reproduces because of it, where that is known
}

func (d *Difference) Error() string {
	lines := append([]string{d.What}, d.Effects...)
	for i := range lines {
		lines[i] = document.Visible(lines[i]) // an altered record may hold anything
	}
	return strings.Join(lines, "\n  ")
}

func differs(format string, args ...any) *Difference {
	return &Difference{What: fmt.Sprintf(format, args...)}
}

// Verify checks the audit log and every record against it, and recalculates what was published from its
// recorded inputs and definitions. It reads no configuration and changes nothing. If something does not
// agree, the error is a *Difference.
func (s *Service) Verify(ctx context.Context, request VerifyRequest) (Verification, error) {
	v := &verifier{service: s, request: request}
	err := s.Store.Snapshot(ctx, func(store db.Reader) error {
		v.archive = newArchive(store)
		for _, check := range []func(context.Context) error{
			v.checkGuards, v.checkChain, v.checkRecords, v.checkStrays, v.checkHeads, v.checkFiles, v.reproduce, v.checkPublishedFigures,
		} {
			if err := check(ctx); err != nil {
				return err
			}
		}
		return nil
	})
	return v.found, err
}

type verifier struct {
	*archive
	service *Service
	request VerifyRequest
	found   Verification

	entries []db.AuditEntry  // the whole log
	hashes  map[string]int64 // each entry's number, by its hash
}

func (v *verifier) checkGuards(ctx context.Context) error {
	tables, err := v.store.Unguarded(ctx)
	if len(tables) > 0 && err == nil {
		v.service.warn("the triggers that refuse UPDATE and DELETE are missing or switched off on " + someOf(tables, 5))
	}
	return err
}

// checkFiles hashes every published and delivered file.
func (v *verifier) checkFiles(ctx context.Context) error {
	files, err := v.store.HashFiles(ctx)
	if err != nil {
		return err
	}
	for _, f := range files {
		if f.Actual == f.Recorded {
			continue
		}
		what := "the delivered file " + f.Name
		if f.Publication != 0 {
			p, err := v.store.Publication(ctx, f.Publication)
			if err != nil {
				return err
			}
			what = fmt.Sprintf("the file %s of %s", f.Name, p)
		}
		return differs("%s has been altered: its SHA-256 was %s, and is now %s", what, f.Recorded, f.Actual)
	}
	if v.found.Files = len(files); v.request.Extract {
		return nil // it lacks the files that were delivered for other months
	}
	lost, err := v.store.FirstLostFile(ctx)
	if lost != "" {
		return differs("the delivered file %s has been removed", lost)
	}
	return err
}

// publicationsOf returns the versions whose period is in a month, or with a zero month all of them.
func (a *archive) publicationsOf(ctx context.Context, month dates.Month) ([]db.Publication, error) {
	publications, err := a.store.Publications(ctx)
	return slices.DeleteFunc(publications, func(p db.Publication) bool { return month != 0 && !inMonth(p.Period, month) }), err
}

func inMonth(period string, month dates.Month) bool {
	parsed, err := ParsePeriod(period)
	return err == nil && parsed.Month == month
}

// asDifference words a failure to read or calculate what was once stored. An interruption stays what it is.
func asDifference(ctx context.Context, err error, what string) error {
	var d *Difference
	if err == nil || ctx.Err() != nil || errors.As(err, &d) {
		return err
	}
	return differs("%s: %s", what, strings.Join(strings.Fields(err.Error()), " "))
}
