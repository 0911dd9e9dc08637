package index

import (
	"cmp"
	"fmt"
	"slices"

	"monthend/calc/excess"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// matcher is the treasuries that one currency's bonds are matched with. It has a replica or buckets.
type matcher struct {
	replica *excess.Replica
	buckets *excess.Buckets
	err     error
}

type matcherKey struct {
	currency fx.Currency
	method   ExcessMethod
	measure  Measure
	country  string
}

func (f *portfolio) matcher(c CurrencyExcess) *matcher {
	key := matcherKey{currency: c.Currency, method: c.Method, country: c.Country}
	if c.Method == ByBuckets {
		key.measure = f.base.Definition.Duration
	}
	return f.period.matchers.get(key, func() *matcher {
		m := &matcher{}
		if c.Method == ByBuckets {
			m.buckets, m.err = f.period.buckets(key)
		} else {
			m.replica, m.err = replicaBetween(f.base, f.result, c.Currency)
		}
		return m
	})
}

// Curve returns one of the curves that the result used, or nil.
func (r *Result) Curve(currency fx.Currency, name CurveName) *ParCurve {
	if i := slices.IndexFunc(r.Curves, func(c ParCurve) bool { return c.key() == curveKey{currency, name} }); i >= 0 {
		return &r.Curves[i]
	}
	return nil
}

// replicaBetween buys par treasuries on the curve that the previous month-end recorded.
func replicaBetween(base, r *Result, currency fx.Currency) (*excess.Replica, error) {
	from, to := base.Curve(currency, TreasuryCurve), r.Curve(currency, TreasuryCurve)
	if from == nil || to == nil {
		return nil, fmt.Errorf("the results of %s and %s do not both record a %s treasury curve", base.Date, r.Date, currency)
	}
	begin, err := from.build(from.Settlement)
	if err != nil {
		return nil, err
	}
	end, err := to.build(to.Settlement)
	if err != nil {
		return nil, err
	}
	return excess.NewReplica(begin, end, keysOf(currency))
}

// buckets groups the treasuries of the previous month-end. One with a stale price on either day says nothing
// of the market's move, and is left out.
func (p *Period) buckets(key matcherKey) (*excess.Buckets, error) {
	var treasuries []excess.Treasury
	for i, start := range p.opening.marks {
		end := &p.Closing.Marks[i]
		if start == nil || !start.isBenchmark(curveKey{key.currency, TreasuryCurve}, key.country) || start.Stale || end.Stale {
			continue
		}
		switch fault := cmp.Or(start.Fault, end.Fault, p.Returns[i].Fault); {
		case fault != "":
			return nil, fmt.Errorf("no excess return by duration buckets: the treasury %s cannot be valued: %s", end.ID, fault)
		case key.measure == OAD && start.OnCurve.has()&HasOAD == 0:
			return nil, fmt.Errorf("no excess return by duration buckets: the treasury %s has no oad on %s: restate that month", end.ID, p.Opening.Date)
		default:
			treasuries = append(treasuries, excess.Treasury{
				ID: end.ID, Value: start.Amount * start.Dirty(), Duration: start.duration(key.measure), Return: p.Returns[i].Local() / 100,
			})
		}
	}
	if len(treasuries) == 0 {
		return nil, noTreasuries(key.currency, key.country, p.Closing.Date)
	}
	return excess.NewBuckets(treasuries)
}

// Match is the treasury position that a bond's excess return is over. Its returns are fractions.
type Match struct {
	Method   ExcessMethod
	Return   float64
	Holdings []excess.Holding // by key rates
	// By duration buckets: the bond's duration on the previous month-end, and the buckets around it.
	Duration     float64
	Below, Above excess.Bucket
	IsOwn        bool // the bond is an Aaa euro treasury, which is its own match
}

// Match returns the treasury position behind the excess return of a bond in a result's Returns Universe.
func (p *Period) Match(r, base *Result, position int) (Match, error) {
	return (&portfolio{period: p, result: r, base: base}).match(position)
}

func (f *portfolio) match(i int) (m Match, err error) {
	start := f.period.opening.marks[i]
	c, ok := f.result.Excess.of(start)
	if !ok {
		return m, fmt.Errorf("%s has no excess return in %s", f.period.Closing.Marks[i].ID, f.result.Definition.ID)
	}
	matcher := f.matcher(c)
	switch m.Method = c.Method; {
	case matcher.err != nil:
		return m, matcher.err
	case c.Method == ByKeyRates && start.OnCurve.has()&HasKeyRates == 0:
		return m, fmt.Errorf("%s has no key rates on %s", start.ID, f.base.Date)
	case c.Method == ByKeyRates:
		m.Holdings, err = matcher.replica.Match(start.OnCurve.KeyRates.of(keysOf(c.Currency)))
		for _, h := range m.Holdings {
			m.Return += h.Weight * h.Return
		}
	case start.Currency == "EUR" && start.inSector(treasury) && start.rated(f.base.Definition.DBRS) == aaa:
		m.IsOwn, m.Return = true, f.period.Returns[i].Local()/100
	default:
		m.Duration = start.duration(f.base.Definition.Duration)
		m.Below, m.Above = matcher.buckets.Around(m.Duration)
		m.Return, err = matcher.buckets.Return(m.Duration)
	}
	return m, err
}

// aaa is the best index rating.
const aaa rating.Rating = 2

func (f *portfolio) bondExcess(i int) (float64, error) {
	m, err := f.match(i)
	return (f.period.Returns[i].Local()/100 - m.Return) * 100, err
}
