package index

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Calculation calculates the indices that share a Period. It is safe for concurrent use, except that
// CalculateAll writes measures on curves into the closing valuation, if a task asks for them.
type Calculation struct {
	Period *Period // nil for indices that hold no bonds themselves
	// OpeningFX has the spot rates as they were known when the previous month-end was calculated, so that
	// a month starts where the last one was published. FX has everything as it is known now.
	OpeningFX, FX *fx.Market
	Mirror        MirrorMarket // for mirror-futures indices

	rates        memo[rateKey, lookup]
	forecastOnce sync.Once
	forecast     *Period
}

// Task is one index to calculate.
type Task struct {
	Definition *Definition
	Calendar   *dates.Calendar
	Base       *Result // the previous month-end; nil at inception
}

// begin returns the task's result for a day, with only its dates filled in.
func (t Task) begin(day dates.Date) (r Result, err error) {
	r = Result{Definition: *t.Definition.AsOf(day.Month()), Date: day}
	if r.Closes, err = t.Calendar.MonthEnd(day.Month()); err != nil {
		return r, err
	}
	if r.Settlement, err = t.Definition.Settlement(t.Calendar, day); err != nil {
		return r, err
	}
	if r.MonthEnd = day == r.Closes; t.Base != nil {
		r.Opened, r.OpeningSettlement = t.Base.Date, t.Base.Settlement
		r.PreviousDay, err = t.Calendar.AddBusinessDays(day, -1)
	}
	return r, err
}

// Outcome is a Task's result, or why it has none.
type Outcome struct {
	Result
	Err error
}

// CalculateAll calculates the tasks on every core, and also returns the bonds that any of them holds,
// as positions in Period.Closing.Marks.
func (c *Calculation) CalculateAll(tasks []Task) (outcomes []Outcome, inUse []int) {
	c.measureFor(tasks)
	outcomes = make([]Outcome, len(tasks))
	var used usage
	inParallel(len(tasks), func(i int) { outcomes[i].Result, outcomes[i].Err = c.calculate(tasks[i], &used) })
	return outcomes, used.positions(c.Period)
}

func (c *Calculation) calculate(task Task, used *usage) (Result, error) {
	r, err := task.begin(c.Period.Closing.Date)
	if err != nil {
		return r, err
	}
	k := c.desk(r.span())
	f, err := k.aggregate(&r, c.Period, task.Base, used)
	if err == nil && f != nil {
		err = errors.Join(f.addExtras(), f.addCurveFigures())
	}
	if err == nil {
		r.Returns, err = k.seriesReturns(&r, task.Base)
	}
	if err == nil && !r.MonthEnd {
		r.Forecast, err = k.forecastOf(&r, task.Base)
	}
	if err != nil {
		return r, errors.Join(append(k.missing, err)...)
	}
	if r.Drifting && r.MonthEnd {
		r.Holdings = f.holdings()
	}
	r.Rolls, r.Rates = k.rolls(&r), k.noted
	return r, errors.Join(k.missing...)
}

// rolled returns the period as it will be at month-end.
func (c *Calculation) rolled() *Period {
	c.forecastOnce.Do(func() { c.forecast = NewPeriod(c.Period.Opening, c.Period.Closing.roll()) })
	return c.forecast
}

func (k *desk) forecastOf(r, base *Result) (*Forecast, error) {
	rolled := Result{Definition: r.Definition, Date: r.Closes}
	_, err := k.aggregate(&rolled, k.rolled(), base, nil)
	return &Forecast{MonthEnd: r.Closes, Extension: rolled.Extension, Turnover: rolled.Turnover, Hedges: rolled.Hedges}, err
}

// aggregate selects a result's bonds, and fills in its statistics, extension, turnover, hedges and exposures.
// A plain index needs no portfolio, and gets nil.
func (k *desk) aggregate(r *Result, p *Period, base *Result, used *usage) (f *portfolio, err error) {
	t, plain := p.plainTotals(r, base, used)
	if !plain {
		if f, err = p.portfolio(r, base, k); err != nil {
			return nil, err
		}
		if err = f.checkMeasured(); err != nil {
			return nil, err
		}
		if t = f.sum(); used != nil {
			used.add(f.returns.members, f.projected.members)
		}
	}
	if len(t.faulty) > 0 {
		faults := make([]error, len(t.faulty))
		for n, i := range t.faulty {
			faults[n] = fmt.Errorf("%s cannot be valued: %s", p.Closing.Marks[i].ID, cmp.Or(p.Closing.Marks[i].Fault, p.Returns[i].Fault))
		}
		return nil, errors.Join(faults...)
	}
	if base != nil && t.opening != base.Members {
		return nil, p.lostMembers(base)
	}
	r.Members = t.closing
	k.convert(r, t, base != nil)
	return f, nil
}

// convert brings the sums of each currency together in the index's.
func (k *desk) convert(r *Result, t totals, started bool) {
	var all sums
	var grown float64 // the Returns Universe with its cash, at today's FX
	for i := range t.sums {
		s, pair := &t.sums[i], fx.Pair{Base: t.currencies[i], Quote: r.Definition.Currency}
		if s.held+s.count == 0 {
			continue
		}
		spot := k.spot(pair)
		if s.opening != 0 {
			e := Exposure{
				Currency: pair.Base, OpeningSpot: k.openingSpot(pair),
				Price: s.price / s.opening, Coupon: s.coupon / s.opening, Paydown: s.paydown / s.opening,
				HedgeRatio: s.openingHedge / s.opening,
			}
			e.Weight = s.opening * e.OpeningSpot
			r.Exposures = append(r.Exposures, e)
			all.opening += e.Weight
			all.drops += s.drops * e.OpeningSpot
			grown += s.opening * (1 + e.Local()/100) * spot
		}
		if s.count > 0 {
			r.Hedges = append(r.Hedges, Hedge{Currency: pair.Base, MarketValue: s.projected.value, HedgeValue: s.hedge, Spot: spot})
		}
		all.addToday(s, spot)
	}
	for i := range r.Exposures {
		r.Exposures[i].Weight *= 100 / all.opening
	}
	r.Statistics = all.projected.statistics(all.count)
	if !started {
		r.Extension.ProjectedDuration = r.Statistics.Duration
		return
	}
	r.Extension = extensionOf(ratio(all.securities.duration, grown), &all, r.Statistics.Duration)
	r.Turnover = Turnover{
		Drops: all.drops, Additions: all.additions, OpeningValue: all.opening,
		Percent: ratio(all.drops+all.additions, all.opening) * 100, DropCount: all.dropCount, AdditionCount: all.additionCount,
	}
}

// addToday adds the sums that are converted at today's spot rate.
func (s *sums) addToday(other *sums, spot float64) {
	s.count += other.count
	s.dropCount += other.dropCount
	s.additionCount += other.additionCount
	s.additions += other.additions * spot
	s.securities.addGroup(other.securities, spot)
	s.staying.addGroup(other.staying, spot)
	s.stayingToday.addGroup(other.stayingToday, spot)
	s.projected.addGroup(&other.projected, spot)
}

func extensionOf(returns float64, s *sums, projected float64) Extension {
	withoutCash, withoutDrops, atTodaysAmounts := s.securities.mean(), s.staying.mean(), s.stayingToday.mean()
	return Extension{
		ReturnsDuration: returns, ProjectedDuration: projected, Total: projected - returns,
		Cash: withoutCash - returns, Drops: withoutDrops - withoutCash,
		Amounts: atTodaysAmounts - withoutDrops, Additions: projected - atTodaysAmounts,
	}
}
