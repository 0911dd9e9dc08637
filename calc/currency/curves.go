package currency

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Point is a tenor's rate, with the day on which the tenor ends or settles.
type Point struct {
	Tenor fx.Tenor   `cbor:"1,keyasint"`
	Date  dates.Date `cbor:"2,keyasint"`
	Rate  float64    `cbor:"3,keyasint"`
}

// Line is the one point that gives a rate as it is, or the two that it is interpolated or extrapolated from.
type Line []Point

// lineFor picks the points for a day. Of two that end on one day, the first counts.
func lineFor(points []Point, day dates.Date) Line {
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.Date, b.Date) })
	points = slices.CompactFunc(points, func(a, b Point) bool { return a.Date == b.Date })
	after, exact := slices.BinarySearchFunc(points, day, func(p Point, day dates.Date) int { return cmp.Compare(p.Date, day) })
	if exact {
		return points[after : after+1]
	}
	if len(points) < 2 {
		return points
	}
	after = min(max(after, 1), len(points)-1)
	return points[after-1 : after+1]
}

// At returns the rate for a day, linear in calendar days.
func (l Line) At(day dates.Date) float64 {
	if len(l) == 1 {
		return l[0].Rate
	}
	return l[0].Rate + (l[1].Rate-l[0].Rate)*float64(day.Sub(l[0].Date))/float64(l[1].Date.Sub(l[0].Date))
}

var baseTenors = []fx.Tenor{"1W", "2W", "3W", "1M", "2M"}

// baseLine returns the index currency's deposit rates for a term that starts today.
func (c *calculation) baseLine(matures dates.Date) (Line, error) {
	const lapse = 7 // days behind the newest tenor, after which another is taken to be no longer quoted
	var deposits []fx.Deposit
	var newest dates.Date
	for _, tenor := range baseTenors {
		if d, ok := c.FX.Deposit(c.Currency, tenor, c.Date); ok {
			deposits, newest = append(deposits, d), max(newest, d.Date)
		}
	}
	if len(deposits) == 0 {
		return nil, missing("no %s deposit rate of 1W, 2W, 3W, 1M or 2M on or before %s: load one (columns date, currency, tenor, rate)", c.Currency, c.Date)
	}
	deposits = slices.DeleteFunc(deposits, func(d fx.Deposit) bool { return newest.Sub(d.Date) > lapse })
	points := make([]Point, len(deposits))
	for i, d := range deposits {
		end, err := TenorEnd(c.Date, d.Tenor, c.Calendar)
		if err != nil {
			return nil, err
		}
		points[i] = Point{d.Tenor, end, d.Rate}
	}
	line := lineFor(points, matures)
	for _, d := range deposits {
		if d.Date < c.Date && slices.ContainsFunc(line, func(p Point) bool { return p.Tenor == d.Tenor }) {
			c.note(Stale{Pair: fx.Pair{Base: c.Currency}, Tenor: d.Tenor, For: c.Date, Dated: d.Date, Rate: d.Rate})
		}
	}
	return line, nil
}

// Leg is the forwards of one quoted pair that a deposit's forward comes from. A cross has two.
type Leg struct {
	Base  fx.Currency `cbor:"1,keyasint"`
	Quote fx.Currency `cbor:"2,keyasint"`
	Dated dates.Date  `cbor:"3,keyasint"` // before the rebalance if the forward points were carried
	Line  Line        `cbor:"4,keyasint"`
}

// legs returns the freshest forwards of a pair, direct or through one other currency; nil if it has none.
func (c *calculation) legs(pair fx.Pair, settles dates.Date) (best []Leg, err error) {
	routes := [][]fx.Pair{{pair}}
	for _, via := range c.FX.Currencies() {
		if via != pair.Base && via != pair.Quote {
			routes = append(routes, []fx.Pair{{Base: pair.Base, Quote: via}, {Base: via, Quote: pair.Quote}})
		}
	}
	var freshest dates.Date
	for _, route := range routes {
		legs, dated := make([]Leg, len(route)), c.Date
		for i := 0; i < len(route) && dated > freshest; i++ {
			if legs[i], err = c.leg(route[i], settles); err != nil {
				return nil, err
			}
			dated = min(dated, legs[i].Dated)
		}
		if dated > freshest {
			best, freshest = legs, dated
		}
	}
	return best, nil
}

// leg returns a pair's own forwards around a settlement date, or the zero Leg. Those of an earlier day keep
// their distance from spot, in days and in proportion: as outrights they would pass off its move as interest.
func (c *calculation) leg(pair fx.Pair, settles dates.Date) (Leg, error) {
	quotes := c.FX.Forwards(pair, c.Date)
	if len(quotes) == 0 {
		return Leg{}, nil
	}
	dated := quotes[0].Date
	then, err := c.spotPoint(pair, dated, quotes)
	if err != nil {
		return Leg{}, err
	}
	now := then
	if dated < c.Date {
		if now, err = c.spotPoint(pair, c.Date, nil); err != nil {
			return Leg{}, err
		}
	}
	var points []Point
	for _, q := range quotes {
		if q.Settles.IsZero() {
			if q.Settles, err = ForwardDate(pair, then.Date, q.Tenor, c.Calendars); err != nil {
				return Leg{}, err
			}
		}
		if q.Settles > then.Date {
			points = append(points, Point{q.Tenor, now.Date.AddDays(q.Settles.Sub(then.Date)), q.Rate * (now.Rate / then.Rate)})
		}
	}
	if len(points) == 0 {
		return Leg{}, nil
	}
	if !slices.ContainsFunc(points, func(p Point) bool { return p.Date != points[0].Date }) {
		points = append(points, now) // a lone tenor is joined to spot
	}
	return Leg{pair.Base, pair.Quote, dated, lineFor(points, settles)}, nil
}

// spotPoint returns a day's spot rate and spot date. One that is loaded among the day's quotes wins.
func (c *calculation) spotPoint(pair fx.Pair, day dates.Date, quotes []fx.Quote) (Point, error) {
	rate, err := c.FX.Spot(pair, day)
	if err != nil {
		return Point{}, err
	}
	if rate.Dated < day && len(quotes) > 0 {
		return Point{}, missing("%s has forwards for %s but no spot rate, so the move since %s would count as interest: load it", pair, day, rate.Dated)
	}
	for _, q := range quotes {
		if q.Tenor == fx.Spot && !q.Settles.IsZero() {
			return Point{fx.Spot, q.Settles, rate.Value}, nil
		}
	}
	settles, err := SpotDate(pair, day, c.Calendars)
	return Point{fx.Spot, settles, rate.Value}, err
}
