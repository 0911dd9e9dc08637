package config

import (
	"fmt"
	"net/netip"
	"time"
)

// Portal is the settings of the web portal.
type Portal struct {
	Title         string
	Proxies       []netip.Prefix // whose X-Forwarded-For and X-Forwarded-Proto are believed
	MaxUpload     int64          // bytes in one request
	SessionLength time.Duration
}

// readPortal reads the [portal] block.
func (c *Config) readPortal(root *table) {
	const megabyte = 1_000_000
	p := &c.Portal
	p.Title = "monthend"
	megabytes, hours := 100.0, 12.0
	var block *table
	if optional(root, "portal", &block, subtable) {
		optional(block, "title", &p.Title, text)
		optional(block, "proxies", &p.Proxies, oneOrList(parsed(parseNetwork)))
		// An upload waits in one database value, and neither database takes more than a gigabyte.
		optional(block, "max_upload_mb", &megabytes, number("above 0 and at most 500", func(n float64) bool { return n > 0 && n <= 500 }))
		optional(block, "session_hours", &hours, number("from 0.1 to 720", func(n float64) bool { return n >= 0.1 && n <= 720 }))
	}
	p.MaxUpload, p.SessionLength = int64(megabytes*megabyte), time.Duration(hours*float64(time.Hour))
}

func parseNetwork(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Unmap().Prefix(address.Unmap().BitLen())
	}
	network, err := netip.ParsePrefix(text)
	if err != nil {
		return network, fmt.Errorf(`%q is not an IP address or a network, such as "127.0.0.1" or "10.0.0.0/8"`, text)
	}
	return network.Masked(), nil
}
