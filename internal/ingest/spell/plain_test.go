package spell

import (
	"math/big"
	"regexp"
	"strings"
	"testing"
)

func TestPlainNumber(t *testing.T) {
	for text, want := range map[string]string{
		"99.50": "99.50", "+7": "7", "007.10": "7.10", ".5": "0.5", "5.": "5", "-0.00": "0.00", "-.25": "-0.25", "0": "0",
		"3e8": "300000000", "1.50E+1": "15.0", "1.5e-3": "0.0015", "120e-1": "12.0", "1e0": "1",
		"123456789012345678901234567890.123456789": "123456789012345678901234567890.123456789",
	} {
		if got, err := Plain(text); err != nil || got != want {
			t.Errorf("%s gave %q, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{
		"NaN", "Inf", "-Infinity", "1e999", "1e-999", "1e99999999999", "0x10", "1_000", "1,5", "1 000", "5%", "--1", "-+1", "-", ".", "e5", "1e",
		"1.2.3", "١٢", strings.Repeat("9", 41),
	} {
		if got, err := Plain(text); err == nil {
			t.Errorf("%s gave %s", text, got)
		}
	}
}

func FuzzPlainNumberKeepsTheValue(f *testing.F) {
	for _, seed := range []string{"99.50", "-001.5e-7", "+.5E3", "0e5", "10.", "100", "-0"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?$`)
	f.Fuzz(func(t *testing.T, text string) {
		number, err := Plain(text)
		if err != nil {
			return
		}
		want, wantOK := new(big.Rat).SetString(text)
		got, gotOK := new(big.Rat).SetString(number)
		if !plain.MatchString(number) || !wantOK || !gotOK || got.Cmp(want) != 0 {
			t.Errorf("%q gave %q", text, number)
		}
	})
}
