package delivery_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/delivery/deliverytest"
	"monthend/internal/production"
)

// propose corrects the prices of some bonds that are in both indices, and proposes to restate January.
func (o *office) propose(reason, price string) production.Proposal {
	o.t.Helper()
	january := must(production.ParsePeriod("2024-01"))
	shorts := must(o.Figures(o.t.Context(), production.Selection{Period: january, Indices: []string{"shorts"}}, production.Detail{Constituents: true}))[0]
	prices := "id,date,price\n"
	for _, bond := range shorts.Constituents[:3] {
		prices += bond.ID + ",2024-01-31," + price + "\n"
	}
	o.write("fix_umbrella_prices.csv", prices)
	o.load("fix_umbrella_prices.csv")
	return must(o.Propose(o.t.Context(), production.ProposeRequest{From: january, Reason: reason}))
}

func (o *office) restate(reason string) {
	o.t.Helper()
	proposal := o.propose(reason, "90")
	checker := *o.Service
	checker.Actor = "checker"
	must(checker.Approve(o.t.Context(), production.Verdict{Proposal: proposal.ID}))
}

func (o *office) warn(cause string, indices ...string) {
	must(o.Warn(o.t.Context(), production.WarnRequest{
		From: must(production.ParsePeriod("2024-01")), Indices: indices, Cause: cause, Expected: dates.MustParse("2024-03-04"),
	}))
}

func readable(files map[string][]byte) (text string) {
	for name, content := range files {
		if text += name; strings.HasSuffix(name, ".xlsx") {
			text += readable(unzip(content))
		} else {
			text += string(content)
		}
	}
	return text
}

func TestARecipientLearnsNothingOfOtherIndices(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSMTP(t, config.StartTLS, 0)
		o := newOfficeAt(t, location, "[[publication]]\nid = 'monthly'\ntitle = 'Wide Market report'\nto = ['desk', 'some', 'all']\n"+server.TOML()+
			desk(ann)+"indices = ['shorts']\n"+recipient("some", "folder = 'some'", "indices = ['shorts']")+recipient("all", "folder = 'all'"))
		o.publish("2024-01")
		o.send(sent, sent, sent)
		o.warn("only the long end", "umbrella")
		o.send(sent)
		o.warn("Wide Market and shorts have a wrong price")
		o.send(sent, sent, sent)
		o.restate("a wrong price in umbrella and shorts")
		o.send(sent, sent, sent)

		seen := readable(o.folder("some"))
		for _, m := range server.Messages(ann) {
			seen += m.Subject + m.Text + m.HTML + readable(m.Attachments)
		}
		wantText(t, seen, "Short Bonds", "monthly_2024-01_v2.xlsx", "monthly_2024-01_v2_notice.html", "Withheld")
		for _, hidden := range []string{"umbrella", "Wide Market", "only the long end"} {
			wantText(t, readable(o.folder("all")), hidden)
			if at := strings.Index(seen, hidden); at >= 0 {
				t.Errorf("%q is disclosed: %q", hidden, seen[at-80:at+40])
			}
		}
		const returns = "monthly_2024-01_v2_returns.csv"
		published := slices.Collect(strings.Lines(string(o.folder("all")[returns])))
		own := slices.DeleteFunc(published, func(line string) bool { return strings.HasPrefix(line, "umbrella,") })
		wantEqual(t, string(o.folder("some")[returns]), strings.Join(own, ""))
	})
}

func TestReportsFormatsColumnsSeparatorAndNames(t *testing.T) {
	o := newOffice(t, monthly("bank")+recipient("bank", "folder = 'out'", "reports = ['returns']", "formats = ['csv']", "separator = ';'",
		"columns = { returns = ['total', 'index'] }", "file_name = 'ACME.{table}.{date}'"))
	rows := must(csv.NewReader(bytes.NewReader(o.published(o.publish("2024-01"))["monthly_2024-01_v1_returns.csv"])).ReadAll())
	o.send(sent)
	want := ""
	for _, row := range rows {
		want += fmt.Sprintf("%s;%s\n", row[slices.Index(rows[0], "total")], row[0])
	}
	wantEqual(t, names(o.folder("out")), "ACME.manifest.20240131.sha256 ACME.returns.20240131.csv")
	wantDelivered(t, o.folder("out"), map[string][]byte{"ACME.returns.20240131.csv": []byte(want)})
}

func TestEditionsAreMarkedAndNeverShareAName(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	bank := recipient("bank", "folder = 'out'", "reports = ['returns']", "formats = ['csv']", "file_name = 'x{date}'")
	o := newOffice(t, monthly("desk", "bank")+desk(ann)+server.TOML()+bank)
	o.publishAs("2024-01", true)
	o.publish("2024-01")
	o.send(sent, sent, sent, sent)
	o.configure(monthly("desk") + desk(ann) + server.TOML() + bank) // the bank still gets what corrects its copy
	o.warn("A wrong price.")
	o.restate("a wrong price")
	o.send(sent, sent, sent, sent)
	o.configure(monthly("desk", "bank") + desk(ann) + server.TOML() + bank)
	o.publish("2024-02-26")
	o.configure(monthly("desk", "bank") + "schedule = { on = 'month-end-2', at = '19:00' }\n" + desk(ann) + server.TOML() + bank)
	o.publish("2024-02-27")
	o.send(sent, sent, sent, sent)

	messages := server.Messages(ann)
	for i, want := range [][2]string{
		{"[Preliminary flash] Bond indices, January 2024", "may change"},
		{"Bond indices, January 2024", "replaces the preliminary flash"},
		{"[Known error] Bond indices, January 2024", "4 March 2024"},
		{"[Restated] Bond indices, January 2024 (version 2)", "replaces version 1"},
		{"Bond indices, 26 February 2024", "Returns are actual"},
		{"[Forecast] Bond indices, 27 February 2024", "the month has not ended"},
	} {
		wantEqual(t, messages[i].Subject, want[0])
		wantText(t, messages[i].Text, want[1])
		wantText(t, messages[i].HTML, want[1])
	}
	wantText(t, messages[3].Text, "Cause: a wrong price")
	wantEqual(t, names(o.folder("out")), "x20240131.sha256 x20240131_flash.sha256 x20240131_flash_returns.csv x20240131_returns.csv "+
		"x20240131_v2.sha256 x20240131_v2_notice.html x20240131_v2_returns.csv x20240131_warning_5.sha256 x20240131_warning_5.txt "+
		"x20240226.sha256 x20240226_returns.csv x20240227_forecast.sha256 x20240227_forecast_returns.csv")
	if notice := string(o.folder("out")["x20240131_v2_notice.html"]); !strings.Contains(notice, "x20240131_returns.csv") || strings.Contains(notice, "_v1_") {
		t.Error("the notice does not name the replaced file as the recipient knows it")
	}
}

func TestANameThatWouldOverwriteAnotherDeliveryIsRefused(t *testing.T) {
	o := newOffice(t, monthly("bank")+strings.Replace(monthly("bank"), "'monthly'", "'monthly_flash'", 1)+
		recipient("bank", "folder = 'out'", "file_name = '{period}_{publication}'"))
	o.publishAs("2024-01", true)
	o.send(sent, sent)
	o.publish("2024-01")
	wantText(t, o.send(sent, failed)[1].Reply, "2024-01_monthly_flash.html is the name of a file in delivery 1")
}

func TestAResendHasTheSameBytesButNotWhatIsNoLongerAllowed(t *testing.T) {
	bank := func(keys ...string) string { return monthly("bank") + recipient("bank", keys...) }
	o := newOffice(t, bank("folder = 'first'", "separator = 'tab'"))
	o.publish("2024-01")
	o.send(sent)
	o.wait(time.Hour)
	o.configure(bank("folder = 'second'", "separator = '|'"))
	o.resendFirst(false)
	o.send(sent)
	wantFiles(t, o.folder("second"), o.folder("first"))

	o.configure(bank("folder = 'third'", "indices = ['shorts']"))
	o.resendFirst(false)
	wantText(t, o.send(failed)[0].Reply, "--repack")
	o.resendFirst(true)
	o.send(sent)
	if text := readable(o.folder("third")); strings.Contains(text, "umbrella") || !strings.Contains(text, "shorts,2024-01-31") {
		t.Error("the parcel was not repacked")
	}
	wantEqual(t, len(must(o.Store.Parcel(t.Context(), 1)).Files), 3) // the first is kept
}

func TestAnEmptyShareIsNotEverything(t *testing.T) {
	o := newOffice(t, monthly("bank")+"indices = ['umbrella']\n"+recipient("bank", "folder = 'out'"))
	o.publish("2024-01")
	o.configure(recipient("bank", "folder = 'out'", "indices = ['shorts']"))
	d := o.send(failed)[0]
	wantText(t, d.Reply, "no longer has any")
	wantEqual(t, d.Parcel, 0)
	o.wantOutcomes(db.AttemptPermanent)
}
