package bond

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
)

// References returns, in order, the market's fixings and CPI levels that set the bond's coupons and index
// ratios from one settlement date to another. A floater's end with the latest fixing, which projects the rest.
func (b *Bond) References(from, through dates.Date) (fixings []Fixing, levels []CPI) {
	if f := b.floater; f != nil {
		for i := b.periodAt(from); i <= b.periodAt(through) && i < len(b.periods); i++ {
			date, err := b.fixingDate(b.periods[i].start)
			if rate, found := f.market.fixings[fixingKey{f.Reference, date}]; found && err == nil {
				fixings = append(fixings, Fixing{f.Reference, date, rate})
			}
		}
		if latest, found := f.market.latest[f.Reference]; found && !slices.Contains(fixings, latest) {
			fixings = append(fixings, latest)
		}
	}
	if l := b.linker; l != nil {
		if l.BaseCPI == 0 {
			levels = l.levelsFor(b.dated(), b.dated())
		}
		levels = append(levels, l.levelsFor(from, through)...)
		slices.SortFunc(levels, func(a, b CPI) int { return cmp.Compare(a.Month, b.Month) })
	}
	return fixings, slices.Compact(levels)
}

func (l *linker) levelsFor(from, through dates.Date) (levels []CPI) {
	last := l.lagged(through.Month())
	if !l.Monthly && through.Day() > 1 {
		last = last.Add(1)
	}
	for month := l.lagged(from.Month()); month <= last; month++ {
		if level, err := l.level(month); err == nil {
			levels = append(levels, CPI{l.Index, month, level})
		}
	}
	return levels
}
