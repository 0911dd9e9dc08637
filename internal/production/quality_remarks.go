package production

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/index"
)

// reviewRemarks warns of the bonds in use that lack a convexity or factors, or end a month on an estimate.
func (s *Service) reviewRemarks(d *day) {
	warn := func(remark index.Remarks, text string) {
		ids := map[string]bool{}
		for _, u := range d.uses {
			for _, i := range u.bonds {
				if m := &u.period.Closing.Marks[i]; m.Remarks&remark != 0 {
					ids[m.ID] = true
				}
			}
		}
		if len(ids) > 0 {
			s.warn(fmt.Sprintf("%s: %s: %s", d.date, text, someOf(slices.Sorted(maps.Keys(ids)), 5)))
		}
	}
	warn(index.NoConvexity, "no convexity is loaded, so an index that holds it has none")
	warn(index.NoFactors, "no factor or paydown is loaded, so it repays nothing")
	if slices.ContainsFunc(d.Results, isMonthEnd) {
		warn(index.EstimatedPaydown, "the month has no factor, so its paydown is estimated")
	}
}
