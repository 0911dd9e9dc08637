package delivery

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"

	"monthend/internal/config"
)

func sshSettings(c *config.SFTP, secrets *secrets) (*ssh.ClientConfig, error) {
	settings := &ssh.ClientConfig{User: c.User}
	if err := checkHostKeys(settings, c.KnownHosts, c.Host); err != nil {
		return nil, err
	}
	if c.KeyFile != "" {
		key, err := readKey(c, secrets)
		if err != nil {
			return nil, err
		}
		settings.Auth = append(settings.Auth, ssh.PublicKeys(key))
	}
	if c.Password.IsSet() {
		password, err := secrets.read("password", c.Password)
		if err != nil {
			return nil, err
		}
		// Some servers take a password only as the answer to a prompt.
		prompted := func(_, _ string, questions []string, _ []bool) ([]string, error) {
			return slices.Repeat([]string{password}, len(questions)), nil
		}
		settings.Auth = append(settings.Auth, ssh.Password(password), ssh.KeyboardInteractive(prompted))
	}
	return settings, nil
}

func readKey(c *config.SFTP, secrets *secrets) (ssh.Signer, error) {
	content, err := os.ReadFile(c.KeyFile)
	if err != nil {
		return nil, fmt.Errorf("read key_file: %w", err)
	}
	key, err := ssh.ParsePrivateKey(content)
	if errors.As(err, new(*ssh.PassphraseMissingError)) {
		if !c.Passphrase.IsSet() {
			return nil, fmt.Errorf("%s has a passphrase: give passphrase_env or passphrase_file", c.KeyFile)
		}
		var passphrase string
		if passphrase, err = secrets.read("passphrase", c.Passphrase); err != nil {
			return nil, err
		}
		key, err = ssh.ParsePrivateKeyWithPassphrase(content, []byte(passphrase))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the private key %s: %w", c.KeyFile, err)
	}
	return key, nil
}

// checkHostKeys makes a client accept only the host's keys in a known_hosts file. It also asks the server for
// those kinds of key, since a server with several would otherwise show one that the file may lack.
func checkHostKeys(settings *ssh.ClientConfig, file, host string) error {
	check, err := knownhosts.New(file)
	if err != nil {
		return fmt.Errorf("read known_hosts: %w", err)
	}
	known, err := knownKeys(check, host)
	if err != nil {
		return err
	}
	if len(known) == 0 {
		name, port, _ := net.SplitHostPort(host)
		return fmt.Errorf("%s has no key for %s: add the output of `ssh-keyscan -p %s %s`, once the recipient has confirmed its fingerprint",
			file, knownhosts.Normalize(host), port, name)
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return fmt.Errorf("read known_hosts: %w", err)
	}
	lines := strings.Split(string(content), "\n")
	for _, k := range known {
		switch {
		case k.Line <= len(lines) && strings.HasPrefix(strings.TrimSpace(lines[k.Line-1]), "@cert-authority"):
			settings.HostKeyAlgorithms = append(settings.HostKeyAlgorithms, ssh.CertAlgoED25519v01, ssh.CertAlgoECDSA256v01,
				ssh.CertAlgoECDSA384v01, ssh.CertAlgoECDSA521v01, ssh.CertAlgoRSASHA512v01, ssh.CertAlgoRSASHA256v01)
		case k.Key.Type() == ssh.KeyAlgoRSA:
			settings.HostKeyAlgorithms = append(settings.HostKeyAlgorithms, ssh.KeyAlgoRSASHA512, ssh.KeyAlgoRSASHA256, ssh.KeyAlgoRSA)
		default:
			settings.HostKeyAlgorithms = append(settings.HostKeyAlgorithms, k.Key.Type())
		}
	}
	settings.HostKeyCallback = func(host string, remote net.Addr, key ssh.PublicKey) error {
		if err := check(host, remote, key); err != nil {
			return permanent(fmt.Errorf("the server's host key, %s %s, is not one that %s allows (%w)",
				key.Type(), ssh.FingerprintSHA256(key), file, err))
		}
		return nil
	}
	return nil
}

// knownKeys returns a host's keys. The library lists them only in its refusal of another key.
func knownKeys(check ssh.HostKeyCallback, host string) ([]knownhosts.KnownKey, error) {
	nobody, err := ssh.NewPublicKey(make(ed25519.PublicKey, ed25519.PublicKeySize))
	if err != nil {
		return nil, err
	}
	var refusal *knownhosts.KeyError
	if err := check(host, &net.TCPAddr{}, nobody); !errors.As(err, &refusal) {
		return nil, err
	}
	return refusal.Want, nil
}

// classifyLogin tells a refusal from a broken connection. The library has no type for a refused login.
func classifyLogin(err error) error {
	if errors.As(err, new(*ssh.AlgorithmNegotiationError)) || strings.Contains(err.Error(), "unable to authenticate") {
		return permanent(err)
	}
	return err
}
