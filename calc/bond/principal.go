package bond

import "monthend/calc/dates"

func (b *Bond) layOutFaces(sinking []Repayment) []float64 {
	if len(sinking) == 0 && !b.payInKind {
		return nil
	}
	faces := make([]float64, len(b.periods))
	for _, r := range sinking {
		if i := b.periodAt(r.Date); i < len(faces) {
			faces[i] = -r.Percent / par
		}
	}
	faces[0] = 1
	for i := 1; i < len(faces); i++ {
		faces[i] += faces[i-1]
		if b.payInKind {
			faces[i] *= 1 + b.periods[i-1].coupon()/par
		}
	}
	return faces
}

// face returns the share of the original par that is outstanding in a period, which is none after the last.
func (b *Bond) face(period int) float64 {
	switch {
	case period >= len(b.periods):
		return 0
	case b.faces == nil:
		return 1
	default:
		return b.faces[period]
	}
}

// Factor returns the share of the original par that the schedule leaves outstanding after that date's
// payments. It falls for a sinking bond, rises for a pay-in-kind one, and is zero from maturity.
func (b *Bond) Factor(date dates.Date) float64 { return b.face(b.periodAt(date)) }

// paidAtEnd returns what a period's last day brings, per 100 of the original par and before indexation.
func (b *Bond) paidAtEnd(period int) Receipt {
	p, face := b.periods[period], b.face(period)
	if b.payInKind && period < len(b.periods)-1 {
		return Receipt{Date: p.end, InKind: p.coupon() * face}
	}
	return Receipt{Date: p.end, Interest: p.coupon() * face, Principal: par * (face - b.face(period+1))}
}

// buyersCash returns the cash at a period's end, per 100 of the par bought at a position.
func (b *Bond) buyersCash(at position, period int) float64 {
	paid := b.paidAtEnd(period)
	if at.exDividend && period == at.period {
		paid.Interest = 0
	}
	return (paid.Interest + paid.Principal) / b.face(at.period)
}

// buyersProceeds returns what an option pays on top of that day's scheduled cash, per 100 of the par bought.
func (b *Bond) buyersProceeds(at position, option Option) float64 {
	i := b.periodAt(option.Date)
	amount := option.Price + b.InterestTo(option.Date)
	if at.exDividend && i == at.period {
		amount -= b.periods[i].coupon()
	}
	return amount * b.face(i) / b.face(at.period)
}

// appendScheduledFlows is appendFlows for a bond whose par changes.
func (b *Bond) appendScheduledFlows(flows []flow, at position, redemption Option) []flow {
	wait, i := -at.elapsed, at.period
	for ; i < len(b.periods) && b.periods[i].end <= redemption.Date; i++ {
		wait += b.periods[i].years
		if amount := b.buyersCash(at, i); amount > 0 {
			flows = append(flows, flow{wait: wait, amount: amount})
			wait = 0
		}
	}
	if i == len(b.periods) {
		return flows
	}
	wait += b.yearsInto(b.periods[i], redemption.Date)
	return append(flows, flow{wait: wait, amount: b.buyersProceeds(at, redemption)})
}

func (b *Bond) averageLife(at position) float64 {
	life := -at.elapsed
	for i := at.period; i < len(b.periods); i++ {
		years := b.periods[i].years
		if b.faces != nil && !b.payInKind {
			years *= b.faces[i] / b.faces[at.period]
		}
		life += years
	}
	return life
}
