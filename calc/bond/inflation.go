package bond

import (
	"cmp"
	"errors"
	"fmt"

	"monthend/calc/dates"
)

// Inflation ties a bond's payments to a price index.
type Inflation struct {
	Index     string  // as in CPI
	BaseCPI   float64 // 0 for the reference CPI of the dated date
	LagMonths int     // 0 for the usual 3
	Monthly   bool    // the reference CPI holds for a whole month, with no daily interpolation
	ParFloor  bool    // the principal at maturity is at least par
}

const usualLagMonths = 3

func (i *Inflation) validate() error {
	switch {
	case i == nil:
		return nil
	case i.Index == "":
		return errors.New("an inflation-linked bond must name its price index")
	case i.BaseCPI != 0 && !isPositive(i.BaseCPI):
		return fmt.Errorf("base CPI %v must be above zero", i.BaseCPI)
	case i.LagMonths < 0 || i.LagMonths > maxLagMonths:
		return fmt.Errorf("a CPI lag of %d months must be from 1 to %d", i.LagMonths, maxLagMonths)
	}
	return nil
}

type linker struct {
	Inflation
	market *Market
	last   dates.Month // later months repeat its level; zero for no limit
}

// IndexedUpTo returns the bond with a reference CPI that stops rising once it has passed the levels which a
// month's own dates need, so that a forecast needs no figure that is still to be published.
func (b *Bond) IndexedUpTo(month dates.Month) *Bond {
	if b.linker == nil {
		return b
	}
	held, l := *b, *b.linker
	if l.last = l.lagged(month); !l.Monthly {
		l.last = l.last.Add(1)
	}
	held.linker = &l
	return &held
}

// IndexRatio returns a date's reference CPI over the base CPI, unrounded. It is 1 for a bond that is not
// inflation-linked. A month that it lacks is a *MissingCPIError.
func (b *Bond) IndexRatio(date dates.Date) (float64, error) {
	if b.linker == nil {
		return 1, nil
	}
	reference, err := b.linker.referenceCPI(date)
	if err != nil {
		return 0, err
	}
	base := b.linker.BaseCPI
	if base == 0 {
		if base, err = b.linker.referenceCPI(b.dated()); err != nil {
			return 0, fmt.Errorf("base CPI on the dated date %s: %w", b.dated(), err)
		}
	}
	return reference / base, nil
}

func (l *linker) lagged(month dates.Month) dates.Month {
	return month.Add(-cmp.Or(l.LagMonths, usualLagMonths))
}

// referenceCPI is the lagged month's level on the 1st, and moves daily towards the next month's.
func (l *linker) referenceCPI(date dates.Date) (float64, error) {
	lagged := l.lagged(date.Month())
	level, err := l.level(lagged)
	if err != nil || l.Monthly || date.Day() == 1 {
		return level, err
	}
	next, err := l.level(lagged.Add(1))
	if err != nil {
		return 0, err
	}
	return level + (next-level)*float64(date.Day()-1)/float64(date.Month().Days()), nil
}

func (l *linker) level(month dates.Month) (float64, error) {
	if l.last != 0 {
		month = min(month, l.last)
	}
	level, found := l.market.levels[cpiKey{l.Index, month}]
	if !found {
		return 0, &MissingCPIError{Index: l.Index, Month: month}
	}
	return level, nil
}
