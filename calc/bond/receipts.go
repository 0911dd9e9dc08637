package bond

import (
	"fmt"

	"monthend/calc/dates"
)

// Receipt is what a holder is paid on one date. A linker's amounts include that date's index ratio.
type Receipt struct {
	Date      dates.Date
	Interest  float64 // cash
	Principal float64 // cash: a sinking payment, or the redemption
	InKind    float64 // new par, in place of interest
}

// Received returns, in order, the scheduled payments dated later than after and no later than through,
// per 100 of the par outstanding on after. It takes no account of ex-dividend dates or options.
func (b *Bond) Received(after, through dates.Date) ([]Receipt, error) {
	first, end := b.periodAt(after), b.periodAt(through)
	if err := b.checkFixed(first, end); err != nil {
		return nil, err
	}
	var receipts []Receipt
	for i := first; i < end; i++ {
		r := b.paidAtEnd(i)
		if r == (Receipt{Date: r.Date}) {
			continue
		}
		ratio, err := b.IndexRatio(r.Date)
		if err != nil {
			return nil, err
		}
		principalRatio := ratio
		if b.linker != nil && b.linker.ParFloor && r.Date == b.maturity() {
			principalRatio = max(ratio, 1)
		}
		held := b.face(first)
		receipts = append(receipts, Receipt{
			Date: r.Date, Interest: r.Interest * ratio / held, Principal: r.Principal * principalRatio / held, InKind: r.InKind / held,
		})
	}
	return receipts, nil
}

// Proceeds returns what a call or put before maturity pays, per 100 of the par that it redeems: its price,
// and the interest since the last coupon date. That day's scheduled payments are in Received.
func (b *Bond) Proceeds(option Option) (Receipt, error) {
	i := b.periodAt(option.Date)
	if i == len(b.periods) {
		return Receipt{}, fmt.Errorf("redemption on %s is not before maturity %s", option.Date, b.maturity())
	}
	ratio, err := b.IndexRatio(option.Date)
	if err != nil {
		return Receipt{}, err
	}
	paid := Receipt{Date: option.Date, Principal: option.Price * ratio}
	if option.Date > b.periods[i].start {
		if err := b.checkFixed(i, i+1); err != nil {
			return Receipt{}, err
		}
		paid.Interest = b.InterestTo(option.Date) * ratio
	}
	return paid, nil
}

// Schedule is what a buyer has still to receive, per 100 of the par bought, for pricing on a curve.
// Every date is after Settlement, and each list is in order of date.
type Schedule struct {
	Settlement dates.Date
	Accrued    float64
	Flows      []Payment // interest and principal together, if no option is used; never empty
	// An option's Amount is its price with interest. It replaces the Flows of later dates, not that of its own.
	Calls, Puts []Payment
	IsReal      bool       // the amounts are a linker's, before indexation
	NextReset   dates.Date // a floater's, whose later coupons are projected; zero for other bonds
	ResetMonths int        // between a floater's resets
}

// Schedule returns the payments and options that are left. Settlement must be before maturity.
func (b *Bond) Schedule(settle dates.Date) (Schedule, error) {
	at, err := b.pricingPosition(settle)
	if err != nil {
		return Schedule{}, err
	}
	s := Schedule{
		Settlement: settle, Accrued: at.accrued, IsReal: b.linker != nil,
		Flows: make([]Payment, 0, len(b.periods)-at.period),
		Calls: b.exercises(at, optionsAfter(b.calls, settle)), Puts: b.exercises(at, optionsAfter(b.puts, settle)),
	}
	for i := at.period; i < len(b.periods); i++ {
		if amount := b.buyersCash(at, i); amount > 0 {
			s.Flows = append(s.Flows, Payment{Date: b.periods[i].end, Amount: amount})
		}
	}
	if b.floater != nil {
		s.NextReset, s.ResetMonths = b.nextReset(at), b.grid.months
	}
	return s, nil
}

func (b *Bond) exercises(at position, options []Option) []Payment {
	var payments []Payment
	for i, o := range options {
		if o.Date < b.maturity() && (i == 0 || o.Date != options[i-1].Date) {
			payments = append(payments, Payment{Date: o.Date, Amount: b.buyersProceeds(at, o)})
		}
	}
	return payments
}
