package index

import (
	"errors"
	"fmt"
	"sync"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Calculation calculates the indices that share a Period. It is safe for concurrent use.
type Calculation struct {
	Period *Period
	// OpeningFX has the spot rates as they were known when the previous month-end was calculated, so that
	// a month starts where the last one was published. FX has everything as it is known now.
	OpeningFX, FX *fx.Market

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

// Outcome is a Task's result, or why it has none.
type Outcome struct {
	Result
	Err error
}

// CalculateAll calculates the tasks on every core, and also returns the bonds that any of them holds,
// as positions in Period.Closing.Marks.
func (c *Calculation) CalculateAll(tasks []Task) (outcomes []Outcome, inUse []int) {
	outcomes = make([]Outcome, len(tasks))
	used := newBitset(len(c.Period.Closing.Marks))
	var lock sync.Mutex
	inParallel(len(tasks), func(i int) {
		u := c.Period.universes(tasks[i].Definition, tasks[i].Base)
		outcomes[i].Result, outcomes[i].Err = c.calculate(tasks[i], u)
		lock.Lock()
		defer lock.Unlock()
		used.unite(u.returns)
		used.unite(u.projected)
	})
	for i := range used.either(used) {
		inUse = append(inUse, i)
	}
	return outcomes, inUse
}

func (c *Calculation) calculate(task Task, u universes) (Result, error) {
	d, today := task.Definition, c.Period.Closing
	monthEnd, err := task.Calendar.MonthEnd(today.Date.Month())
	if err != nil {
		return Result{}, err
	}
	previousDay, err := task.Calendar.AddBusinessDays(today.Date, -1)
	if err != nil && task.Base != nil { // at inception, the calendar need not reach back further
		return Result{}, err
	}
	r := Result{
		Definition: *d, Date: today.Date, Settlement: today.Settlement,
		MonthEnd: today.Date == monthEnd, PreviousDay: previousDay,
	}
	desk := &desk{Calculation: c, monthEnd: monthEnd}
	if err := desk.aggregate(&r, c.Period, task.Base, u); err != nil {
		return Result{}, err
	}
	if task.Base != nil {
		r.Opened = task.Base.Date
	}
	if r.Returns, err = desk.seriesReturns(&r, task.Base); err != nil {
		return Result{}, err
	}
	if !r.MonthEnd {
		c.forecastOnce.Do(func() { c.forecast = NewPeriod(c.Period.Opening, today.roll()) })
		rolled := Result{Definition: *d}
		if err := desk.aggregate(&rolled, c.forecast, task.Base, c.forecast.universes(d, task.Base)); err != nil {
			return Result{}, err
		}
		r.Forecast = &Forecast{MonthEnd: monthEnd, Extension: rolled.Extension, Turnover: rolled.Turnover, Hedges: rolled.Hedges}
	}
	r.Rates = desk.noted
	return r, errors.Join(desk.missing...)
}

// aggregate fills in a result's statistics, extension, turnover, hedges and exposures.
func (k *desk) aggregate(r *Result, p *Period, base *Result, u universes) error {
	t := p.linesFor(styleOf(&r.Definition, base)).sum(u)
	if len(t.faulty) > 0 {
		faults := make([]error, len(t.faulty))
		for n, i := range t.faulty {
			faults[n] = fmt.Errorf("%s cannot be valued: %s", p.Closing.Marks[i].ID, p.Closing.Marks[i].Fault)
		}
		return errors.Join(faults...)
	}
	if base != nil && t.opening != base.Members {
		return p.lostMembers(base)
	}
	r.Members = t.closing

	var all sums
	var grown float64 // the Returns Universe with its cash, at today's FX
	for i := range t.sums {
		s, pair := &t.sums[i], fx.Pair{Base: t.currencies[i], Quote: r.Definition.Currency}
		if s.held+s.count == 0 {
			continue
		}
		spot := k.spot(pair)
		if s.held > 0 {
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
	if base == nil {
		r.Extension.ProjectedDuration = r.Statistics.Duration
		return nil
	}
	r.Extension = extensionOf(ratio(all.securities.duration, grown), &all, r.Statistics.Duration)
	r.Turnover = Turnover{
		Drops: all.drops, Additions: all.additions, OpeningValue: all.opening,
		Percent: ratio(all.drops+all.additions, all.opening) * 100, DropCount: all.dropCount, AdditionCount: all.additionCount,
	}
	return nil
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
