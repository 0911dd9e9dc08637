package config_test

import (
	"strings"
	"testing"

	"monthend/internal/config"
)

func TestRestatementPolicy(t *testing.T) {
	for text, want := range map[string]config.Restatement{
		"": {FourEyes: true, Threshold: 1, LookBackMonths: 12},
		"[restatement]\nfour_eyes = false\nthreshold_bp = 0.5\nlook_back_months = 3": {Threshold: 0.5, LookBackMonths: 3},
	} {
		c, err := config.Parse("monthend.toml", []byte(text))
		if err != nil || c.Restatement != want {
			t.Errorf("%q gave %+v, %v", text, c, err)
		}
	}
	for _, line := range []string{"threshold_bp = -1", "look_back_months = 1.5", "look_back_months = 0", `four_eyes = "no"`, "threshold = 1"} {
		if _, err := config.Parse("monthend.toml", []byte("[restatement]\n"+line)); err == nil || !strings.Contains(err.Error(), "monthend.toml:2") {
			t.Errorf("%s gave %v", line, err)
		}
	}
}
