package reports

import "monthend/calc/index"

const lookThroughName = "look_through"

func lookThroughTable(figures []IndexFigures) *Table {
	table := Table{
		Name: lookThroughName, Title: "Bonds behind composites and share classes",
		Note:    "The parts' Projected Universes at next month's weights. The returns duration is at this month's weights, as they have drifted.",
		IfEmpty: "No index is a composite or a share class of bond indices.",
	}
	ifAny := func(f *IndexFigures) []index.LookThrough {
		if f.LookThrough == nil {
			return nil
		}
		return []index.LookThrough{*f.LookThrough}
	}
	return tabulate(table, figures, ifAny, func(f *IndexFigures, l *index.LookThrough) []field {
		return []field{
			number("yield", "Yield to worst", asPercent, l.Yield).brief(),
			number("convexity", "Convexity", asConvexity, l.Convexity).when(!l.LacksConvexity),
			number("returns_duration", "Returns duration", asYears, l.ReturnsDuration).when(f.started()).brief(),
			number("projected_duration", "Projected duration", asYears, l.Duration).brief(),
			f.lookThroughExtension(l),
			text("measure", "Duration measure", l.Measure).brief(),
			indexName(f),
		}
	})
}

// lookThroughStatistics stands for a bond index's statistics in the summary.
func lookThroughStatistics(l *index.LookThrough) []field {
	return []field{
		number("yield", "Yield to worst", asPercent, l.Yield).brief(),
		number("duration", "Duration", asYears, l.Duration).brief(),
	}
}

func (f *IndexFigures) lookThroughExtension(l *index.LookThrough) field {
	return number("extension", "Extension", asYears, l.Duration-l.ReturnsDuration).when(f.started()).brief()
}

// projectedDuration returns that of an index's own bonds or of those behind it, if it has any.
func (f *IndexFigures) projectedDuration() (years float64, ok bool) {
	if f.LookThrough != nil {
		return f.LookThrough.Duration, true
	}
	return f.Statistics.Duration, f.Statistics.Count > 0
}
