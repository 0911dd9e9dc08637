package delivery

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wneessen/go-mail/smtp"

	"monthend/internal/config"
)

// acceptancePatience multiplies the time-out while a server decides on a whole message. To give up then
// risks sending it twice, so RFC 5321 asks for ten minutes.
const acceptancePatience = 10

// mailRoute sends a message of its own to each address, so that none sees another.
type mailRoute struct {
	config    *config.Delivery
	addresses []string
	now       func() time.Time
}

func (r mailRoute) destinations() []string { return r.addresses }

func (r mailRoute) open(ctx context.Context, secrets *secrets) (session, error) {
	server := r.config.SMTP
	security, err := tlsSettings(server)
	if err != nil {
		return nil, permanent(err)
	}
	var password string
	if server.User != "" {
		if password, err = secrets.read("password", server.Password); err != nil {
			return nil, err
		}
		secrets.remember("\x00" + server.User + "\x00" + password) // as AUTH PLAIN sends it
	}
	line, err := dial(ctx, server.Host, r.config.Timeout)
	if err != nil {
		return nil, err
	}
	s := &mailSession{mailRoute: r, line: line}
	err = s.step("connect to "+server.Host, func() error { return s.greet(security) })
	if err == nil && server.User != "" {
		err = s.step("log in as "+server.User, func() error { return s.logIn(security.ServerName, password) })
	}
	if err != nil {
		line.hangUp()
		return nil, err
	}
	return s, nil
}

func tlsSettings(server *config.SMTP) (*tls.Config, error) {
	name, _, err := net.SplitHostPort(server.Host)
	settings := &tls.Config{ServerName: name}
	if err != nil || server.CAFile == "" {
		return settings, err
	}
	authorities, err := os.ReadFile(server.CAFile)
	if err != nil {
		return nil, fmt.Errorf("read ca_file: %w", err)
	}
	if settings.RootCAs = x509.NewCertPool(); !settings.RootCAs.AppendCertsFromPEM(authorities) {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", server.CAFile)
	}
	return settings, nil
}

type mailSession struct {
	mailRoute
	line   *line
	client *smtp.Client
}

// step is one exchange. A reply in the 500s is permanent, and so is a server that cannot prove who it is.
func (s *mailSession) step(what string, exchange func() error) error {
	return s.line.step(what, func() error {
		err := exchange()
		var reply *textproto.Error
		if errors.As(err, &reply) {
			err = fmt.Errorf("%d %s", reply.Code, reply.Msg)
		}
		if reply != nil && reply.Code >= 500 || errors.As(err, new(*tls.CertificateVerificationError)) || errors.As(err, new(tls.RecordHeaderError)) {
			return permanent(err)
		}
		return err
	})
}

func (s *mailSession) greet(security *tls.Config) (err error) {
	server := s.config.SMTP
	var conn net.Conn = s.line
	if server.TLS == config.ImplicitTLS {
		conn = tls.Client(conn, security)
	}
	if s.client, err = smtp.NewClient(conn, security.ServerName); err != nil {
		return err
	}
	s.client.SkipSMTPUTF8(true) // every header is ASCII, and a relay may lack the extension
	if err := s.client.Hello(domainOf(server.From.Address)); err != nil || server.TLS != config.StartTLS {
		return err
	}
	if offered, _ := s.client.Extension("STARTTLS"); !offered {
		return permanent(errors.New(`the server does not offer STARTTLS; tls = "none" would send without encryption`))
	}
	return s.client.StartTLS(security)
}

func (s *mailSession) logIn(host, password string) error {
	user := s.config.SMTP.User
	_, offered := s.client.Extension("AUTH")
	// The configuration allows a password without TLS only on this machine.
	switch methods := strings.Fields(strings.ToUpper(offered)); {
	case slices.Contains(methods, "PLAIN"):
		return s.client.Auth(smtp.PlainAuth("", user, password, host, true))
	case slices.Contains(methods, "LOGIN"):
		return s.client.Auth(smtp.LoginAuth(user, password, host, true))
	}
	return permanent(fmt.Errorf("the server offers neither PLAIN nor LOGIN authentication, but %q", offered))
}

func (s *mailSession) address(to string) error {
	from := s.config.SMTP.From.Address
	if err := s.step("sender "+from, func() error { return s.client.Mail("<" + from + ">") }); err != nil {
		return err
	}
	return s.step("recipient", func() error { return s.client.Rcpt("<" + to + ">") })
}

// sizeLimit is the configured limit, or the server's own if that is lower.
func (s *mailSession) sizeLimit() int {
	_, announced := s.client.Extension("SIZE")
	if size, err := strconv.Atoi(announced); err == nil && size > 0 {
		return min(size, s.config.SMTP.MaxBytes)
	}
	return s.config.SMTP.MaxBytes
}

func (s *mailSession) send(p *parcel, to string) (reply string, err error) {
	message, how, err := envelope{s.config, p, to, s.now()}.fit(s.sizeLimit())
	if err != nil {
		return "", permanent(err)
	}
	if err := s.address(to); err != nil {
		return "", err
	}
	err = s.step("message", func() error {
		body, err := s.client.Data()
		if err != nil {
			return err
		}
		if _, err := io.Copy(body, metered{bytes.NewReader(message), s.line}); err != nil {
			return err
		}
		s.line.watchdog.Reset(acceptancePatience * s.line.timeout)
		err = body.Close()
		if answered, ok := body.(*smtp.DataCloser); ok {
			reply = "250 " + answered.ServerResponse() + how
		}
		return err
	})
	return reply, err
}

func (s *mailSession) probe(to string) (string, error) {
	if err := s.address(to); err != nil {
		return "", err
	}
	return s.config.SMTP.Host + " accepts this address; no message was sent", s.step("reset", s.client.Reset)
}

func (s *mailSession) close() {
	_ = s.step("log out", s.client.Quit) // the outcome is settled by now
	s.line.hangUp()
}

func domainOf(address string) string { return address[strings.LastIndex(address, "@")+1:] }
