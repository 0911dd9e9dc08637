package deliverytest

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

// The account on both kinds of server.
const (
	User     = "files"
	Password = "correct horse battery"
)

// ErrDrop, from a hook, cuts the connection with no answer.
var ErrDrop = errors.New("drop the connection")

// Operation is a change that a client asks an SFTP server to make.
type Operation struct {
	Method string // Open, Write, Rename, PosixRename or Remove
	Name   string // of the file, without its folder
	Target string // of a rename
	Offset int64  // of a write, in bytes
}

// SFTP is a server that keeps its files in a real folder.
type SFTP struct {
	*Listener
	Dir        string          // the folder that clients know as "in"
	HostKeys   []ssh.PublicKey // Ed25519, ECDSA and RSA
	KnownHosts string          // a file with the first of them
	ClientKey  ed25519.PrivateKey
	KeyFile    string // has ClientKey, with no passphrase
	// NoPosixRename makes it a server that lacks the extension.
	NoPosixRename atomic.Bool
	// OnlyPrompts makes it a server that takes a password only by keyboard-interactive, as those with PAM often do.
	OnlyPrompts atomic.Bool

	hook atomic.Pointer[func(Operation) error]
}

// rsaKey is shared, being slow to make.
var rsaKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })

func newKey() ed25519.PrivateKey {
	seed := make([]byte, ed25519.SeedSize)
	must(rand.Read(seed))
	return ed25519.NewKeyFromSeed(seed)
}

// NewSFTP starts a server that lets User in with ClientKey or Password.
func NewSFTP(t testing.TB) *SFTP {
	t.Helper()
	s := &SFTP{Dir: filepath.Join(t.TempDir(), "in"), ClientKey: newKey(), Listener: listen(t)}
	if err := os.Mkdir(s.Dir, 0o777); err != nil {
		t.Fatal(err)
	}
	allowed := must(ssh.NewPublicKey(s.ClientKey.Public())).Marshal()
	admit := func(c ssh.ConnMetadata, proven bool) (*ssh.Permissions, error) {
		if c.User() != User || !proven {
			return nil, errors.New("refused")
		}
		return &ssh.Permissions{}, nil
	}
	settings := &ssh.ServerConfig{
		PasswordCallback: func(c ssh.ConnMetadata, p []byte) (*ssh.Permissions, error) { return admit(c, string(p) == Password) },
		PublicKeyCallback: func(c ssh.ConnMetadata, k ssh.PublicKey) (*ssh.Permissions, error) {
			return admit(c, bytes.Equal(k.Marshal(), allowed))
		},
	}
	for _, key := range []any{newKey(), must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), rsaKey()} {
		signer := must(ssh.NewSignerFromKey(key))
		settings.AddHostKey(signer)
		s.HostKeys = append(s.HostKeys, signer.PublicKey())
	}
	s.KnownHosts = writeFile(t, "known_hosts", []byte(knownhosts.Line([]string{s.Host()}, s.HostKeys[0])+"\n"))
	s.KeyFile = writeFile(t, "id_ed25519", pem.EncodeToMemory(must(ssh.MarshalPrivateKey(s.ClientKey, ""))))
	go func() {
		for {
			conn, err := s.answered().Accept()
			if err != nil {
				return
			}
			go s.serve(conn, settings)
		}
	}()
	return s
}

// TOML returns the line of a [[recipient]] block that delivers to the server.
func (s *SFTP) TOML() string {
	return fmt.Sprintf("sftp = { host = %q, user = %q, key_file = %q, known_hosts = %q, folder = \"in\" }\n",
		s.Host(), User, s.KeyFile, s.KnownHosts)
}

// Before has hook called ahead of each change, from any goroutine; nil removes it. Its error is the server's
// answer in place of the change: ErrDrop, sftp.ErrSSHFxPermissionDenied, or any other for a general failure.
func (s *SFTP) Before(hook func(Operation) error) { s.hook.Store(&hook) }

func (s *SFTP) serve(conn net.Conn, settings *ssh.ServerConfig) {
	defer func() { _ = conn.Close() }()
	if s.OnlyPrompts.Load() {
		settings = prompting(*settings)
	}
	_, channels, requests, err := ssh.NewServerConn(conn, settings)
	if err != nil {
		return
	}
	go ssh.DiscardRequests(requests)
	for offered := range channels {
		channel, requests, err := offered.Accept()
		if err != nil {
			return
		}
		go func() {
			for request := range requests {
				_ = request.Reply(request.Type == "subsystem", nil)
			}
		}()
		d := &disk{s, conn}
		server := sftp.NewRequestServer(&announcer{Channel: channel, plain: s.NoPosixRename.Load()},
			sftp.Handlers{FileGet: d, FilePut: d, FileCmd: d, FileList: d})
		_, _ = server.Serve(), server.Close()
	}
}

func prompting(settings ssh.ServerConfig) *ssh.ServerConfig {
	check := settings.PasswordCallback
	settings.PasswordCallback = nil
	settings.KeyboardInteractiveCallback = func(c ssh.ConnMetadata, ask ssh.KeyboardInteractiveChallenge) (*ssh.Permissions, error) {
		answers, err := ask("", "", []string{"Password: "}, []bool{false})
		if err == nil {
			_, err = ask("", "", nil, nil) // OpenSSH ends with a round that has no question
		}
		if err != nil {
			return nil, err
		}
		return check(c, []byte(answers[0]))
	}
	return &settings
}

// announcer can strip the extensions from a server's first packet. The library sets them only for a whole process.
type announcer struct {
	ssh.Channel
	plain bool
}

func (a *announcer) Write(packet []byte) (int, error) {
	if !a.plain {
		return a.Channel.Write(packet)
	}
	a.plain = false
	_, err := a.Channel.Write([]byte{0, 0, 0, 5, 2, 0, 0, 0, 3}) // length, SSH_FXP_VERSION, 3
	return len(packet), err
}
