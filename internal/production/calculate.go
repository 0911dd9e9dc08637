package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
	"monthend/internal/parallel"
)

// job is one index to calculate for one day.
type job struct {
	definition *index.Definition
	calendar   *dates.Calendar
	date       dates.Date
	base       *db.Result   // its previous month-end; nil at inception
	parts      []*db.Result // of an index that is built on others, in its order; nil for one with no day yet this month
}

func (j job) baseRun() int64 {
	if j.base == nil {
		return 0
	}
	return j.base.Run
}

func (j job) task() (task index.Task, err error) {
	task = index.Task{Definition: j.definition, Calendar: j.calendar}
	if j.base != nil {
		task.Base, err = j.base.Figures()
	}
	return task, err
}

// day is a calculated day that has not been stored.
type day struct {
	date dates.Date
	db.RunOutput
	uses   []use
	failed failures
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
		settlement, err := j.definition.Settlement(j.calendar, j.date)
		if err != nil {
			return nil, err
		}
		opening, err := valuationKey(j.base)
		if err != nil {
			return nil, err
		}
		task, err := j.task()
		if err != nil {
			return nil, err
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
	var bonds []job
	for _, j := range jobs {
		if j.definition.Type == index.Bonds {
			bonds = append(bonds, j)
			continue
		}
		figures, err := a.calculateOther(ctx, known, j)
		figures.Definition.ID = j.definition.ID
		d.add([]index.Outcome{{Result: figures, Err: err}}, j.baseRun())
	}
	if len(bonds) > 0 {
		if err := a.calculateBonds(ctx, known, bonds, d); err != nil {
			return nil, err
		}
	}
	if err := d.failed.err(d.date); err != nil {
		return nil, err
	}
	return d, ctx.Err()
}

// add keeps each index's result, or why it has none.
func (d *day) add(outcomes []index.Outcome, baseRun int64) {
	results := make([]*db.Result, len(outcomes))
	parallel.Each(len(outcomes), func(i int) {
		if o := &outcomes[i]; o.Err == nil {
			results[i], o.Err = db.NewResult(&o.Result, baseRun)
		}
	})
	for i := range outcomes {
		d.failed.add(outcomes[i].Definition.ID, outcomes[i].Err)
	}
	d.Results = append(d.Results, results...)
}

// calculateOther works out an index that holds no bonds itself.
func (a *archive) calculateOther(ctx context.Context, known *inputs.Known, j job) (index.Result, error) {
	if j.definition.Currencies != nil {
		return a.calculateCurrencies(ctx, known, j)
	}
	return a.derive(ctx, known, j)
}

func (a *archive) calculateBonds(ctx context.Context, known *inputs.Known, jobs []job, d *day) error {
	cohorts, err := cohortsOf(jobs)
	if err != nil {
		return err
	}
	market, err := known.Market(ctx, d.date)
	if err != nil {
		return err
	}
	if market.Curves, err = curvesFor(ctx, known, jobs); err != nil {
		return err
	}
	if err := checkPriced(market.Securities, market.Prices, d.date); err != nil {
		return err
	}
	for _, c := range cohorts {
		var opening *index.Valuation
		if c.opening.Run != 0 {
			if opening, err = a.valuation(ctx, c.opening); err != nil {
				return err
			}
		}
		period := index.NewPeriod(opening, d.valuation(market, c.settlement))
		if opening != nil {
			d.Periods = append(d.Periods, db.RunPeriod{Opening: c.opening, Period: period})
		}
		calculation, err := a.calculation(ctx, period, known, c.opening.Run)
		if err != nil {
			return err
		}
		outcomes, inUse := calculation.CalculateAll(c.tasks)
		d.uses = append(d.uses, use{period, inUse})
		d.add(outcomes, c.opening.Run)
	}
	return nil
}

// valuation values the day's bonds, once for each settlement date.
func (d *day) valuation(market *index.Market, settlement dates.Date) *index.Valuation {
	for _, v := range d.Valuations {
		if v.Settlement == settlement {
			return v
		}
	}
	d.Valuations = append(d.Valuations, market.Value(settlement))
	return d.Valuations[len(d.Valuations)-1]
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
