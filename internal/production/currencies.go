package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

func (a *archive) calculateCurrencies(ctx context.Context, known *inputs.Known, j job) (index.Result, error) {
	task, err := j.task()
	if err != nil {
		return index.Result{}, err
	}
	market, err := known.Currencies(ctx)
	if err != nil {
		return index.Result{}, err
	}
	// The month-end's figures hold its members' rates. Only a series in another currency needs its batch read too.
	var baseRun int64
	if d := j.definition; slices.ContainsFunc(d.Series, func(s index.Series) bool { return s.Currency() != d.Currency }) {
		baseRun = j.baseRun()
	}
	calculation, err := a.calculation(ctx, nil, known, baseRun)
	if err != nil {
		return index.Result{}, err
	}
	return calculation.CalculateCurrencies(task, j.date, market)
}

// reviewCurrencies warns of a currency index's outlying rates and missing forwards: on the day, and again on
// the month-end, since most days are not run on their own.
func (s *Service) reviewCurrencies(r *index.Result) {
	f := r.Currencies
	if f == nil {
		return
	}
	current := func(day dates.Date) bool { return day == r.Date || r.MonthEnd }
	limit := jumpFactor * s.Config.OutlierMove
	for _, c := range f.Contributions {
		if move := c.Largest; move.Size() > limit && current(move.Date) {
			s.warn(fmt.Sprintf("%s: outlying rate in %s: %s went from %.6g to %.6g on %s",
				r.Date, r.Definition.ID, f.Pair(r.Definition.Currency, c.Currency), move.From, move.To, move.Date))
		}
	}
	if f.Term == nil || !current(f.Term.Placed.Date) {
		return
	}
	var lacking []string
	for _, m := range f.Members {
		if m.Deposit.FallsBack() {
			lacking = append(lacking, string(m.Currency))
		}
	}
	if len(lacking) > 0 {
		s.warn(fmt.Sprintf("%s: no forwards on %s for %s: in %s the spot rate stands in, so each earns the %s rate",
			r.Date, f.Term.Placed.Date, someOf(lacking, 10), r.Definition.ID, r.Definition.Currency))
	}
}

// checkCarry refuses a decision to carry a rate that does not exist, or is carried already.
func checkCarry(ctx context.Context, known *inputs.Known, j, standing Judgement) error {
	if standing.Ruling == db.Carry {
		return refuse("%s may be carried already, by batch %d", j.Row(), standing.Batch)
	}
	pair, err := fx.ParsePair(db.FX.KeyCell(j.Key, "pair"))
	if err != nil || j.Kind != db.FX.Name || fx.Tenor(db.FX.KeyCell(j.Key, "tenor")) != fx.Spot {
		return refuse("%s is not a spot rate of a pair such as USDKRW, and only that can be carried", j.Row())
	}
	market, err := known.FX(ctx, 0)
	if err != nil {
		return err
	}
	day := db.FX.Reach(j.Key)
	rate, err := market.Spot(pair, day)
	if err != nil {
		return refuse("%v", err)
	}
	if rate.Dated != day {
		return refuse("there is no %s rate of %s to carry; the last before it is of %s", pair, day, rate.Dated)
	}
	return nil
}
