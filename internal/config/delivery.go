package config

import (
	"errors"
	"maps"
	"math"
	"net/url"
	"slices"
	"strings"
	"time"
)

// Delivery is the recipients, the mail server and the rules for retrying.
type Delivery struct {
	Recipients map[string]*Recipient // by id
	SMTP       *SMTP                 // nil if there is none
	Operators  []string              // the e-mail addresses that get alerts
	PortalURL  string                // as recipients reach it, with no final slash; may be empty

	Timeout    time.Duration // that a server may be silent
	RetryAfter time.Duration // the first wait after a temporary failure
	Attempts   int           // after which a delivery is given up
}

// Audience is who receives a publication.
type Audience struct {
	To []string // recipients' ids
}

func (c *Config) readDelivery(root *table) {
	d := &c.Delivery
	d.Timeout, d.RetryAfter, d.Attempts = time.Minute, time.Minute, 30
	var settings *table
	if optional(root, "delivery", &settings, subtable) {
		optional(settings, "timeout", &d.Timeout, timeSpan)
		optional(settings, "retry_after", &d.RetryAfter, timeSpan)
		optional(settings, "attempts", &d.Attempts, upToAThousand)
	}
	optional(root, "smtp", &d.SMTP, c.readSMTP)
	optional(root, "portal_url", &d.PortalURL, parsed(parsePortalURL))
	if optional(root, "operators", &d.Operators, mailboxes) && !root.has("smtp") {
		root.key("operators").fail("alerts are sent by e-mail, which needs an [smtp] block")
	}
	d.Recipients = map[string]*Recipient{}
	ids := idSet{}
	for _, block := range root.blocks("recipient") {
		r := c.readRecipient(block, ids.read(block))
		if d.Recipients[r.ID] = r; block.has("email") && !root.has("smtp") {
			block.key("email").fail("e-mail needs an [smtp] block")
		}
	}
}

// readAudience reads a publication's `to`, and checks that each recipient would get something.
func (c *Config) readAudience(block *table, p *Publication) {
	optional(block, "to", &p.To, oneOrList(func(v value) (string, bool) {
		id, ok := text(v)
		if !ok {
			return "", false
		}
		r := c.Delivery.Recipients[id]
		alsoGets := slices.IndexFunc(c.Publications, func(other Publication) bool { return slices.Contains(other.To, id) })
		switch {
		case r == nil:
			v.failUnknown(id, maps.Keys(c.Delivery.Recipients), "no recipient has the id %q", id)
		case len(Chosen(p.Indices, r.Indices)) == 0:
			v.fail("%s would get nothing: it has none of this publication's indices", id)
		case len(Chosen(p.Reports, r.Reports)) == 0:
			v.fail("%s would get nothing: it has none of this publication's reports", id)
		case len(Chosen(p.Formats, r.Formats)) == 0:
			v.fail("%s would get nothing: it has none of this publication's formats", id)
		case alsoGets >= 0 && r.FileName != "" && !r.FileName.Has(PublicationField):
			v.fail("%s also gets %s, so its file_name needs %s", id, c.Publications[alsoGets].ID, PublicationField)
		default:
			return id, true
		}
		return "", false
	}))
}

// Chosen returns those of the offered items that are in a recipient's choice, where nil chooses all.
func Chosen[T comparable](offered, choice []T) []T {
	if choice == nil {
		return offered
	}
	wanted := make(map[T]bool, len(choice))
	for _, item := range choice {
		wanted[item] = true
	}
	return slices.DeleteFunc(slices.Clone(offered), func(item T) bool { return !wanted[item] })
}

func upToAThousand(v value) (int, bool) {
	n, ok := number("a whole number from 1 to 1000", func(n float64) bool { return n >= 1 && n <= 1000 && n == math.Trunc(n) })(v)
	return int(n), ok
}

func parsePortalURL(text string) (string, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || strings.ContainsAny(text, "?#") {
		return "", errors.New(`must be an address such as "https://indices.example.com", with no user, query or fragment`)
	}
	return strings.TrimRight(u.String(), "/"), nil
}
