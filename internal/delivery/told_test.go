package delivery_test

import (
	"strings"
	"testing"

	"monthend/internal/config"
	"monthend/internal/delivery/deliverytest"
	"monthend/internal/production"
)

func TestThoseWhoWereWarnedHearOfADecline(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.StartTLS, 0)
	o := newOffice(t, monthly("desk", "bank")+desk(ann)+server.TOML()+recipient("bank", "folder = 'out'", "indices = ['shorts']"))
	decline := func(p production.Proposal) {
		o.check(o.Decline(t.Context(), production.Verdict{Proposal: p.ID, Reason: "too small to matter"}))
	}
	o.publish("2024-01")
	o.warn("a wrong price", "umbrella")
	o.send(sent, sent, sent)

	stale, fresh := o.propose("a wrong price", "90"), o.propose("a wrong price", "91")
	decline(stale)
	o.send() // the other may still be approved
	decline(fresh)
	o.send(sent) // the bank was never warned
	m := server.Messages(ann)[2]
	wantEqual(t, m.Subject, "[No revision] Bond indices, January 2024")
	wantText(t, m.Text, "will not be restated", "Cause: a wrong price", "Decision: too small to matter")
	decline(o.propose("another", "92"))
	o.send() // nobody is waiting now

	var told strings.Builder
	o.check(must(o.ToldTable(t.Context(), fresh)).WriteText(&told))
	wantText(t, told.String(), "warning about monthly 2024-01 v1", "no revision of monthly 2024-01 v1")
	if strings.Contains(told.String(), "bank") {
		t.Errorf("the bank was told nothing, but is listed:\n%s", &told)
	}
}

func TestAServerSendsARecipientsBacklogInOrder(t *testing.T) {
	server := deliverytest.NewSMTP(t, config.NoTLS, 0)
	o := newOffice(t, monthly("desk")+desk(ann)+server.TOML())
	days := []string{"19", "20", "21", "22", "23"}
	for _, day := range days {
		o.publish("2024-02-" + day)
	}
	o.serve()
	for i, day := range days {
		o.await(int64(i+1), sent)
		wantText(t, server.Messages(ann)[i].Subject, day+" February")
	}
}
