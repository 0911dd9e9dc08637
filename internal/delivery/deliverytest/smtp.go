package deliverytest

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"math/big"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"monthend/internal/config"
)

// Stage is a point at which an SMTP server can fail.
type Stage string

// The stages.
const (
	Login     Stage = "login"
	Recipient Stage = "recipient"
	Data      Stage = "data"     // the message has been read, but not kept
	Accepted  Stage = "accepted" // it has been kept, but the client has not been told
)

// Reply returns the error with which a hook has the server give that answer.
func Reply(code int, text string) error {
	return &smtp.SMTPError{Code: code, EnhancedCode: smtp.NoEnhancedCode, Message: text}
}

// SMTP is a mail server that keeps what it is sent. It takes mail only from User with Password.
type SMTP struct {
	*Listener
	CAFile       string // its certificate
	PasswordFile string
	// OnlyLogin makes it a server that offers LOGIN in place of PLAIN.
	OnlyLogin atomic.Bool

	security config.Security
	hook     atomic.Pointer[func(Stage, string) error]
	inbox    sync.Mutex
	messages []Message
}

// NewSMTP starts a server. If maxBytes is above zero, it announces and enforces that limit on a message.
func NewSMTP(t testing.TB, security config.Security, maxBytes int64) *SMTP {
	t.Helper()
	key := newKey()
	details := &x509.Certificate{
		SerialNumber: big.NewInt(1), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
	}
	certificate := must(x509.CreateCertificate(rand.Reader, details, details, key.Public(), key))
	s := &SMTP{
		Listener: listen(t), security: security, PasswordFile: writeFile(t, "password", []byte(Password+"\n")),
		CAFile: writeFile(t, "ca.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
	}
	server := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) { return &session{server: s, conn: c}, nil }))
	server.Domain, server.MaxMessageBytes, server.ErrorLog = "localhost", maxBytes, log.New(io.Discard, "", 0)
	settings := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: key}}}
	listener := s.answered()
	switch security {
	case config.StartTLS:
		server.TLSConfig = settings
	case config.ImplicitTLS:
		listener = tls.NewListener(listener, settings)
	case config.NoTLS:
		server.AllowInsecureAuth = true
	}
	go func() { _ = server.Serve(listener) }()
	return s
}

// TOML returns the [smtp] block that sends through the server.
func (s *SMTP) TOML() string {
	return fmt.Sprintf("[smtp]\nhost = %q\nfrom = \"Index Team <indices@example.com>\"\ntls = %q\nca_file = %q\nuser = %q\npassword_file = %q\n",
		s.Host(), s.security, s.CAFile, User, s.PasswordFile)
}

// At has hook called at each stage with the recipient's address, from any goroutine; nil removes it.
// Its error, from Reply or ErrDrop, is the server's answer.
func (s *SMTP) At(hook func(stage Stage, address string) error) { s.hook.Store(&hook) }

// Messages returns the messages kept for an address, oldest first.
func (s *SMTP) Messages(address string) []Message {
	s.inbox.Lock()
	defer s.inbox.Unlock()
	return slices.DeleteFunc(slices.Clone(s.messages), func(m Message) bool { return !slices.Contains(m.To, address) })
}

type session struct {
	server   *SMTP
	conn     *smtp.Conn
	loggedIn bool
	to       []string
}

func (s *session) reach(stage Stage, address string) error {
	hook := s.server.hook.Load()
	if hook == nil || *hook == nil {
		return nil
	}
	err := (*hook)(stage, address)
	if errors.Is(err, ErrDrop) {
		_ = s.conn.Conn().Close()
	}
	return err
}

func (s *session) AuthMechanisms() []string {
	if s.server.OnlyLogin.Load() {
		return []string{sasl.Login}
	}
	return []string{sasl.Plain}
}

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	switch {
	case !slices.Contains(s.AuthMechanisms(), mechanism):
		return nil, smtp.ErrAuthUnknownMechanism
	case mechanism == sasl.Login:
		return &loginPrompts{session: s}, nil
	}
	return sasl.NewPlainServer(func(_, user, password string) error { return s.logIn(user, password) }), nil
}

func (s *session) logIn(user, password string) error {
	if err := s.reach(Login, ""); err != nil {
		return err
	}
	if s.loggedIn = user == User && password == Password; !s.loggedIn {
		return smtp.ErrAuthFailed
	}
	return nil
}

// loginPrompts is the server's side of AUTH LOGIN, which the SASL library lacks.
type loginPrompts struct {
	*session
	answers []string
}

func (l *loginPrompts) Next(response []byte) (challenge []byte, done bool, err error) {
	if response != nil {
		l.answers = append(l.answers, string(response))
	}
	if prompts := []string{"Username:", "Password:"}; len(l.answers) < len(prompts) {
		return []byte(prompts[len(l.answers)]), false, nil
	}
	return nil, true, l.logIn(l.answers[0], l.answers[1])
}

func (s *session) Mail(string, *smtp.MailOptions) error {
	if !s.loggedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	err := s.reach(Recipient, to)
	if err == nil {
		s.to = append(s.to, to)
	}
	return err
}

func (s *session) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	message, err := parseMessage(s.to, raw)
	if err != nil {
		return Reply(554, "malformed message: "+err.Error())
	}
	if err := s.reach(Data, s.to[0]); err != nil {
		return err
	}
	s.server.inbox.Lock()
	s.server.messages = append(s.server.messages, message)
	s.server.inbox.Unlock()
	return s.reach(Accepted, s.to[0])
}

func (s *session) Reset()        { s.to = nil }
func (s *session) Logout() error { return nil }
