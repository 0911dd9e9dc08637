package inbox

import (
	"context"
	"errors"
	"strings"
	"testing"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/production"
)

func TestOperatorsHearWhichPublicationsAFileAffects(t *testing.T) {
	eachRig(t, "[[publication]]\nid = 'monthly'\nformats = ['csv']\n", func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		_, err := r.Publish(t.Context(), production.PublishRequest{Publication: &r.Config.Publications[0], Period: production.OfMonth(dates.NewMonth(2024, 1))})
		r.must(err)
		r.drop("february.csv", "id,date,price\nUS1,2024-02-29,99\n")
		r.sweepTwice()
		if len(r.alerts) > 0 {
			t.Errorf("a later month's prices raised %q", r.alerts)
		}

		r.drop("fix.csv", price("97"))
		r.sweepAfter(0)
		r.Clock.Add(settle)
		died := errors.New("died after the load")
		r.inbox.alert = func(context.Context, *db.Tx, string, string, string) error { return died }
		if _, err := r.inbox.Sweep(t.Context()); !errors.Is(err, died) {
			t.Fatal(err)
		}
		r.inbox = r.open()
		r.inbox.alert = func(_ context.Context, _ *db.Tx, _, subject, text string) error {
			r.alerts = append(r.alerts, subject+"\n"+text)
			return nil
		}
		r.sweepTwice()
		r.want(3, "done/february.csv", "done/fix.csv")
		for _, want := range []string{"Published figures affected: fix.csv", "batch 3", "monthly 2024-01 v1", "restate propose --month 2024-01"} {
			if len(r.alerts) != 1 || !strings.Contains(r.alerts[0], want) {
				t.Errorf("the alerts are %q, want one with %q", r.alerts, want)
			}
		}
	})
}

func TestTheWorkspacesProfilesReadTheInbox(t *testing.T) {
	eachRig(t, `
[[profile]]
id = "dealer"
files = "dealer_*.csv"
[[profile.table]]
kind = "prices"
columns = { id = "Papier", date = "Stichtag", price = "Geldkurs" }
`, func(t *testing.T, r *rig) {
		r.LoadMarket()
		r.drop("dealer_01.csv", "Papier,Stichtag,Geldkurs\nUS1,2024-01-31,97.5\n")
		r.sweepTwice()
		r.want(2, "done/dealer_01.csv")
		r.wantPrice("97.5")
	})
}
