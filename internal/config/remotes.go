package config

import (
	"errors"
	"fmt"
	"net"
	"net/mail"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// SFTP is a folder on a recipient's server.
type SFTP struct {
	Host       string // with its port
	User       string
	KeyFile    string // may be empty if there is a password
	Passphrase Secret
	Password   Secret
	KnownHosts string
	Folder     string // on the server; "." is where the user starts
}

// Security is how a connection to the mail server is encrypted.
type Security string

// The kinds of security.
const (
	StartTLS    Security = "starttls"
	ImplicitTLS Security = "tls"
	NoTLS       Security = "none"
)

// SMTP is the mail server.
type SMTP struct {
	Host     string // with its port
	From     *mail.Address
	TLS      Security
	CAFile   string // empty for the system's authorities
	User     string // empty for no authentication
	Password Secret
	MaxBytes int // of an encoded message
}

// Secret says where a secret is kept: in an environment variable or in a file. It never holds one.
type Secret struct{ Variable, File string }

// IsSet reports whether the configuration names the secret.
func (s Secret) IsSet() bool { return s != Secret{} }

func (c *Config) readSFTP(v value) (*SFTP, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	s := &SFTP{Folder: ".", Password: c.readSecret(t, "password"), Passphrase: c.readSecret(t, "passphrase")}
	required(t, "host", &s.Host, hostAndPort("22"))
	required(t, "user", &s.User, oneLine)
	required(t, "known_hosts", &s.KnownHosts, c.localPath)
	optional(t, "key_file", &s.KeyFile, c.localPath)
	optional(t, "folder", &s.Folder, oneLine)
	if !t.has("key_file") && !namesSecret(t, "password") {
		t.fail("give key_file, password_env or password_file")
	}
	if !t.has("key_file") && s.Passphrase.IsSet() {
		t.fail("a passphrase needs a key_file")
	}
	return s, true
}

func (c *Config) readSMTP(v value) (*SMTP, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	s := &SMTP{TLS: StartTLS, Password: c.readSecret(t, "password")}
	optional(t, "tls", &s.TLS, oneOf(StartTLS, ImplicitTLS, NoTLS))
	hasHost := required(t, "host", &s.Host, hostAndPort(map[Security]string{StartTLS: "587", ImplicitTLS: "465", NoTLS: "25"}[s.TLS]))
	required(t, "from", &s.From, parsed(parseMailbox))
	optional(t, "ca_file", &s.CAFile, c.localPath)
	optional(t, "user", &s.User, oneLine)
	megabytes := 10.0
	optional(t, "max_megabytes", &megabytes, number("from 0.01 to 1000", func(n float64) bool { return n >= 0.01 && n <= 1000 }))
	s.MaxBytes = int(megabytes * 1e6)

	name, _, _ := net.SplitHostPort(s.Host)
	switch {
	case t.has("user") != namesSecret(t, "password"):
		t.fail("user goes with password_env or password_file: give both or neither")
	case hasHost && t.has("user") && s.TLS == NoTLS && name != "localhost" && !net.ParseIP(name).IsLoopback():
		t.key("tls").fail(`"none" would send the password to %s unencrypted`, name)
	}
	return s, true
}

var variableName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// readSecret reads name_env or name_file. Its faults never quote a value, which may be the secret itself.
func (c *Config) readSecret(t *table, name string) (s Secret) {
	optional(t, name, new(string), parsed(func(string) (string, error) {
		return "", fmt.Errorf("a secret does not belong in this file: name its variable in %[1]s_env, or its file in %[1]s_file", name)
	}))
	optional(t, name+"_env", &s.Variable, parsed(func(text string) (string, error) {
		if !variableName.MatchString(text) {
			return "", errors.New("must be the name of an environment variable")
		}
		return text, nil
	}))
	if optional(t, name+"_file", &s.File, c.localPath) && s.Variable != "" {
		t.key(name+"_file").fail("cannot go with %s_env", name)
	}
	return s
}

func namesSecret(t *table, name string) bool {
	return t.has(name) || t.has(name+"_env") || t.has(name+"_file")
}

func (c *Config) localPath(v value) (string, bool) {
	path, ok := oneLine(v)
	return c.resolve(path), ok
}

var oneLine = parsed(func(text string) (string, error) {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return "", errors.New("must not hold a line break or other control character")
	}
	return text, nil
})

var hostName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9._-]*$`)

func hostAndPort(usual string) reader[string] {
	return parsed(func(text string) (string, error) {
		name, port, err := net.SplitHostPort(text)
		if err != nil {
			name, port = strings.Trim(text, "[]"), usual
		}
		if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 || !hostName.MatchString(name) && net.ParseIP(name) == nil {
			return "", fmt.Errorf(`must be a name or an address, with a port if it is not %s, as in "example.com:2222"`, usual)
		}
		return net.JoinHostPort(name, port), nil
	})
}

// plainAddress is an address that needs neither quoting nor an extension of SMTP.
var plainAddress = regexp.MustCompile("^[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9.-]+$")

func parseMailbox(text string) (*mail.Address, error) {
	a, err := mail.ParseAddress(text)
	if err != nil || !plainAddress.MatchString(a.Address) || strings.ContainsFunc(text+a.Name, unicode.IsControl) {
		return nil, fmt.Errorf("%q is not one e-mail address in ASCII", text)
	}
	return a, nil
}

// mailboxes reads addresses, without their display names.
var mailboxes = oneOrList(parsed(func(text string) (string, error) {
	a, err := parseMailbox(text)
	if err != nil {
		return "", err
	}
	return a.Address, nil
}))
