package config

import (
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	mailServer = "[smtp]\nhost = 'mail.example.com'\nfrom = 'a@example.com'\n"
	bank       = "[[recipient]]\nid = 'bank'\n"
	bankFolder = bank + "folder = 'out'\n"
	bankSFTP   = bank + "sftp = { host = 'example.com', user = 'u', known_hosts = 'k'"
)

func TestDeliveryDefaults(t *testing.T) {
	c := parse(t, "operators = 'Ops <ops@example.com>'\n"+base+mailServer+bankSFTP+", password_file = 'p' }")
	d := c.Delivery
	equal(t, "settings", []any{d.Operators, d.Timeout, d.SMTP.Host, d.SMTP.TLS, d.SMTP.MaxBytes},
		[]any{[]string{"ops@example.com"}, time.Minute, "mail.example.com:587", StartTLS, 10_000_000})
	equal(t, "sftp", *d.Recipients["bank"].SFTP, SFTP{
		Host: "example.com:22", User: "u", KnownHosts: filepath.Join(c.Dir, "k"), Folder: ".", Password: Secret{File: filepath.Join(c.Dir, "p")},
	})
}

func TestFaultsOfDelivery(t *testing.T) {
	const toBank = "[[publication]]\nid = 'p'\nto = ['bank']\n"
	for blocks, want := range map[string]string{
		bank:                             "5: recipient: give one of",
		bank + "email = 'a@example.com'": "7: recipient.email: e-mail needs an [smtp]",
		bankFolder + "email = 'a@example.com'\n" + mailServer:                      "7: recipient.folder: cannot go with email",
		bank + `email = "a@example.com\r\nBcc: b@example.com"` + "\n" + mailServer: "is not one e-mail address",
		bank + "email = 'a@example.com, b@example.com'\n" + mailServer:             "is not one e-mail address",
		bankSFTP + " }":                                            "7: recipient.sftp: give key_file",
		bankSFTP + ", password = 'hunter2' }":                      "7: recipient.sftp.password: a secret does not belong",
		bankSFTP + ", password_env = 'hunter2!' }":                 "must be the name of an environment variable",
		bank + "sftp = { host = 'h', user = 'u', key_file = 'k' }": "known_hosts is missing",
		bank + "sftp = { host = 'u:hunter2@h', user = 'u', key_file = 'k', known_hosts = 'k' }": "must be a name or an address",
		bankFolder + "file_name = '../{period}'":                                                "8: recipient.file_name: \"../{period}\" is not safe",
		bankFolder + `file_name = 'a\{period}'`:                                                 "is not safe",
		bankFolder + "file_name = '{month}'":                                                    `"{month}" is not one of the fields`,
		bankFolder + "file_name = 'latest'":                                                     "needs {period} or {date}",
		bankFolder + "file_name = '{period}.csv'":                                               "has an extension",
		bankFolder + "separator = '.'":                                                          "8: recipient.separator:",
		bankFolder + "columns.returns = ['totel']":                                              `returns has no column "totel"; did you mean "total"?`,
		bankFolder + "columns.restatements = ['none']":                                          `restatements has no column`,
		bankFolder + "columns.return = ['total']":                                               `did you mean "returns"?`,
		bankFolder + "indices = ['none']":                                                       `no index has the id "none"`,
		toBank:                                                                                  `7: publication.to: no recipient has the id "bank"`,
		toBank + "formats = ['csv']\n" + bankFolder + "formats = ['xlsx']":                      "bank would get nothing",
		toBank + strings.Replace(toBank, "'p'", "'q'", 1) + bankFolder + "file_name = '{date}'": "10: publication.to: bank also gets p",
		mailServer + "user = 'u'":                                                               "give both or neither",
		mailServer + "user = 'u'\npassword_env = 'P'\ntls = 'none'":                             "unencrypted",
		"[delivery]\nattempts = 1.5":                                                            "6: delivery.attempts: must be a whole number",
	} {
		if got := faults(t, base+blocks); len(got) != 1 || !strings.Contains(got[0], want) || strings.Contains(got[0], "hunter2") {
			t.Errorf("%s\n got %q\nwant %q", blocks, got, want)
		}
	}
}
