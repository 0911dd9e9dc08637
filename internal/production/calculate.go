package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

// job is one index to calculate for one day.
type job struct {
	definition *index.Definition
	calendar   *dates.Calendar
	date       dates.Date
	base       *db.Result // its previous month-end; nil at inception
}

// day is a calculated day that has not been stored.
type day struct {
	date dates.Date
	db.RunOutput
	uses []use
}

// use is a period, with the positions of its bonds that some index holds.
type use struct {
	period *index.Period
	bonds  []int
}

// cohort is the jobs that share a period: they settle on one day, and start from one valuation.
type cohort struct {
	settlement dates.Date
	opening    db.ValuationKey
	tasks      []index.Task
}

func cohortsOf(jobs []job) ([]*cohort, error) {
	type key struct {
		settlement dates.Date
		opening    db.ValuationKey
	}
	var cohorts []*cohort
	found := map[key]*cohort{}
	for _, j := range jobs {
		settlement, err := j.calendar.Settlement(j.date)
		if err != nil {
			return nil, err
		}
		opening, err := valuationKey(j.base)
		if err != nil {
			return nil, err
		}
		task := index.Task{Definition: j.definition, Calendar: j.calendar}
		if j.base != nil {
			if task.Base, err = j.base.Figures(); err != nil {
				return nil, err
			}
		}
		c := found[key{settlement, opening}]
		if c == nil {
			c = &cohort{settlement: settlement, opening: opening}
			found[key{settlement, opening}], cohorts = c, append(cohorts, c)
		}
		c.tasks = append(c.tasks, task)
	}
	return cohorts, nil
}

// calculate works out jobs of one date from the given inputs. It stores nothing.
func (a *archive) calculate(ctx context.Context, known *inputs.Known, jobs []job) (*day, error) {
	d := &day{date: jobs[0].date}
	cohorts, err := cohortsOf(jobs)
	if err != nil {
		return nil, err
	}
	value, err := valuer(ctx, known, d)
	if err != nil {
		return nil, err
	}
	var failed failures
	for _, c := range cohorts {
		var opening *index.Valuation
		if c.opening.Run != 0 {
			if opening, err = a.valuation(ctx, c.opening); err != nil {
				return nil, err
			}
		}
		period := index.NewPeriod(opening, value(c.settlement))
		if opening != nil {
			d.Periods = append(d.Periods, db.RunPeriod{Opening: c.opening, Period: period})
		}
		calculation, err := a.calculation(ctx, period, known, c.opening.Run)
		if err != nil {
			return nil, err
		}
		outcomes, inUse := calculation.CalculateAll(c.tasks)
		d.uses = append(d.uses, use{period, inUse})
		for i := range outcomes {
			var result *db.Result
			if err = outcomes[i].Err; err == nil {
				result, err = db.NewResult(&outcomes[i].Result, c.opening.Run)
			}
			failed.add(c.tasks[i].Definition.ID, err)
			d.Results = append(d.Results, result)
		}
	}
	if err := failed.err(d.date); err != nil {
		return nil, err
	}
	return d, ctx.Err()
}

// valuer reads the day's bonds, and returns a function that values them once for each settlement date.
func valuer(ctx context.Context, known *inputs.Known, d *day) (func(dates.Date) *index.Valuation, error) {
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return nil, err
	}
	securities, err := known.Securities(ctx)
	if err != nil {
		return nil, err
	}
	prices, err := known.Prices(ctx, d.date)
	if err != nil {
		return nil, err
	}
	if err := checkPriced(securities, prices, d.date); err != nil {
		return nil, err
	}
	return func(settlement dates.Date) *index.Valuation {
		for _, v := range d.Valuations {
			if v.Settlement == settlement {
				return v
			}
		}
		v := index.Value(securities, prices, calendars, d.date, settlement)
		d.Valuations = append(d.Valuations, v)
		return v
	}, nil
}

// checkPriced refuses a day with no prices at all, on which every index would look empty and return 0%.
func checkPriced(securities []index.Security, prices []index.Price, date dates.Date) error {
	if len(securities) == 0 {
		return &NotReadyError{date, []string{"no securities are loaded: `monthend load` your files first"}}
	}
	live, amounts := false, false
	for i := range securities {
		live = live || securities[i].Current(date)
		amounts = amounts || len(securities[i].Amounts) > 0
	}
	if !amounts {
		return &NotReadyError{date, []string{"no amounts are loaded, so no security is eligible"}}
	}
	for i := range prices {
		if !prices[i].Date.IsZero() {
			return nil
		}
	}
	if live {
		return &NotReadyError{date, []string{fmt.Sprintf("no security has a price on or before %s", date)}}
	}
	return nil
}
