package explain

import (
	"fmt"

	"monthend/calc/index"
	"monthend/internal/production"
)

// when returns a cell only if its figure exists.
func when(exists bool, cell string) string {
	if !exists {
		return ""
	}
	return cell
}

// eightPlaces writes a factor or an index ratio.
func eightPlaces(value float64) string { return when(value != 0, fmt.Sprintf("%.8f", value)) }

// kindRows adds to a valuation the rows that only some bonds have.
func kindRows(row func(string, func(*index.Mark) string)) {
	row("running coupon", func(m *index.Mark) string {
		return when(m.HasDiscountMargin() || m.CouponType == index.StepUp && m.Redeemed.IsZero(), percent(m.Coupon))
	})
	row("discount margin", func(m *index.Mark) string { return when(m.HasDiscountMargin(), percent(m.DiscountMargin)) })
	row("index ratio", func(m *index.Mark) string { return eightPlaces(m.IndexRatio) })
	row("breakeven inflation", func(m *index.Mark) string {
		if m.IndexRatio != 0 && !m.HasBreakeven && m.Redeemed.IsZero() && m.Defaulted.IsZero() {
			return "no nominal treasury near its maturity"
		}
		return when(m.HasBreakeven, percent(m.Breakeven))
	})
	row("spread to benchmark", func(m *index.Mark) string {
		if m.Benchmark != "" && !m.HasSpread {
			return "no yield to compare with " + m.Benchmark
		}
		return when(m.HasSpread, percent(m.Spread)+" over "+m.Benchmark)
	})
	row("factor", func(m *index.Mark) string { return eightPlaces(m.Factor) })
	row("remarks", func(m *index.Mark) string { return m.Remarks.String() })
}

// indexed writes a figure of a mark, times its index ratio if it has one.
func indexed(m *index.Mark, value float64) string {
	return figure(value) + when(m.IndexRatio != 0, " x "+eightPlaces(m.IndexRatio))
}

func bondReturn(start, end *index.Mark, r index.BondReturn) Section {
	s := Section{Title: "Return, month to date"}
	value, closing := figure(start.Dirty()), figure(end.Dirty())
	accrued := func(m *index.Mark) string { return indexed(m, m.Accrued+m.OwedCoupon) }
	s.add("opening value", fmt.Sprintf("%s + %s = %s", indexed(start, start.Price), accrued(start), value))
	s.add("price", fmt.Sprintf("(%s - %s) / %s = %s", indexed(end, end.Price), indexed(start, start.Price), value, percent(r.Price)))
	s.add("coupon", fmt.Sprintf("(%s - %s + interest %s) / %s = %s", accrued(end), accrued(start), figure(r.Interest), value, percent(r.Coupon)))
	if end.CouponType == index.PayInKind && r.Interest != 0 && end.Redeemed.IsZero() {
		s.add("", "the interest is new par, at today's price")
	}
	if r.Principal != 0 {
		repaidAt := "100"
		if end.IndexRatio != 0 {
			repaidAt = figure(r.Paydown/100*start.Dirty()*start.Amount/r.Principal + end.Dirty())
		}
		s.add("paydown", fmt.Sprintf("%s / %s x (%s - %s) / %s = %s%s", money(r.Principal), money(start.Amount), repaidAt, closing, value,
			percent(r.Paydown), when(end.Remarks&index.EstimatedPaydown != 0, ", estimated at last month's rate")))
	}
	if r.Lost != 0 {
		s.add("write-down", fmt.Sprintf("-(%s / %s) x %s / %s = %s", money(r.Lost), money(start.Amount), closing, value, percent(r.WriteDown)))
	}
	if r.Premium != 0 {
		paid := r.Premium / 100 * start.Dirty() / 100 * start.Amount
		s.add("premium", fmt.Sprintf("100 x %s / %s / %s = %s", money(paid), money(start.Amount), value, percent(r.Premium)))
	}
	s.add("local", percent(r.Local()))
	return s
}

// pools lists what a generic is made of.
func pools(t *production.Trace, generic *index.Mark) Section {
	s := Section{Title: "Pools: price and life are weighted by balance, yield and duration by value"}
	s.add("pool", "balance", "factor", "price", "yield", "duration", "paid down", "")
	for i := range t.Period.Closing.Marks {
		switch m := &t.Period.Closing.Marks[i]; {
		case m.Merged != generic.ID:
		case m.PriceDate.IsZero():
			s.add(m.ID, money(m.Amount), "", "", "", "", "", "left out until it has a price")
		default:
			s.add(m.ID, money(m.Amount), eightPlaces(m.Factor), figure(m.Price), percent(m.Yield), figure(m.Modified),
				money(t.Period.Returns[i].Principal), m.Remarks.String())
		}
	}
	return s
}
