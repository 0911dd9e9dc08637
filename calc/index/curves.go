package index

import (
	"cmp"
	"fmt"
	"slices"

	"monthend/calc/curve"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// CurveName is one of a currency's curves.
type CurveName string

// The curves.
const (
	TreasuryCurve  CurveName = "treasury"
	SwapCurve      CurveName = "swap"
	MunicipalCurve CurveName = "municipal" // of tax-exempt bonds
	RealCurve      CurveName = "real"      // of inflation-linked bonds
)

// CurveRow is one loaded par yield. Rates are percent.
type CurveRow struct {
	Date       dates.Date
	Currency   fx.Currency
	Curve      CurveName
	Tenor      fx.Tenor
	Yield      float64
	Volatility float64 // zero if not loaded
}

// CurveSetting says how a curve is made, from a date on.
type CurveSetting struct {
	Date         dates.Date
	Currency     fx.Currency
	Curve        CurveName
	Fitted       bool    // to the prices of treasuries, in place of loaded par yields
	Volatility   float64 // for a day whose rows have none
	Displacement float64
	Country      string // whose treasuries stand for the currency
}

// Curves are the loaded par yields and settings of every date. The zero Curves has none.
type Curves struct {
	calendars *dates.Calendars
	days      map[curveKey][][]CurveRow // each date's rows, in order of date
	settings  map[curveKey][]CurveSetting
}

type curveKey struct {
	currency fx.Currency
	name     CurveName
}

func (k curveKey) String() string { return fmt.Sprintf("%s %s curve", k.currency, k.name) }

// NewCurves takes rows and settings in any order.
func NewCurves(calendars *dates.Calendars, rows []CurveRow, settings []CurveSetting) Curves {
	c := Curves{calendars: calendars, days: map[curveKey][][]CurveRow{}, settings: map[curveKey][]CurveSetting{}}
	byDate := func(a, b CurveRow) int { return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Tenor, b.Tenor)) }
	for _, row := range slices.SortedFunc(slices.Values(rows), byDate) {
		key := curveKey{row.Currency, row.Curve}
		days := c.days[key]
		if len(days) == 0 || days[len(days)-1][0].Date != row.Date {
			days = append(days, nil)
		}
		days[len(days)-1], c.days[key] = append(days[len(days)-1], row), days
	}
	for _, s := range slices.SortedFunc(slices.Values(settings), func(a, b CurveSetting) int { return cmp.Compare(a.Date, b.Date) }) {
		key := curveKey{s.Currency, s.Curve}
		c.settings[key] = append(c.settings[key], s)
	}
	return c
}

func (c Curves) setting(key curveKey, day dates.Date) CurveSetting {
	if i := lastOn(c.settings[key], day, func(s *CurveSetting) dates.Date { return s.Date }); i >= 0 {
		return c.settings[key][i]
	}
	return CurveSetting{}
}

// latest returns the position of a curve's last date on or before a day, or -1.
func (c Curves) latest(key curveKey, day dates.Date) int {
	return lastOn(c.days[key], day, func(rows *[]CurveRow) dates.Date { return (*rows)[0].Date })
}

// ParCurve is a curve as it was used on a day.
type ParCurve struct {
	Currency   fx.Currency `cbor:"1,keyasint"`
	Name       CurveName   `cbor:"2,keyasint"`
	Dated      dates.Date  `cbor:"3,keyasint"`           // of its par yields, or of the prices that it was fitted to
	Stale      bool        `cbor:"4,keyasint,omitempty"` // carried forward although its market was open
	Settlement dates.Date  `cbor:"5,keyasint"`
	Months     []int       `cbor:"6,keyasint"` // shortest first
	Yields     []float64   `cbor:"7,keyasint"` // beside Months
	// Volatility and Displacement are the tree's, in percent.
	Volatility   float64 `cbor:"8,keyasint,omitempty"`
	Displacement float64 `cbor:"9,keyasint,omitempty"`
	FittedTo     int     `cbor:"10,keyasint,omitempty"` // how many treasuries; zero for a loaded curve
}

func (p *ParCurve) key() curveKey { return curveKey{p.Currency, p.Name} }

func (p *ParCurve) setPoints(points []curve.Point) {
	slices.SortFunc(points, func(a, b curve.Point) int { return cmp.Compare(a.Months, b.Months) })
	for _, point := range points {
		p.Months, p.Yields = append(p.Months, point.Months), append(p.Yields, point.Yield)
	}
}

func (p *ParCurve) settings(settlement dates.Date) curve.Settings {
	return curve.Settings{Settlement: settlement, Volatility: p.Volatility, Displacement: p.Displacement, IsReal: p.Name == RealCurve}
}

// build bootstraps the par yields from a settlement date.
func (p *ParCurve) build(settlement dates.Date) (*curve.Curve, error) {
	points := make([]curve.Point, len(p.Months))
	for i, months := range p.Months {
		points[i] = curve.Point{Months: months, Yield: p.Yields[i]}
	}
	built, err := curve.New(points, p.settings(settlement))
	if err != nil {
		return nil, fmt.Errorf("the %s of %s: %w", p.key(), p.Dated, err)
	}
	return built, nil
}

// Yield returns the par yield of a term: linear between the curve's points, and flat beyond them.
func (p *ParCurve) Yield(months int) float64 {
	if len(p.Months) == 0 {
		return 0
	}
	i, _ := slices.BinarySearch(p.Months, months)
	if i == 0 || i == len(p.Months) {
		return p.Yields[max(0, i-1)]
	}
	return p.Yields[i-1] + (p.Yields[i]-p.Yields[i-1])*float64(months-p.Months[i-1])/float64(p.Months[i]-p.Months[i-1])
}

// dayCurve is a curve's par yields on a day, or why there are none.
type dayCurve struct {
	ParCurve
	err          error
	noVolatility error // why a bond with options cannot be measured on it; nil if it can
}

// loaded returns the curve that the latest date's rows make.
func (c Curves) loaded(key curveKey, day dates.Date) (d dayCurve) {
	at := c.latest(key, day)
	if at < 0 {
		d.err = missing("no %s is loaded on or before %s", key, day)
		return d
	}
	rows := c.days[key][at]
	d.ParCurve = ParCurve{Currency: key.currency, Name: key.name, Dated: rows[0].Date}
	// Beyond its last tenor a curve is flat, so part of a file would make a wrong curve that looks whole.
	if before := c.days[key][max(0, at-1)]; 2*len(rows) < len(before) {
		d.err = missing("the %s of %s has %d of the %d tenors that it had on %s: load the rest", key, d.Dated, len(rows), len(before), before[0].Date)
		return d
	}
	var points []curve.Point
	for _, row := range rows {
		switch count, unit, _ := row.Tenor.Span(); unit {
		case 'M':
			points = append(points, curve.Point{Months: count, Yield: row.Yield})
		case 'Y':
			points = append(points, curve.Point{Months: 12 * count, Yield: row.Yield})
		}
		if row.Volatility != 0 && d.Volatility != 0 && row.Volatility != d.Volatility {
			d.noVolatility = fmt.Errorf("the %s of %s has volatilities of %g%% and %g%%, and its tree takes one for every tenor",
				key, d.Dated, d.Volatility, row.Volatility)
		}
		d.Volatility = cmp.Or(d.Volatility, row.Volatility)
	}
	d.setPoints(points)
	return d
}

// complete adds what the settings say to a curve that is loaded or fitted.
func (c Curves) complete(d *dayCurve, day dates.Date) {
	if d.err != nil {
		return
	}
	setting := c.setting(d.key(), day)
	d.Displacement = setting.Displacement
	if d.noVolatility != nil {
		d.Volatility = 0
	} else if d.Volatility = cmp.Or(d.Volatility, setting.Volatility); d.Volatility == 0 {
		d.noVolatility = missing("the %s of %s has no volatility, which calls and puts need: load it with the curve, or in curve_settings", d.key(), d.Dated)
	}
	d.Stale, d.err = isStale(c.calendars, d.Currency, d.Dated, day)
}

// isStale reports whether a currency's market has been open since a figure's date.
func isStale(calendars *dates.Calendars, currency fx.Currency, dated, day dates.Date) (bool, error) {
	if dated == day {
		return false, nil
	}
	calendar, err := calendars.Get(currency.Calendar())
	if err != nil {
		return false, err
	}
	lastOpen, err := calendar.AddBusinessDays(day.AddDays(1), -1)
	return dated < lastOpen, err
}

// longestCarry is how many days a stale curve or futures price may stand in for the day's own, where a return
// is read from it. An older one would show a market that has not moved.
const longestCarry = 7

func checkRecent(what string, stale bool, dated, day dates.Date) error {
	if stale && day.Sub(dated) > longestCarry {
		return missing("%s was last loaded for %s, which is too old to give a return on %s", what, dated, day)
	}
	return nil
}
