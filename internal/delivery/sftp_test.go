package delivery_test

import (
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/delivery/deliverytest"
)

func TestFilesAreRenamedIntoPlaceAndTheManifestGoesLast(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSFTP(t)
		o := newOfficeAt(t, location, monthly("bank")+recipient("bank", server.TOML()))
		release := o.publish("2024-01")
		for round, method := range []string{"PosixRename", "Rename", "PosixRename"} {
			server.NoPosixRename.Store(method == "Rename")
			var mutex sync.Mutex
			var last string
			server.Before(func(op deliverytest.Operation) error {
				mutex.Lock()
				defer mutex.Unlock()
				switch op.Method {
				case "Open", "Write":
					if _, err := os.Stat(filepath.Join(server.Dir, "monthly_2024-01_v1.sha256")); err == nil || !strings.HasSuffix(op.Name, ".part") {
						t.Errorf("%+v is under a final name, or beside the manifest", op)
					}
				case "Rename", "PosixRename":
					wantEqual(t, op.Method, method)
					last = op.Target
				}
				return nil
			})
			if round > 0 { // over the files that are there
				o.resendFirst(false)
			}
			o.send(sent)
			wantEqual(t, last, "monthly_2024-01_v1.sha256")
			wantDelivered(t, filesIn(server.Dir), o.published(release))
		}
		o.publish("2024-01")
		o.send()
		o.wantOutcomes(db.AttemptSent, db.AttemptSent, db.AttemptSent)
	})
}

func TestAConnectionDroppedAtAnyStepLeavesOnlyWholeFiles(t *testing.T) {
	server := deliverytest.NewSFTP(t)
	o := newOffice(t, monthly("bank")+recipient("bank", server.TOML())+"[delivery]\nattempts = 99\n")
	want := o.published(o.publish("2024-01"))
	drops := 0
	for ; ; drops++ {
		var mutex sync.Mutex
		steps, allowed := 0, drops
		server.Before(func(op deliverytest.Operation) error {
			mutex.Lock()
			defer mutex.Unlock()
			if op.Method == "Remove" {
				return nil
			}
			if steps++; steps > allowed {
				return deliverytest.ErrDrop
			}
			return nil
		})
		if _, err := o.courier.SendDue(t.Context()); err == nil {
			break
		}
		wantEqual(t, must(o.Store.Delivery(t.Context(), 1)).State, retrying)
		for name, content := range filesIn(server.Dir) {
			if !strings.HasSuffix(name, ".part") && string(content) != string(want[name]) {
				t.Fatalf("after %d steps, %s is visible but not whole", drops, name)
			}
		}
		o.wait(time.Hour)
	}
	if least := 3 * (len(want) + 1); drops < least { // an open, a write and a rename each
		t.Errorf("dropped at %d steps, want at least %d", drops, least)
	}
	wantDelivered(t, filesIn(server.Dir), want)
}

func TestARetryAfterTheManifestSendsNothingAgain(t *testing.T) {
	server := deliverytest.NewSFTP(t)
	o := newOffice(t, monthly("bank")+recipient("bank", server.TOML()))
	o.publish("2024-01")
	server.Before(func(op deliverytest.Operation) error {
		if strings.HasSuffix(op.Target, ".sha256") { // done, but the answer is lost
			return errors.Join(os.Rename(filepath.Join(server.Dir, op.Name), filepath.Join(server.Dir, op.Target)), deliverytest.ErrDrop)
		}
		return nil
	})
	o.send(retrying)
	server.Before(func(op deliverytest.Operation) error { return fmt.Errorf("unexpected %v", op) })
	o.wait(time.Minute)
	wantText(t, o.send(sent)[0].Reply, "there already")
}

func TestSFTPFailures(t *testing.T) {
	for name, test := range map[string]struct {
		cause func(*deliverytest.SFTP)
		state db.DeliveryState
		reply string
	}{
		"closes":          {func(s *deliverytest.SFTP) { s.Greet(deliverytest.Refuse) }, retrying, "log in"},
		"silent":          {func(s *deliverytest.SFTP) { s.Greet(deliverytest.Hang) }, retrying, "timed out"},
		"hangs in upload": {onWrite(func(s *deliverytest.SFTP) error { s.Stall(); return deliverytest.ErrDrop }), retrying, "upload: timed out"},
		"full":            {onWrite(func(*deliverytest.SFTP) error { return errors.New("disk full") }), retrying, "disk full"},
		"forbids":         {onWrite(func(*deliverytest.SFTP) error { return sftp.ErrSSHFxPermissionDenied }), failed, "permission denied"},
		"no folder":       {func(s *deliverytest.SFTP) { _ = os.Remove(s.Dir) }, failed, "no such folder"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := deliverytest.NewSFTP(t)
			test.cause(server)
			o := newOffice(t, monthly("bank", "archive")+recipient("bank", server.TOML())+recipient("archive", "folder = 'out'")+"[delivery]\ntimeout = '2s'\n")
			release := o.publish("2024-01")
			wantText(t, o.send(test.state, sent)[0].Reply, test.reply)
			wantDelivered(t, o.folder("out"), o.published(release))
		})
	}
}

func onWrite(fault func(*deliverytest.SFTP) error) func(*deliverytest.SFTP) {
	return func(s *deliverytest.SFTP) {
		s.Before(func(op deliverytest.Operation) error {
			if op.Method == "Write" {
				return fault(s)
			}
			return nil
		})
	}
}

func (o *office) wantFinding(id string, ok bool, reply string) {
	o.t.Helper()
	finding := must(o.courier.Test(o.t.Context(), id))[0]
	if finding.OK != ok || !strings.Contains(finding.Reply, reply) {
		o.t.Errorf("got %+v, want %v and %q", finding, ok, reply)
	}
}

func TestHostKeysAreAlwaysChecked(t *testing.T) {
	server, other := deliverytest.NewSFTP(t), deliverytest.NewSFTP(t)
	o := newOffice(t, monthly("bank")+recipient("bank", server.TOML()))
	trust := func(line string) { o.check(os.WriteFile(server.KnownHosts, []byte("# a comment\n"+line+"\n"), 0o600)) }
	line := func(host string, key ssh.PublicKey) string { return knownhosts.Line([]string{host}, key) }
	for _, key := range server.HostKeys {
		trust(line(server.Host(), key))
		o.wantFinding("bank", true, "removed a test file")
	}
	trust(line(knownhosts.HashHostname(knownhosts.Normalize(server.Host())), server.HostKeys[1]))
	o.wantFinding("bank", true, "")
	trust(line(other.Host(), server.HostKeys[0]))
	o.wantFinding("bank", false, "has no key for")
	trust(line(server.Host(), server.HostKeys[0]) + "\n@revoked " + line(server.Host(), server.HostKeys[0]))
	o.wantFinding("bank", false, "revoked")

	trust(line(server.Host(), other.HostKeys[0]))
	o.publish("2024-01")
	wantText(t, o.send(failed)[0].Reply, ssh.FingerprintSHA256(server.HostKeys[0]), "mismatch")
	wantEqual(t, names(filesIn(server.Dir)), "")
}

func TestSFTPLogins(t *testing.T) {
	server := deliverytest.NewSFTP(t)
	o := newOffice(t, "")
	o.write("locked", string(pem.EncodeToMemory(must(ssh.MarshalPrivateKeyWithPassphrase(server.ClientKey, "", []byte("open sesame"))))))
	o.write("phrase", "open sesame\r\n")
	t.Setenv("RIGHT", deliverytest.Password)
	t.Setenv("WRONG", "hunter2")
	use := func(keys string) {
		o.configure(monthly("bank") + recipient("bank", fmt.Sprintf("sftp = { host = %q, user = %q, known_hosts = %q, folder = 'in', %s }",
			server.Host(), deliverytest.User, server.KnownHosts, keys)))
	}
	for keys, fault := range map[string]string{
		"password_env = 'RIGHT'":                          "",
		"key_file = 'locked', passphrase_file = 'phrase'": "",
		"key_file = 'locked'":                             "has a passphrase",
		"key_file = 'locked', passphrase_env = 'WRONG'":   "password incorrect",
		"key_file = 'absent'":                             "read key_file",
		"password_env = 'NOT_SET_ANYWHERE'":               "no password in the variable NOT_SET_ANYWHERE",
	} {
		use(keys)
		o.wantFinding("bank", fault == "", fault)
	}
	use("password_env = 'WRONG'")
	o.publish("2024-01")
	wantText(t, o.send(failed)[0].Reply, "unable to authenticate")
	o.wantNowhere("hunter2")
}

// wantNowhere looks for secrets in the log and in the bytes of a SQLite database.
func (o *office) wantNowhere(secrets ...string) {
	o.t.Helper()
	everything := o.log.String() + string(must(os.ReadFile(o.location))) + string(must(os.ReadFile(o.location+"-wal")))
	for _, secret := range secrets {
		if strings.Contains(everything, secret) {
			o.t.Errorf("%q is in the log or the database", secret)
		}
	}
}
