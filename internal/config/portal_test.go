package config_test

import (
	"fmt"
	"strings"
	"testing"

	"monthend/internal/config"
)

func TestPortalSettings(t *testing.T) {
	for content, want := range map[string]string{
		"": "{monthend [] 100000000 12h0m0s}",
		"[portal]\ntitle = \"Indices\"\nproxies = [\"::1\", \"10.1.2.3/8\"]\nmax_upload_mb = 2.5\nsession_hours = 0.5": "{Indices [::1/128 10.0.0.0/8] 2500000 30m0s}",
		"[portal]\nproxies = \"localhost\"": `monthend.toml:2: portal.proxies: "localhost" is not an IP address`,
		"[portal]\nmax_upload_mb = 0":       "monthend.toml:2: portal.max_upload_mb: must be above 0",
	} {
		c, err := config.Parse("monthend.toml", []byte(content))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(c.Portal)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q gave %s, want %s", content, got, want)
		}
	}
}
