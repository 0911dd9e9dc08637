package index

import (
	"fmt"
	"math"
	"strconv"

	"monthend/calc/rating"
)

// The names of the tests that every index applies.
const (
	ruleIdentity    = "identity"
	ruleOutstanding = "outstanding"
	ruleDefault     = "default"
	rulePrice       = "price"
	ruleAmount      = "amount"
	ruleTerms       = "terms"
)

// basicTests are what any bond needs to be in any index.
func basicTests(v *Valuation, f float) []test {
	return []test{{
		key:  testKey{rule: ruleIdentity},
		pass: func(m *Mark) bool { return m.Merged == "" },
		finding: func(m *Mark) string {
			if m.Merged == "" {
				return ""
			}
			return m.Merged + " stands for it"
		},
	}, {
		key:     testKey{rule: ruleOutstanding},
		pass:    func(m *Mark) bool { return m.Redeemed.IsZero() && m.Maturity > m.Settlement },
		finding: describeRedemption,
	}, {
		key:  testKey{rule: ruleDefault},
		pass: func(m *Mark) bool { return m.Defaulted.IsZero() || m.inSector(treasury, sovereign) },
		finding: func(m *Mark) string {
			if m.Defaulted.IsZero() {
				return "not in default"
			}
			return "defaulted on " + m.Defaulted.String()
		},
	}, {
		key:  testKey{rule: rulePrice},
		pass: func(m *Mark) bool { return !m.PriceDate.IsZero() },
		finding: func(m *Mark) string {
			if m.PriceDate.IsZero() {
				return "no price on or before " + v.Date.String()
			}
			return "priced on " + m.PriceDate.String()
		},
	}, {
		key: testKey{rule: ruleAmount, text: f.key()},
		// A negative amount passes, so that its fault is reported and the bond does not just vanish.
		pass:    func(m *Mark) bool { return f.amount(m) != 0 },
		finding: func(m *Mark) string { return describeAmount(m, f.amount(m)) },
	}, {
		key:     testKey{rule: ruleTerms},
		pass:    func(m *Mark) bool { return barredByTerms(m) == "" },
		finding: barredByTerms,
	}}
}

func describeRedemption(m *Mark) string {
	switch {
	case !m.Redeemed.IsZero() && m.Redeemed != m.Maturity:
		return fmt.Sprintf("called on %s at %s", m.Redeemed, strconv.FormatFloat(m.Price, 'f', -1, 64))
	case m.Maturity <= m.Settlement:
		return "matured on " + m.Maturity.String()
	}
	return "neither called nor matured"
}

func barredByTerms(m *Mark) string {
	switch {
	case m.SecurityType == perpetual && m.CouponType == FixedCoupon:
		return "a fixed-rate perpetual is in no index"
	case m.SecurityType == specifiedPool:
		return "a specified pool is in no index"
	case m.Seniority == subordinated && m.RatingDBRS == rating.NotRated:
		return "subordinated, with no rating of its own or of its issuer's subordinated debt"
	}
	return ""
}

func describeAmount(m *Mark, amount float64) string {
	text := fmt.Sprintf("%s %s outstanding", m.Currency, withCommas(amount))
	if amount != m.Amount {
		text += " after central-bank holdings"
	}
	return text
}

// withCommas writes a whole amount with thousands separators.
func withCommas(amount float64) string {
	digits := strconv.FormatFloat(math.Floor(amount), 'f', 0, 64)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
