package production

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/inputs"
	"monthend/reports"
)

// Trial asks what an edited configuration would have done to some months.
type Trial struct {
	Edited   *config.Config
	From, To dates.Month
	Indices  []string // those in both configurations that differ, if empty
}

// Compare calculates the indices under both configurations, from inception and from the latest inputs, and
// returns their differences. It stores nothing.
func (s *Service) Compare(ctx context.Context, trial Trial) ([]reports.Comparison, error) {
	ids, err := s.indicesOnTrial(trial)
	if err != nil {
		return nil, err
	}
	known, err := inputs.Latest(ctx, s.Store.Reader)
	if err != nil {
		return nil, err
	}
	edited := *s
	edited.Config = trial.Edited
	comparisons := make([]reports.Comparison, len(ids))
	for side, service := range []*Service{s, &edited} {
		months, err := service.backtest(ctx, known, ids, trial)
		if err != nil {
			return nil, fmt.Errorf("under %s: %w", service.Config.Path, err)
		}
		for i, id := range ids {
			comparisons[i][side] = months[id]
		}
	}
	return comparisons, nil
}

func (s *Service) indicesOnTrial(trial Trial) (ids []string, err error) {
	if len(trial.Indices) > 0 {
		return trial.Indices, nil
	}
	for i := range trial.Edited.Indices {
		edited := &trial.Edited.Indices[i]
		current, inBoth := s.Config.Index(edited.ID)
		if !inBoth {
			s.warn(fmt.Sprintf("%s is only in %s, so there is nothing to compare it with", edited.ID, trial.Edited.Path))
			continue
		}
		before, errBefore := db.DefinitionHash(current)
		after, errAfter := db.DefinitionHash(edited)
		if err := errors.Join(errBefore, errAfter); err != nil {
			return nil, err
		}
		if before != after {
			ids = append(ids, edited.ID)
		}
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("no index is defined differently in %s and %s", s.Config.Path, trial.Edited.Path)
	}
	return ids, nil
}

// backtest returns each index's month-ends within a trial, calculated aside.
func (s *Service) backtest(ctx context.Context, known *inputs.Known, ids []string, trial Trial) (map[string][]reports.IndexFigures, error) {
	r := s.newReplay(s.Store.Reader, &scope{}, scenario{})
	definitions, err := s.definitions(slices.Sorted(maps.Keys(r.withParts(ids))))
	if err != nil {
		return nil, err
	}
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return nil, err
	}
	first := slices.MinFunc(definitions, func(a, b *index.Definition) int { return a.Inception.Sub(b.Inception) }).Inception.Month()
	months := map[string][]reports.IndexFigures{}
	for month := first; month <= trial.To; month++ {
		jobs, err := (&runner{calendars: calendars}).jobsFor(OfMonth(month), definitions)
		if err != nil {
			return nil, err
		}
		for _, stage := range stagesOf(jobs) {
			d, err := r.calculateAside(ctx, known, stage)
			if err != nil {
				return nil, err
			}
			for _, result := range d.Results {
				if month >= trial.From && result.BaseRun != 0 && slices.Contains(ids, result.Index) {
					figures, err := r.withConstituents(ctx, result)
					if err != nil {
						return nil, err
					}
					months[result.Index] = append(months[result.Index], figures)
				}
			}
			r.forgetAfter(d)
		}
	}
	return months, nil
}

// calculateAside calculates jobs of one stage from what the replay itself has made.
func (r *replay) calculateAside(ctx context.Context, known *inputs.Known, jobs []job) (*day, error) {
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return nil, err
	}
	for i := range jobs {
		j := &jobs[i]
		j.base = r.made[j.definition.ID].monthEnd(j.date.Month().Add(-1))
		err := j.fillParts(calendars, func(part *index.Definition, period Period) (*db.Result, error) {
			if made := r.made[part.ID].monthEnd(period.Month); made != nil {
				return made, nil
			}
			return nil, fmt.Errorf("index %s ends its month before its part %s does", j.definition.ID, part.ID)
		})
		if err != nil {
			return nil, err
		}
	}
	r.known[known.Batch] = known
	d, err := r.calculate(ctx, known, jobs)
	if err != nil {
		return nil, err
	}
	r.adopt(db.Run{Date: db.Day{Date: d.date}, Batch: known.Batch}, d)
	return d, r.review(ctx, known, d)
}

func (r *replay) withConstituents(ctx context.Context, result *db.Result) (f reports.IndexFigures, err error) {
	w, err := r.working(ctx, result, r.made[result.Index])
	if err != nil {
		return f, err
	}
	f.Result = *w.result
	f.Constituents, err = w.period.Constituents(w.result, w.base)
	return f, err
}
