package fx

import (
	"fmt"
	"strconv"
	"strings"
)

// Pair is a quoting convention: a rate is units of Quote per unit of Base, so EURUSD is dollars per euro.
type Pair struct{ Base, Quote Currency }

// ParsePair reads six letters, such as EURUSD.
func ParsePair(text string) (Pair, error) {
	if len(text) != 6 {
		return Pair{}, fmt.Errorf("%q is not a currency pair such as EURUSD", text)
	}
	base, err := ParseCurrency(text[:3])
	if err != nil {
		return Pair{}, err
	}
	quote, err := ParseCurrency(text[3:])
	if err != nil {
		return Pair{}, err
	}
	if base == quote {
		return Pair{}, fmt.Errorf("%q names one currency twice", text)
	}
	return Pair{base, quote}, nil
}

func (p Pair) String() string { return string(p.Base) + string(p.Quote) }

// Inverse returns the pair quoted the other way round.
func (p Pair) Inverse() Pair { return Pair{p.Quote, p.Base} }

// Tenor is SPOT, EOM, ON, TN, or a count of days, weeks, months or years such as 1W or 30Y.
type Tenor string

// The tenors that index calculations ask for by name.
const (
	Spot       Tenor = "SPOT"
	OneMonth   Tenor = "1M"
	EndOfMonth Tenor = "EOM"
)

// ParseTenor reads a tenor in any case. Whole years in months become years, so 12M and 1Y are one tenor.
func ParseTenor(text string) (Tenor, error) {
	upper := strings.ToUpper(text)
	switch upper {
	case "SPOT", "EOM", "ON", "TN":
		return Tenor(upper), nil
	}
	count, unit, ok := Tenor(upper).Span()
	if !ok {
		return "", fmt.Errorf("%q is not a tenor such as SPOT, 1W, 1M, EOM or 10Y", text)
	}
	if unit == 'M' && count%12 == 0 {
		count, unit = count/12, 'Y'
	}
	return Tenor(strconv.Itoa(count) + string(unit)), nil
}

// Span splits a tenor such as 3M into its count and its unit: D, W, M or Y. Named tenors have none.
func (t Tenor) Span() (count int, unit byte, ok bool) {
	if len(t) < 2 {
		return 0, 0, false
	}
	unit = t[len(t)-1]
	count, err := strconv.Atoi(string(t[:len(t)-1]))
	return count, unit, err == nil && count > 0 && count < 2000 && strings.IndexByte("DWMY", unit) >= 0
}
