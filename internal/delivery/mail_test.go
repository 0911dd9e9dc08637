package delivery_test

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/delivery/deliverytest"
)

const (
	ann       = "ann@example.com"
	bob       = "bob@example.org"
	cat       = "cat@example.net"
	ops       = "ops@example.com"
	operators = "operators = ['" + ops + "']\n"
)

func desk(addresses ...string) string {
	return recipient("desk", "email = ['"+strings.Join(addresses, "', '")+"']")
}

func only(t *testing.T, messages []deliverytest.Message) deliverytest.Message {
	t.Helper()
	if len(messages) != 1 {
		t.Fatalf("got %d messages, want 1", len(messages))
	}
	return messages[0]
}

func unzip(content []byte) map[string][]byte {
	files := map[string][]byte{}
	for _, f := range must(zip.NewReader(bytes.NewReader(content), int64(len(content)))).File {
		files[f.Name] = must(io.ReadAll(must(f.Open())))
	}
	return files
}

func TestMailHasTheFiguresAndTheFilesAndNoOtherAddress(t *testing.T) {
	for _, security := range []config.Security{config.StartTLS, config.ImplicitTLS, config.NoTLS} {
		t.Run(string(security), func(t *testing.T) {
			server := deliverytest.NewSMTP(t, security, 0)
			o := newOffice(t, monthly("desk")+desk(ann, bob)+server.TOML())
			o.wantFinding("desk", true, "no message was sent")
			files := o.published(o.publish("2024-01"))
			wantText(t, o.send(sent)[0].Reply, ann+": 250 ", "queued")
			for own, other := range map[string]string{ann: bob, bob: ann} {
				m := only(t, server.Messages(own))
				if len(m.To) != 1 || bytes.Contains(m.Raw, []byte(other)) {
					t.Errorf("%s can see %s", own, other)
				}
				wantEqual(t, m.Subject, "Bond indices, January 2024")
				wantEqual(t, must(m.Header.Date()).UTC(), start)
				wantFiles(t, m.Attachments, files)
				rows := must(csv.NewReader(bytes.NewReader(files["monthly_2024-01_v1_returns.csv"])).ReadAll())
				for _, row := range rows[1:] {
					level, total := row[slices.Index(rows[0], "level")], row[slices.Index(rows[0], "total")]
					wantText(t, m.Text, "Wide Market", "Short Bonds", level+"\n", total+" %")
					wantText(t, m.HTML, "Wide Market", ">"+level+"<", ">"+total+"<")
				}
			}
		})
	}
}

func TestMailIsNeverSentWithLessSecurityThanConfigured(t *testing.T) {
	plain, secure := deliverytest.NewSMTP(t, config.NoTLS, 0), deliverytest.NewSMTP(t, config.StartTLS, 0)
	o := newOffice(t, monthly("desk")+desk(ann)+secure.TOML())
	o.publish("2024-01")
	for block, reply := range map[string]string{
		strings.Replace(plain.TOML(), `"none"`, `"starttls"`, 1):                     "does not offer STARTTLS",
		strings.Replace(plain.TOML(), `"none"`, `"tls"`, 1):                          "does not look like a TLS handshake",
		strings.Replace(secure.TOML(), secure.CAFile, plain.CAFile, 1):               "certificate",
		strings.Replace(secure.TOML(), secure.PasswordFile, o.write("p", "oops"), 1): "535",
	} {
		o.configure(monthly("desk") + desk(ann) + block)
		wantText(t, o.send(failed)[0].Reply, reply)
		o.resendFirst(false)
	}
	wantEqual(t, len(plain.Messages(ann))+len(secure.Messages(ann)), 0)
}

func TestEachAddressSucceedsOrFailsOnItsOwn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSMTP(t, config.StartTLS, 0)
		o := newOfficeAt(t, location, operators+monthly("desk")+desk(ann, bob, cat)+server.TOML())
		o.publish("2024-01")
		server.At(func(stage deliverytest.Stage, address string) error {
			if stage == deliverytest.Recipient {
				return map[string]error{ann: deliverytest.Reply(550, "no such\x00user \xff"), bob: deliverytest.Reply(451, "try later")}[address]
			}
			return nil
		})
		wantText(t, o.send(retrying, sent)[0].Reply, ann+": recipient: 550 no such", bob+": recipient: 451 try later")
		server.At(nil)
		o.wait(time.Minute)
		o.send(failed, sent)
		o.wantOutcomes(db.AttemptPermanent, db.AttemptTemporary, db.AttemptSent, db.AttemptSent)
		alerts := server.Messages(ops)
		wantEqual(t, alerts[1].Subject, "[monthend] Delivery failed: monthly 2024-01 v1 to desk")
		wantText(t, alerts[1].Text, "550 no such", "monthend deliveries resend 1")

		o.resendFirst(false)
		o.send(sent)
		for _, address := range []string{ann, bob, cat} {
			only(t, server.Messages(address))
		}
	})
}

func TestALostAcceptanceReusesTheMessageIDAndAResendDoesNot(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	o := newOffice(t, monthly("desk")+desk(ann)+server.TOML())
	o.publish("2024-01")
	server.At(func(stage deliverytest.Stage, _ string) error {
		return map[deliverytest.Stage]error{deliverytest.Accepted: deliverytest.ErrDrop}[stage]
	})
	o.send(retrying)
	server.At(nil)
	o.wait(time.Minute)
	o.send(sent)
	o.resendFirst(false)
	o.send(sent)
	var ids []string
	for _, m := range server.Messages(ann) {
		ids = append(ids, m.Header.Get("Message-ID"))
	}
	if len(ids) != 3 || ids[0] != ids[1] || ids[1] == ids[2] || !strings.HasSuffix(ids[0], "@example.com>") {
		t.Errorf("got %q, want two alike and then another", ids)
	}
}

func TestALargeMessageIsZippedOrElseLinked(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	toml := monthly("desk") + desk(ann) + server.TOML()
	o := newOffice(t, toml)
	files := o.published(o.publish("2024-01"))
	o.send(sent)
	under := func(top string, limit int, want db.DeliveryState) (deliverytest.Message, string) {
		o.configure(top + toml + fmt.Sprintf("max_megabytes = %.7f\n", (float64(limit)+0.5)/1e6))
		o.resendFirst(false)
		reply := o.send(want)[0].Reply
		return server.Messages(ann)[len(server.Messages(ann))-1], reply
	}
	whole := len(server.Messages(ann)[0].Raw)
	m, _ := under("", whole+2, sent)
	wantFiles(t, m.Attachments, files)

	zipped, _ := under("", whole-3, sent) // the files alone are far smaller: it is the encoded size that counts
	wantText(t, zipped.Text, "The files are zipped")
	wantDelivered(t, unzip(zipped.Attachments["monthly_2024-01_v1.zip"]), files)

	_, reply := under("", len(zipped.Raw)-100, failed)
	wantText(t, reply, "portal_url")
	m, _ = under("portal_url = 'https://indices.example.com/'\n", len(zipped.Raw)-100, sent)
	wantEqual(t, len(m.Attachments), 0)
	wantText(t, m.Text, "not attached", "https://indices.example.com/publications/monthly/2024-01")
	wantText(t, m.HTML, `href="https://indices.example.com/publications/monthly/2024-01"`)

	strict := deliverytest.NewSMTP(t, config.StartTLS, int64(whole-100))
	o.configure(monthly("desk") + desk(ann) + strict.TOML())
	o.resendFirst(false)
	wantText(t, o.send(sent)[0].Reply, "zipped")
}

func TestUsersTextStaysTextInMail(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	title := `"Zürich <b>\r\nBcc: ` + bob + `\r\n\r\n.\r\n` + strings.Repeat("long ", 300) + `"`
	o := newOffice(t, strings.Replace(monthly("desk"), "'Bond indices'", title, 1)+desk(ann)+server.TOML())
	o.publish("2024-01")
	o.send(sent)
	m := only(t, server.Messages(ann))
	wantEqual(t, m.Header.Get("Bcc"), "")
	wantText(t, m.Subject, "Zürich <b> Bcc: "+bob)
	wantText(t, m.HTML, "Zürich &lt;b&gt;")
}

func TestAPasswordThatAServerEchoesIsHidden(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	o := newOffice(t, operators+monthly("desk")+desk(ann, bob)+server.TOML())
	encoded := base64.StdEncoding.EncodeToString([]byte("\x00" + deliverytest.User + "\x00" + deliverytest.Password))
	server.At(func(deliverytest.Stage, string) error {
		return deliverytest.Reply(535, "bad "+deliverytest.Password+" in "+encoded)
	})
	o.publish("2024-01")
	wantText(t, o.send(failed, failed)[0].Reply, "535 bad *** in ***")
	o.wantNowhere(deliverytest.Password, encoded)
	wantEqual(t, server.Connections(), 2) // one refused login for the desk, not one an address; one for the alert
}

func TestASilentMailServerTimesOut(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	server.Greet(deliverytest.Hang)
	o := newOffice(t, monthly("desk")+desk(ann)+server.TOML()+"[delivery]\ntimeout = '300ms'\n")
	o.publish("2024-01")
	wantText(t, o.send(retrying)[0].Reply, "timed out")
}
