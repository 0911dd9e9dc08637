package explain

import (
	"fmt"

	"monthend/calc/index"
)

// futures explains the local return of a mirror or a duration-hedged index.
func futures(r *index.Result) (sections []Section) {
	f, parts := r.Futures, Section{Title: "Built on (explain each for its own figures)"}
	for _, part := range r.Parts {
		parts.add(part.Index)
	}
	sections = []Section{parts}
	if r.Definition.Type == index.DurationHedged {
		share := r.Definition.HedgePercent / 100
		s := Section{Title: fmt.Sprintf("It holds the index, and sells %g%% of its mirror's futures", r.Definition.HedgePercent)}
		if f != nil {
			s.add("local", fmt.Sprintf("index %s - %g x (mirror %s - funding %s) = %s",
				percent(f.Index), share, percent(f.Gain+f.Funding), percent(f.Funding), percent(f.Index-share*f.Gain)))
		}
		return append(sections, s)
	}
	if held := f.Held; held != nil {
		s := Section{Title: "The futures that matched the index on " + r.Opened.String()}
		for _, p := range held.Positions {
			if p.Weight != 0 {
				s.add(contract(p), fmt.Sprintf("%s x (%s / %s - 1) = %s", percent(p.Weight), figure(p.Price), figure(p.Bought), percent(p.Gain())))
			}
		}
		s.add("funding", fmt.Sprintf("%s x %d / 365 = %s", percent(held.Rate), r.Settlement.Sub(r.OpeningSettlement), percent(f.Funding)))
		s.add("local", percent(f.Gain+f.Funding))
		sections = append(sections, s)
	}
	if next := f.Next; next != nil {
		s := Section{Title: fmt.Sprintf("Next month's futures: what each bucket gives to the index's duration (%s), over the future's own", r.Definition.Duration)}
		for _, p := range next.Positions {
			s.add(contract(p), fmt.Sprintf("from %g years", p.From),
				fmt.Sprintf("%s / %s = %s, at a price of %s", figure(p.Weight/100*p.Duration), figure(p.Duration), percent(p.Weight), figure(p.Bought)))
		}
		s.add("funding", string(r.Definition.Mirror.Funding), fmt.Sprintf("%s a year, from the rates of %s", percent(next.Rate), next.RateDated))
		sections = append(sections, s)
	}
	return sections
}

func contract(p index.Position) string {
	name := p.Contract
	if !p.Expiry.IsZero() {
		name += " " + p.Expiry.Month().String()
	}
	if p.Stale {
		name += " (stale, from " + p.Dated.String() + ")"
	}
	return name
}
