package sample

import (
	"fmt"
	"math"
	"strconv"

	"monthend/calc/dates"
)

// prepaying is a bond whose analytics come from a vendor's model.
type prepaying struct {
	*special
	duration, convexity, life float64
}

func (k *specials) addPrepaying(i *issuer, kind string, coupon float64, years int) *special {
	s := k.add(i, kind, coupon, years)
	s.terms.Frequency, s.terms.Dated, s.terms.Maturity = 12, s.terms.Dated.Month().First(), s.terms.Maturity.Month().First()
	s.announced = s.terms.Dated
	return s
}

// addSecuritized adds two generics of three pools each, a specified pool, and an ABS and two CMBS tranches.
func (k *specials) addSecuritized() error {
	securitized := func(level2, trade string) *issuer {
		return k.company(sector{level1: "Securitized", level2: level2, trade: trade}, aaa)
	}
	var bonds []prepaying
	agency := securitized("MBS Pass-Through", "Home Loans")
	for n := range 7 {
		s := k.addPrepaying(agency, fmt.Sprint("pool ", n+1), float64(3+2*(n%2)), 28)
		s.amount, s.overCurve = 1e8*float64(4+n), 0.4+0.02*float64(n)
		s.columns["agency"], s.columns["programme"], s.columns["vintage"] = "XVHL", "30Y", strconv.Itoa(s.terms.Dated.Year())
		if n == 6 {
			s.columns["security_type"] = "specified-pool"
		}
		k.addFactors(s, 0.002*s.terms.Coupon)
		bonds = append(bonds, prepaying{s, 7.5 - s.terms.Coupon/2, -30 * s.terms.Coupon, 26})
	}
	cards := k.addPrepaying(securitized("ABS", "Carriage Loans"), "class A", 4.5, 6)
	k.addFactors(cards, 0.015)
	bonds = append(bonds, prepaying{cards, 1.8, 5, 2})
	towers := securitized("CMBS", "Towers")
	for _, event := range []string{"premium", "write-down"} {
		s := k.addPrepaying(towers, "class "+map[string]string{"premium": "A", "write-down": "B"}[event], 4.25, 25)
		s.amount, s.overCurve = 400e6, 0.6
		events, day := k.table("events", "id date type value"), fifteenth(k.Last).String()
		events.add(s.id, day, "paydown", exact(s.amount/50))
		events.add(s.id, day, event, exact(s.amount/1000))
		bonds = append(bonds, prepaying{s, 4.4, 25, 5})
	}
	return k.eachOpenDay(func(day dates.Date, _ *dates.Calendar) error {
		for _, b := range bonds {
			yield := k.yield(b.issuer, day, b.duration) + b.overCurve
			k.table("vendor-prices", "id date price yield duration convexity average_life").add(b.id, day.String(),
				rounded(100*math.Exp(b.duration*(b.terms.Coupon-yield)/100), 4), rounded(yield, 4), exact(b.duration), exact(b.convexity), exact(b.life))
		}
		return nil
	})
}

// addFactors pays a bond down at about a monthly rate. Each factor is known from the middle of its month.
func (k *specials) addFactors(s *special, rate float64) {
	factor := 0.9
	for month := k.First.Add(-2); month <= k.Last; month++ {
		factor *= 1 - rate*(0.6+0.8*k.random.Float64())
		k.table("factors", "id date factor").add(s.id, weekday(month, 16).String(), rounded(factor, 8))
	}
}
