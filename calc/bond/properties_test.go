package bond

import (
	"math"
	"math/rand/v2"
	"testing"

	"monthend/calc/dates"
)

// forRandomBonds checks seeded bonds of every shape, each at a date with five or more days to any redemption.
func forRandomBonds(t *testing.T, check func(r *rand.Rand, terms Terms, b *Bond, settle dates.Date)) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		terms := Terms{
			Coupon:         float64(max(0, r.IntN(110)-10)) / 8,
			Frequency:      []int{1, 2, 3, 4, 6, 12}[r.IntN(6)],
			DayCount:       ActualActual + DayCount(r.IntN(6)),
			Dated:          day("2000-01-01").AddDays(r.IntN(9000)),
			ExDividendDays: 7 * r.IntN(2),
		}
		terms.Maturity = terms.Dated.AddDays(10 + r.IntN([]int{400, 18000}[r.IntN(2)]))
		if r.IntN(3) == 0 {
			terms.Maturity = terms.Maturity.Month().Last()
		}
		life := terms.Maturity.Sub(terms.Dated)
		switch r.IntN(4) {
		case 0:
			terms.FirstCoupon = terms.Dated.AddDays(1 + r.IntN(min(life, 500)))
		case 1:
			terms.LastCoupon = terms.Maturity.AddDays(-1 - r.IntN(min(life-1, 500)))
		}
		settle := terms.Dated.AddDays(r.IntN(life+55) - 60)
		for range max(0, r.IntN(8)-4) {
			earliest := max(settle.AddDays(5), terms.Dated)
			date := earliest.AddDays(r.IntN(terms.Maturity.Sub(earliest)))
			terms.Calls = append(terms.Calls, Option{date, float64(100 + date%3)})
		}
		check(r, terms, build(t, terms), settle)
		if t.Failed() {
			t.Fatalf("settling on %s: %+v", settle, terms)
		}
	}
}

func TestPriceAndYieldInvert(t *testing.T) {
	forRandomBonds(t, func(r *rand.Rand, _ Terms, b *Bond, settle dates.Date) {
		for _, yield := range []float64{0, r.Float64()*17 - 2, -r.Float64() * 150, r.Float64() * 100} {
			near(t, "yield", analyse(t, b, settle, cleanPrice(t, b, settle, yield)).Yield, yield, 1e-9)
		}
	})
}

func TestDistressedPricesHaveAYield(t *testing.T) {
	forRandomBonds(t, func(r *rand.Rand, _ Terms, b *Bond, settle dates.Date) {
		price := 1 + 40*r.Float64()
		near(t, "price", cleanPrice(t, b, settle, analyse(t, b, settle, price).Yield), price, 1e-10)
	})
}

func TestDurationsAreDerivativesOfPrice(t *testing.T) {
	forRandomBonds(t, func(r *rand.Rand, terms Terms, b *Bond, settle dates.Date) {
		const shift = 1e-5
		yield := r.Float64()*17 - 2
		a := analyse(t, b, settle, cleanPrice(t, b, settle, yield))
		dirty := func(change float64) float64 {
			return cleanPrice(t, b, settle, yield+100*change) + accrued(t, b, settle)
		}
		up, middle, down := dirty(shift), dirty(0), dirty(-shift)
		for _, price := range []float64{up, down} {
			if len(terms.Calls) > 0 && analyse(t, b, settle, price-accrued(t, b, settle)).Worst != a.Worst {
				return // the price has a kink here
			}
		}
		near(t, "modified duration", a.Modified, (down-up)/(2*shift)/middle, 1e-6*a.Modified)
		near(t, "DV01", a.DV01, (down-up)/(2*shift)/10_000, 1e-6*a.DV01)
		near(t, "convexity", a.Convexity, (up+down-2*middle)/(shift*shift)/middle, 1e-3+1e-6*a.Convexity)
	})
}

// The price, worked out the slow way from what the package reports of coupons and time.
func TestPriceIsTheDiscountedPayments(t *testing.T) {
	forRandomBonds(t, func(r *rand.Rand, terms Terms, b *Bond, settle dates.Date) {
		yield := r.Float64()*17 - 2
		value := func(p Payment) float64 { return p.Amount * math.Pow(1+yield/200, -2*b.YearsTo(settle, p.Date)) }
		owed, _, err := b.ExDividend(settle)
		if err != nil {
			t.Fatal(err)
		}
		lowest := math.Inf(1)
		for _, end := range append(terms.Calls, Option{terms.Maturity, 100}) {
			dirty := value(Payment{end.Date, end.Price + b.InterestTo(end.Date)}) -
				value(Payment{min(owed.Date, end.Date), owed.Amount})
			for _, coupon := range b.Coupons(settle, end.Date) {
				dirty += value(coupon)
			}
			lowest = min(lowest, dirty)
		}
		near(t, "price", cleanPrice(t, b, settle, yield), lowest-accrued(t, b, settle), 1e-11*lowest)
	})
}

func TestInterestEarnedNeverFalls(t *testing.T) {
	forRandomBonds(t, func(_ *rand.Rand, _ Terms, b *Bond, settle dates.Date) {
		for d := settle; d < settle+40; d++ {
			earned := b.InterestTo(d+1) - b.InterestTo(d)
			for _, coupon := range b.Coupons(d, d+1) {
				earned += coupon.Amount
			}
			if earned < 0 || b.YearsTo(d, d+1) < 0 || b.YearsTo(d+1, d) != -b.YearsTo(d, d+1) {
				t.Errorf("the day after %s earns %v in %v years", d, earned, b.YearsTo(d, d+1))
			}
		}
	})
}
