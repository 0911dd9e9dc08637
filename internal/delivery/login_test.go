package delivery_test

import (
	"fmt"
	"os"
	"testing"

	"monthend/internal/config"
	"monthend/internal/delivery/deliverytest"
)

func TestServersThatPromptForThePassword(t *testing.T) {
	mail, files := deliverytest.NewSMTP(t, config.StartTLS, 0), deliverytest.NewSFTP(t)
	mail.OnlyLogin.Store(true)
	files.OnlyPrompts.Store(true)
	bank := fmt.Sprintf("sftp = { host = %q, user = %q, password_file = %q, known_hosts = %q, folder = 'in' }",
		files.Host(), deliverytest.User, mail.PasswordFile, files.KnownHosts)
	o := newOffice(t, monthly("desk", "bank")+desk(ann)+recipient("bank", bank)+mail.TOML())
	published := o.published(o.publish("2024-01"))
	o.send(sent, sent)
	wantFiles(t, only(t, mail.Messages(ann)).Attachments, published)
	wantDelivered(t, filesIn(files.Dir), published)

	o.check(os.WriteFile(mail.PasswordFile, []byte("a wrong guess"), 0o600))
	o.publish("2024-02")
	refused := o.send(failed, failed)
	wantText(t, refused[0].Reply+refused[1].Reply, "535 ", "unable to authenticate")
}
