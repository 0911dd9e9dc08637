package config

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
)

const scheduledBlock = base + "[[publication]]\nid = 'p'\n"

func TestSchedules(t *testing.T) {
	for keys, want := range map[string]Schedule{
		`schedule = { on = "month-end+1", at = "06:00" }`:                      {Cadence: EachMonthEnd, Final: Slot{1, 360}},
		`schedule = { on = "month-end", at = 18:30:00 }`:                       {Cadence: EachMonthEnd, Final: Slot{0, 1110}},
		`schedule = { on = "month-end-3", at = "18:00" }`:                      {Cadence: EachForecast, Lead: 3, Final: Slot{0, 1080}},
		`schedule = { on = "month-end-3", at = "06:00", previous_day = true }`: {Cadence: EachForecast, Lead: 4, Final: Slot{1, 360}},
		"schedule = { on = 'daily', at = '06:00', previous_day = true }\nflash = { at = '17:00' }": {
			Cadence: EachDay, Final: Slot{1, 360}, Flash: &Slot{0, 1020},
		},
		"schedule = { on = 'month-end+2', at = '06:00', calendar = 'uk', start = 2024-01-01, deadline = '90m' }\n" +
			"flash = { on = 'month-end+1', at = '07:00' }": {
			Cadence: EachMonthEnd, Final: Slot{2, 360}, Flash: &Slot{1, 420},
			Calendars: []dates.CalendarName{dates.UK}, Start: dates.MustParse("2024-01-01"), Deadline: 90 * time.Minute,
		},
	} {
		want.Zone = time.UTC
		equal(t, keys, *parse(t, scheduledBlock+keys).Publications[0].Schedule, want)
	}
}

func TestServerSettings(t *testing.T) {
	c := parse(t, base+"[server]\ninbox = 'drop'\nsettle = '2m'\ntls_cert = 'c.pem'\ntls_key = 'k.pem'")
	s := c.Server
	equal(t, "settings", []any{s.Listen, s.Inbox, s.Settle, s.TLSKey},
		[]any{"127.0.0.1:8080", filepath.Join(c.Dir, "drop"), 2 * time.Minute, filepath.Join(c.Dir, "k.pem")})
}

func TestFaultsOfSchedulesAndTheServer(t *testing.T) {
	const monthly = "schedule = { on = 'month-end+1', at = '06:00' }\n"
	for keys, want := range map[string]string{
		"schedule = { at = '06:00' }":                                         "7: publication.schedule: on is missing",
		"schedule = { on = 'weekly', at = '06:00' }":                          `7: publication.schedule.on: "weekly" is not a day`,
		"schedule = { on = 'month-end-11', at = '06:00' }":                    `7: publication.schedule.on: "month-end-11" is more than 10`,
		"schedule = { on = 'daily', at = '6pm' }\nflash = { at = '17:00' }":   `7: publication.schedule.at: "6pm" is not a time`,
		"schedule = { on = 'daily', at = '06:00', zone = 'London' }":          `7: publication.schedule.zone: "London" is not an IANA`,
		"schedule = { on = 'daily', at = '06:00', zone = 'Local' }":           `7: publication.schedule.zone: "Local" is not an IANA`,
		"schedule = { on = 'daily', at = '06:00', deadline = '08:00' }":       `7: publication.schedule.deadline: "08:00" is not a length`,
		"schedule = { on = 'month-end', at = '06:00', previous_day = true }":  "7: publication.schedule.previous_day: is for daily",
		"schedule = { on = 'daily', at = '18:00' }\nflash = { at = '18:00' }": "8: publication.flash: must come before",
		monthly + "flash = { on = 'month-end+2', at = '05:00' }":              "8: publication.flash: must come before",
		monthly + "flash = { on = 'month-end-1', at = '05:00' }":              `8: publication.flash.on: must be "month-end"`,
		"flash = { at = '17:00' }":                                            "7: publication.flash: needs a schedule",
		"hold = true":                                                         "7: publication.hold: needs a schedule",
		"[server]\nlisten = '8080'":                                           `8: server.listen: "8080" is not an address`,
		"[server]\ntls_cert = 'c.pem'":                                        "7: server: tls_cert and tls_key go together",
		"[server]\ninbox = '.'":                                               "8: server.inbox: must be a folder of its own",
		"[server]\ninbox = '..'":                                              "8: server.inbox: must be a folder of its own",
		"[server]\npoll = '0s'":                                               `8: server.poll: "0s" is not a length`,
	} {
		if got := faults(t, scheduledBlock+keys); len(got) != 1 || !strings.HasPrefix(got[0], "m.toml:"+want) {
			t.Errorf("%s\n got %q\nwant %q", keys, got, want)
		}
	}
}
