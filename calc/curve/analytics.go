package curve

import (
	"errors"
	"fmt"

	"monthend/calc/bond"
)

// Class sets the size of the shifts that measure a bond's risk. The zero Class is none.
type Class uint8

// The classes.
const (
	Government Class = iota + 1 // parallel shifts of 10bp, key rate shifts of 5bp
	Corporate                   // 25bp and 25bp
	Other                       // 25bp and 5bp
)

func (c Class) shifts() (parallel, keyRate float64, err error) {
	switch c {
	case Government:
		return 0.10, 0.05, nil
	case Corporate:
		return 0.25, 0.25, nil
	case Other:
		return 0.25, 0.05, nil
	default:
		return 0, 0, errors.New("the bond's class must be Government, Corporate or Other")
	}
}

// Analytics are a bond's measures on one curve. Spreads are percent, added to semi-annual spot rates.
// Durations and convexity are relative to the dirty price.
type Analytics struct {
	ZSpread        float64 // to maturity, options aside
	OAS            float64 // equal to ZSpread for a bond without options
	OAD            float64 // years: for a parallel shift of the par curve, at a constant OAS
	OAC            float64 // years squared, likewise
	SpreadDuration float64 // years: for a shift of the OAS
	Vega           float64 // the change in price, per 100, for one point more of volatility
}

// DTS returns duration times spread, in years times percent. Take it on the swap curve where there is one.
func (a Analytics) DTS() float64 { return a.OAS * a.SpreadDuration }

// Analyse returns a bond's measures at a clean price.
//
// Only a bond with options uses a tree, and so can fail with ErrNoVolatility or a *RateError. A floater's
// options do not turn on the level of rates, and are left out.
func (c *Curve) Analyse(s bond.Schedule, cleanPrice float64, class Class) (Analytics, error) {
	size, _, err := class.shifts()
	if err != nil {
		return Analytics{}, err
	}
	cl, err := c.claim(s)
	if err != nil {
		return Analytics{}, err
	}
	dirtyPrice := cleanPrice + s.Accrued
	if !isPositive(cleanPrice) || !isPositive(dirtyPrice) {
		return Analytics{}, fmt.Errorf("price %v must be above zero, with and without accrued interest", cleanPrice)
	}
	var a Analytics
	price, err := cl.withoutOptions().on(shift{})
	if err != nil {
		return Analytics{}, err
	}
	years := halfYears(cl.flows[len(cl.flows)-1].day) / 2
	if a.ZSpread, err = price.solve(dirtyPrice, 0, years); err != nil {
		return Analytics{}, err
	}
	a.OAS = a.ZSpread
	if cl.hasOptions() {
		if price, err = cl.on(shift{}); err != nil {
			return Analytics{}, err
		}
		if a.OAS, err = price.solve(dirtyPrice, a.ZSpread, years/2); err != nil {
			return Analytics{}, err
		}
		bumped, err := cl.price(shift{volatility: 1}, a.OAS)
		if err != nil {
			return Analytics{}, err
		}
		a.Vega = bumped - dirtyPrice
	}
	up, down, err := cl.upAndDown(shift{size: size}, a.OAS)
	if err != nil {
		return Analytics{}, err
	}
	a.OAD = duration(up, down, dirtyPrice, size)
	a.OAC = (up + down - 2*dirtyPrice) / dirtyPrice / (size * size / 10_000)
	if a.SpreadDuration = duration(price(a.OAS+size), price(a.OAS-size), dirtyPrice, size); !isPositive(a.SpreadDuration) {
		return Analytics{}, fmt.Errorf("price %v gives a spread too extreme to shift", cleanPrice)
	}
	return a, nil
}

// CleanPrice returns a bond's price at an option-adjusted spread.
func (c *Curve) CleanPrice(s bond.Schedule, oas float64) (float64, error) {
	cl, err := c.claim(s)
	if err != nil {
		return 0, err
	}
	dirtyPrice, err := cl.price(shift{}, oas)
	if err != nil {
		return 0, err
	}
	return dirtyPrice - s.Accrued, nil
}

func (cl claim) price(s shift, spread float64) (float64, error) {
	price, err := cl.on(s)
	if err != nil {
		return 0, err
	}
	dirtyPrice := price(spread)
	if !isPositive(dirtyPrice) {
		return 0, fmt.Errorf("spread %v%% is too extreme to give a price", spread)
	}
	return dirtyPrice, nil
}

func (cl claim) upAndDown(s shift, spread float64) (up, down float64, err error) {
	if up, err = cl.price(s, spread); err != nil {
		return 0, 0, err
	}
	s.size = -s.size
	down, err = cl.price(s, spread)
	return up, down, err
}

func duration(up, down, price, size float64) float64 { return (down - up) / price / (2 * size / 100) }
