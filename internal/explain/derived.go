package explain

import (
	"fmt"

	"monthend/calc/index"
	"monthend/internal/production"
)

// ofOther explains an index that holds no bonds itself.
func ofOther(t *production.Trace) []Section {
	r := t.Result
	sections := []Section{parts(r)}
	if r.Definition.Type == index.MirrorFutures || r.Definition.Type == index.DurationHedged {
		sections = futures(r)
	}
	if r.Excess != nil {
		sections = append(sections, indexExcess(r))
	}
	if t.Base == nil {
		return sections
	}
	for n, series := range r.Returns {
		s := seriesReturn(t, series)
		var terms [][]string
		for _, part := range r.Parts {
			if r.Definition.Type == index.Composite {
				own := part.Returns[n].Total
				terms = append(terms, []string{part.Index, fmt.Sprintf("%s x %s = %s", percent(part.Weight), percent(own), percent(part.Weight/100*own))})
			}
		}
		s.Rows = append(terms, s.Rows...)
		sections = append(sections, s)
	}
	return sections
}

func parts(r *index.Result) Section {
	d := &r.Definition
	s := Section{Title: "Parts (explain each for its bonds)"}
	if d.Type == index.ShareClass {
		s.Title = fmt.Sprintf("It holds the series %s of %s as a single asset", d.OfSeries, r.Parts[0].Index)
		for _, asset := range r.Exposures {
			s.add("month to date", percent(asset.Local()))
		}
		return s
	}
	s.add("index", "as of", "weight", "next month")
	for _, part := range r.Parts {
		s.add(part.Index, part.Date.String(), percent(part.Weight), percent(part.Next))
	}
	if d.Risk != nil {
		s.add(fmt.Sprintf("%s weights need %d monthly returns, and there are %d", d.Risk.Method, d.Risk.Months, len(r.Parts[0].Trailing)))
	}
	return s
}
