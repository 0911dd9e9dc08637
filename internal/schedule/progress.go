package schedule

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/reports/document"
)

// StepState is how one step of a month-end stands.
type StepState string

// The states of a step.
const (
	StepPending StepState = "pending" // its turn has not come, or nothing is asked of it
	StepWaiting StepState = "waiting" // for data, a person or a recipient
	StepFailed  StepState = "failed"
	StepDone    StepState = "done"
)

// Step is one of the four steps of a month-end.
type Step struct {
	Name   string
	State  StepState
	Detail string
}

// Progress is how far one publication's month-end has come, with a schedule or without.
type Progress struct {
	Publication *config.Publication
	Steps       []Step          // data ready, calculated, published, delivered
	Edition     *db.Publication // the latest version; nil until there is one
	Held        bool
}

// lastDays is how long before a month's last day its month-end can fall, with a weekend and holidays.
const lastDays = 5

// MonthInHand returns the oldest month whose scheduled month-end is unfinished, or else the last whose end has prices.
func MonthInHand(ctx context.Context, service *production.Service) (dates.Month, error) {
	open, err := service.Store.OpenOccurrences(ctx, "")
	if err != nil {
		return 0, err
	}
	var months []dates.Month
	for _, o := range open {
		if period, err := production.ParsePeriod(o.Period); err == nil && period.IsMonth() {
			months = append(months, period.Month)
		}
	}
	if len(months) > 0 {
		return slices.Min(months), nil
	}
	day := dates.Of(service.Now().UTC())
	priced, err := service.Store.LastPriceDay(ctx, day)
	if !priced.Date.IsZero() {
		day = priced.Date.Date
	}
	return day.AddDays(lastDays + 1).Month().Add(-1), err
}

// ProgressOf returns a month's progress for each publication that is made for month-ends. It changes nothing.
func ProgressOf(ctx context.Context, service *production.Service, month dates.Month) (all []Progress, err error) {
	m := monthEnd{store: service.Store.Reader, config: service.Config, month: month, calculated: map[string]db.Calculation{}}
	if m.priced, err = m.store.LastPriceDay(ctx, month.Last()); err != nil {
		return nil, err
	}
	calculations, err := m.store.MonthEndCalculations(ctx, month)
	if err != nil {
		return nil, err
	}
	last, err := m.store.LastBatch(ctx)
	if err != nil {
		return nil, err
	}
	oldest := last
	for _, c := range calculations {
		m.calculated[c.Index], oldest = c, min(oldest, c.Batch)
	}
	if m.batches, err = m.store.Batches(ctx, oldest, last); err != nil {
		return nil, err
	}
	for i, p := range service.Config.Publications {
		if p.Schedule != nil && p.Schedule.Cadence != config.EachMonthEnd {
			continue
		}
		progress, err := m.progress(ctx, &service.Config.Publications[i])
		if err != nil {
			return nil, fmt.Errorf("publication %s: %w", p.ID, err)
		}
		all = append(all, progress)
	}
	return all, nil
}

// monthEnd is what the store says of one month, whatever the publication.
type monthEnd struct {
	store      db.Reader
	config     *config.Config
	month      dates.Month
	priced     db.PriceDay
	calculated map[string]db.Calculation
	batches    []db.Batch // those that some calculation has not read
}

func (m *monthEnd) progress(ctx context.Context, p *config.Publication) (Progress, error) {
	o, err := m.store.OccurrenceOf(ctx, p.ID, m.month.String(), false)
	if err != nil && !errors.Is(err, db.ErrNotFound) {
		return Progress{}, err
	}
	progress := Progress{Publication: p, Held: o.State == db.OccurrenceHeld}
	calculation, publication, delivery := m.calculation(p, o), publicationStep(p, o), Step{"Delivered", StepPending, "Nothing to send yet"}
	switch edition, err := m.store.LatestVersion(ctx, p.ID, m.month.String(), false); {
	case err == nil:
		deliveries, err := m.store.Deliveries(ctx, db.DeliveryQuery{Publication: edition.ID})
		if err != nil {
			return Progress{}, err
		}
		progress.Edition, progress.Held, delivery = &edition, false, deliveryStep(deliveries)
		calculation.State, calculation.Detail, o.State = StepDone, "Frozen as published", db.OccurrencePublished
		publication.State = StepDone
		publication.Detail = fmt.Sprintf("Version %d, by %s at %s", edition.Version, edition.Actor, production.Instant(edition.At))
	case !errors.Is(err, db.ErrNotFound):
		return Progress{}, err
	}
	progress.Steps = []Step{m.data(o, calculation.State == StepDone), calculation, publication, delivery}
	return progress, nil
}

// data claims that the data is ready only once a calculation has accepted it.
func (m *monthEnd) data(o db.Occurrence, calculated bool) Step {
	const name = "Data ready"
	prices := fmt.Sprintf("%s prices for %s", document.Grouped(float64(m.priced.Count), 0), m.priced.Date)
	hasPrices := m.priced.Date.Date >= m.month.Last().AddDays(-lastDays)
	switch {
	case o.State == db.OccurrenceWaiting:
		return Step{name, StepWaiting, o.Detail}
	case calculated && hasPrices:
		return Step{name, StepDone, prices}
	case calculated:
		return Step{name, StepDone, "The calculation had all that it needs"}
	case hasPrices:
		return Step{name, StepWaiting, prices + "; a calculation will show whether anything is missing"}
	}
	return Step{name, StepPending, "No prices for the month's end yet"}
}

func (m *monthEnd) calculation(p *config.Publication, o db.Occurrence) Step {
	const name = "Calculated"
	var due, done, outdated int
	for _, id := range p.Indices {
		if d, ok := m.config.Index(id); !ok || d.Inception.Month() > m.month {
			continue
		}
		due++
		if c, ok := m.calculated[id]; ok {
			done++
			if slices.ContainsFunc(m.batches, func(b db.Batch) bool { return b.ID > c.Batch && b.Earliest.Date <= c.Date.Date }) {
				outdated++
			}
		}
	}
	count := fmt.Sprintf("%s of %s indices", document.Grouped(float64(done), 0), document.Grouped(float64(due), 0))
	switch {
	case o.State == db.OccurrenceFailed:
		return Step{name, StepFailed, o.Detail}
	case o.State == db.OccurrenceRunning:
		return Step{name, StepWaiting, "Running now"}
	case done == 0:
		return Step{name, StepPending, "Not yet"}
	case outdated > 0:
		return Step{name, StepWaiting, count + ", but inputs have been loaded since"}
	case done < due:
		return Step{name, StepWaiting, count}
	}
	return Step{name, StepDone, count}
}

func publicationStep(p *config.Publication, o db.Occurrence) Step {
	const name = "Published"
	switch {
	case o.State == db.OccurrenceHeld:
		return Step{name, StepWaiting, "Held for a person's release"}
	case o.State == db.OccurrenceSkipped:
		return Step{name, StepPending, "Skipped " + o.Detail}
	case p.Schedule == nil:
		return Step{name, StepPending, "It has no schedule, so a person publishes it"}
	case o.ID != 0:
		return Step{name, StepPending, "Due " + o.Due.In(p.Schedule.Zone).Format(TimeLayout)}
	}
	return Step{name, StepPending, "Its time has not come"}
}

func deliveryStep(deliveries []db.Delivery) Step {
	step, counts := Step{"Delivered", StepDone, ""}, map[db.DeliveryState]int{}
	for _, d := range deliveries {
		if d.Kind == db.DeliveryOfPublication {
			counts[d.State]++
		}
	}
	var parts []string
	for _, state := range db.DeliveryStates() {
		if counts[state] == 0 {
			continue
		}
		if parts = append(parts, fmt.Sprint(counts[state], " ", state)); !state.Finished() {
			step.State = StepWaiting
		} else if state == db.DeliveryFailed {
			step.State = StepFailed
		}
	}
	if step.Detail = strings.Join(parts, ", "); len(parts) == 0 {
		step.State, step.Detail = StepPending, "It has no recipients"
	}
	return step
}
