package delivery_test

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"testing"

	"monthend/internal/dbtest"
)

const sshd = "/usr/sbin/sshd"

func keygen(t *testing.T, args ...string) {
	t.Helper()
	if said, err := exec.Command("ssh-keygen", append([]string{"-q"}, args...)...).CombinedOutput(); err != nil {
		t.Fatalf("ssh-keygen: %v: %s", err, said)
	}
}

// startOpenSSH runs a server with the keys in dir on a free loopback port, and returns the port.
func startOpenSSH(t *testing.T, dir, sftpFlags string) int {
	free := must(net.Listen("tcp", "127.0.0.1:0"))
	port := free.Addr().(*net.TCPAddr).Port
	_ = free.Close()
	server := exec.Command(sshd, "-D", "-e", "-f", os.DevNull)
	for _, option := range []string{
		fmt.Sprint("ListenAddress 127.0.0.1:", port), "PidFile none", "StrictModes no", "UsePAM no", "AuthenticationMethods publickey",
		"AuthorizedKeysFile " + filepath.Join(dir, "client.pub"), "HostCertificate " + filepath.Join(dir, "ecdsa-cert.pub"),
		"HostKey " + filepath.Join(dir, "ed25519"), "HostKey " + filepath.Join(dir, "ecdsa"), "HostKey " + filepath.Join(dir, "rsa"),
		"Subsystem sftp internal-sftp", "ForceCommand internal-sftp " + sftpFlags, "DisableForwarding yes",
	} {
		server.Args = append(server.Args, "-o", option)
	}
	log := bufio.NewScanner(must(server.StderrPipe()))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	var said []string
	t.Cleanup(func() {
		_ = server.Process.Kill()
		for t.Failed() && log.Scan() {
			t.Log("sshd:", log.Text())
		}
		_ = server.Wait()
	})
	for log.Scan() {
		if said = append(said, log.Text()); strings.Contains(log.Text(), "Server listening") {
			return port
		}
	}
	t.Fatalf("sshd did not start: %q", said)
	return 0
}

func TestOpenSSH(t *testing.T) {
	if _, err := os.Stat(sshd); err != nil {
		dbtest.Missing(t, "OpenSSH's server, "+sshd)
	}
	if _, err := os.Stat("/run/sshd"); err != nil && os.Geteuid() == 0 {
		dbtest.Missing(t, "the folder /run/sshd, without which sshd does not start as root")
	}
	keys := t.TempDir()
	for _, kind := range []string{"ed25519", "ecdsa", "rsa"} {
		keygen(t, "-t", kind, "-N", "", "-f", filepath.Join(keys, kind))
	}
	keygen(t, "-t", "ed25519", "-N", "", "-f", filepath.Join(keys, "authority"))
	keygen(t, "-s", filepath.Join(keys, "authority"), "-h", "-I", "test", "-n", "127.0.0.1", filepath.Join(keys, "ecdsa.pub"))
	keygen(t, "-t", "ed25519", "-a", "1", "-N", "open sesame", "-f", filepath.Join(keys, "client"))
	t.Setenv("PHRASE", "open sesame")

	for name, flags := range map[string]string{"whole": "", "without extensions": "-P posix-rename,fsync"} {
		t.Run(name, func(t *testing.T) {
			port, inbox := startOpenSSH(t, keys, flags), t.TempDir()
			o := newOffice(t, monthly("bank")+recipient("bank", fmt.Sprintf(
				"sftp = { host = '127.0.0.1:%d', user = %q, key_file = %q, passphrase_env = 'PHRASE', known_hosts = 'known', folder = %q }",
				port, must(user.Current()).Username, filepath.Join(keys, "client"), inbox)))
			for key, marker := range map[string]string{"ed25519": "", "ecdsa": "", "rsa": "", "authority": "@cert-authority "} {
				o.write("known", fmt.Sprintf("%s[127.0.0.1]:%d %s", marker, port, must(os.ReadFile(filepath.Join(keys, key+".pub")))))
				o.wantFinding("bank", true, "removed a test file")
			}
			release := o.publish("2024-01")
			o.send(sent)
			o.resendFirst(false)
			o.send(sent)
			wantDelivered(t, filesIn(inbox), o.published(release))
			check := exec.Command("sha256sum", "--check", "--strict", "monthly_2024-01_v1.sha256")
			check.Dir = inbox
			if check.Err == nil { // macOS has none
				wantText(t, string(must(check.Output())), "monthly_2024-01_v1.html: OK")
			}
		})
	}
}
