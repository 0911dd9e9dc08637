package production

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

// review stops a day with too many stale prices, and warns of what a person should look at.
func (s *Service) review(ctx context.Context, known *inputs.Known, d *day) error {
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return err
	}
	if err := s.reviewPrices(calendars, d); err != nil {
		return err
	}
	s.reviewRemarks(d)
	outliers := map[string]string{}
	for _, u := range d.uses {
		findOutliers(u, s.Config.OutlierMove, outliers)
	}
	const mostListed = 10
	for n, id := range slices.Sorted(maps.Keys(outliers)) {
		if n == mostListed {
			s.warn(fmt.Sprintf("%s: %d more outlying price moves", d.date, len(outliers)-n))
			break
		}
		s.warn(fmt.Sprintf("%s: outlying price move: %s", d.date, outliers[id]))
	}
	return s.reviewResults(d)
}

func isMonthEnd(r *db.Result) bool { return r.MonthEnd }

func (u use) hasStale() bool {
	return slices.ContainsFunc(u.bonds, func(i int) bool { return u.period.Closing.Marks[i].Stale })
}

func (s *Service) reviewPrices(calendars *dates.Calendars, d *day) error {
	if !slices.ContainsFunc(d.uses, use.hasStale) {
		return nil
	}
	inUse := map[string]*index.Mark{}
	for _, u := range d.uses {
		for _, i := range u.bonds {
			if m := &u.period.Closing.Marks[i]; m.Redeemed.IsZero() {
				inUse[m.ID] = m
			}
		}
	}
	var stale, lacking []string // lacking are the stale ones whose market is open today
	for _, m := range inUse {
		if !m.Stale {
			continue
		}
		market, err := calendars.Get(m.Currency.Calendar())
		if err != nil {
			return err
		}
		open, err := market.IsOpen(d.date)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%s (last priced %s)", m.ID, m.PriceDate)
		if stale = append(stale, name); open {
			lacking = append(lacking, name)
		}
	}
	slices.Sort(stale)
	slices.Sort(lacking)
	if len(stale) > 0 && len(stale) == len(inUse) && slices.ContainsFunc(d.Results, isMonthEnd) {
		lacking = stale // a holiday excuses the day's prices, but not a month-end with none from the day before it
	}
	if float64(len(lacking))*100 > s.Config.MaxStale*float64(len(inUse)) {
		return &NotReadyError{d.date, []string{fmt.Sprintf(
			"no price for %d of the %d securities in use (%.1f%%; max_stale allows %g%%): %s",
			len(lacking), len(inUse), float64(len(lacking))*100/float64(len(inUse)), s.Config.MaxStale, someOf(lacking, 10))}}
	}
	if len(stale) > 0 {
		s.warn(fmt.Sprintf("%s: stale prices carried forward: %s", d.date, someOf(stale, 5)))
	}
	return nil
}

// jumpFactor widens the outlier limit for moves that are often large: to a call price, and in FX.
const jumpFactor = 3

// findOutliers describes each bond whose price has moved, since the last month-end, more than limit percent
// beyond what its currency's median move in yield explains.
func findOutliers(u use, limit float64, found map[string]string) {
	type move struct {
		start, end *index.Mark
		percent    float64
	}
	const shortest = 0.5 // years of duration; below it a price move says little about yields
	var moves []move
	perYear := map[fx.Currency][]float64{}
	for _, i := range u.bonds {
		start, end := u.period.OpeningMark(i), &u.period.Closing.Marks[i]
		if start == nil || start.PriceDate.IsZero() || !end.Defaulted.IsZero() {
			continue
		}
		m := move{start, end, (end.Price/start.Price - 1) * 100}
		if !end.Redeemed.IsZero() {
			if math.Abs(m.percent) > jumpFactor*limit {
				found[end.ID] = fmt.Sprintf("%s went from %g on %s to a redemption price of %g", end.ID, start.Price, start.PriceDate, end.Price)
			}
			continue
		}
		if moves = append(moves, m); start.Modified > shortest {
			perYear[end.Currency] = append(perYear[end.Currency], m.percent/start.Modified)
		}
	}
	typical := map[fx.Currency]float64{}
	for currency, all := range perYear {
		// A median move beyond two points of yield is itself suspect, as when a whole file is in the wrong unit.
		const fewest, largest = 5, 2
		if slices.Sort(all); len(all) >= fewest && math.Abs(all[len(all)/2]) <= largest {
			typical[currency] = all[len(all)/2]
		}
	}
	for _, m := range moves {
		if expected := typical[m.end.Currency] * m.start.Modified; math.Abs(m.percent-expected) > limit {
			found[m.end.ID] = fmt.Sprintf("%s went from %g on %s to %g (%+.1f%%, where its market suggests %+.1f%%)",
				m.end.ID, m.start.Price, m.start.PriceDate, m.end.Price, m.percent, expected)
		}
	}
}

func (s *Service) reviewResults(d *day) error {
	var empty []string
	staleRates, oddRates := map[string]bool{}, map[string]bool{}
	for _, result := range d.Results {
		figures, err := result.Figures()
		if err != nil {
			return err
		}
		if figures.Statistics.Count == 0 && figures.Definition.Type == index.Bonds {
			empty = append(empty, result.Index)
		}
		s.reviewCurrencies(figures)
		findStaleCurves(figures, staleRates)
		findOddRates(figures, jumpFactor*s.Config.OutlierMove, oddRates)
		for _, r := range figures.Rates {
			if r.Dated < r.For {
				staleRates[fmt.Sprintf("%s%s %s for %s (from %s)", r.Base, r.Quote, r.Tenor, r.For, r.Dated)] = true
			}
		}
	}
	if len(staleRates) > 0 {
		s.warn(fmt.Sprintf("%s: stale rates carried forward: %s", d.date, someOf(slices.Sorted(maps.Keys(staleRates)), 5)))
	}
	if len(oddRates) > 0 {
		s.warn(fmt.Sprintf("%s: outlying rates: %s", d.date, someOf(slices.Sorted(maps.Keys(oddRates)), 5)))
	}
	if len(empty) > 0 {
		s.warn(fmt.Sprintf("%s: no bond is eligible for %s", d.date, someOf(empty, 5)))
	}
	return nil
}

// findOddRates describes each spot rate that has moved more than limit percent in the month, and each
// forward that is as far from spot.
func findOddRates(r *index.Result, limit float64, found map[string]bool) {
	far := func(a, b float64) bool { return a != 0 && b != 0 && math.Abs(a/b-1)*100 > limit }
	for _, e := range r.Exposures {
		for _, h := range r.Hedges {
			if h.Currency == e.Currency && far(h.Spot, e.OpeningSpot) {
				found[fmt.Sprintf("%s%s went from %.6g to %.6g", e.Currency, r.Definition.Currency, e.OpeningSpot, h.Spot)] = true
			}
		}
	}
	for _, roll := range r.Rolls {
		if far(roll.Forward, roll.Spot) {
			found[fmt.Sprintf("the %s%s forward of %s is %.6g, with spot now %.6g", roll.Currency, roll.Series.Currency(), r.Opened, roll.Forward, roll.Spot)] = true
		}
	}
}
