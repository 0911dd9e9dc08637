package index

import (
	"fmt"
	"strconv"
	"strings"

	"monthend/calc/fx"
)

// Series names one way to measure an index's return: "local", "USD", "USD-hedged" or "USD-hedged-50".
// Any of them may end in "-net", for a return after withholding tax.
type Series string

// Local is the series with no currency return.
const Local Series = "local"

// ParseSeries checks a series name.
func ParseSeries(text string) (Series, error) {
	gross := Series(text).gross()
	if gross == Local {
		return Series(text), nil
	}
	wrong := fmt.Errorf(`%q is not a series such as "local", "USD", "USD-hedged", "USD-hedged-50" or "USD-net"`, text)
	code, rest, hedged := strings.Cut(string(gross), "-hedged")
	currency, err := fx.ParseCurrency(code)
	if err != nil || string(currency) != code {
		return "", wrong
	}
	if hedged && rest != "" {
		percent, err := strconv.ParseFloat(strings.TrimPrefix(rest, "-"), 64)
		if rest[0] != '-' || err != nil || !(percent > 0 && percent <= 100) {
			return "", wrong
		}
	}
	return Series(text), nil
}

// Currency returns the currency that the series is measured in; "" for Local.
func (s Series) Currency() fx.Currency {
	if s.gross() == Local || len(s) < 3 {
		return ""
	}
	return fx.Currency(s[:3])
}

// HedgedShare returns the share of foreign currency that is hedged, from 0 to 1.
func (s Series) HedgedShare() float64 {
	_, rest, hedged := strings.Cut(string(s.gross()), "-hedged")
	if !hedged {
		return 0
	}
	if percent, err := strconv.ParseFloat(strings.TrimPrefix(rest, "-"), 64); err == nil {
		return percent / 100
	}
	return 1
}

// IsNet reports whether the series is after withholding tax.
func (s Series) IsNet() bool { return s != s.gross() }

func (s Series) gross() Series { return Series(strings.TrimSuffix(string(s), "-net")) }
