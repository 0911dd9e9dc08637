package delivery_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/delivery"
	"monthend/internal/delivery/deliverytest"
)

func TestRetriesBackOffThenAlertThenStop(t *testing.T) {
	files, mail := deliverytest.NewSFTP(t), deliverytest.NewSMTP(t, config.StartTLS, 0)
	files.Greet(deliverytest.Refuse)
	o := newOffice(t, operators+monthly("bank")+recipient("bank", files.TOML())+mail.TOML()+"[delivery]\nattempts = 9\n")
	o.publish("2024-01")
	o.send(retrying)
	for i, minutes := range []time.Duration{1, 2, 4, 8, 16, 32, 60, 60} {
		o.wait(minutes*time.Minute - time.Second)
		o.send()
		o.wait(time.Second)
		switch attempt := i + 2; attempt {
		case 5:
			o.send(retrying, sent)
		case 9:
			o.send(failed, sent)
		default:
			o.send(retrying)
		}
	}
	o.wait(24 * time.Hour)
	o.send()
	alerts := mail.Messages(ops)
	wantText(t, alerts[0].Subject, "Delivery delayed")
	wantText(t, alerts[1].Subject, "Delivery failed")
	wantEqual(t, files.Connections(), 9)
}

func TestAnAlertIsSentOnceAndOnlyIfCommitted(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		mail := deliverytest.NewSMTP(t, config.StartTLS, 0)
		o := join(t, location, t.TempDir(), operators+mail.TOML())
		for _, key := range []string{"undone", "late", "late"} {
			_ = o.Store.Write(t.Context(), func(tx *db.Tx) error {
				o.check(o.courier.QueueAlert(t.Context(), tx, delivery.Alert{Key: key, Subject: "Run is\n" + key, Body: "Missing:\n  prices\x00"}))
				return map[string]error{"undone": errors.New("undo")}[key]
			})
		}
		o.send(sent)
		m := only(t, mail.Messages(ops))
		wantEqual(t, m.Subject, "[monthend] Run is late")
		wantText(t, m.Text, "Missing:\n  prices")
		wantEqual(t, must(o.Store.DeliveryCounts(t.Context()))[0], db.DeliveryCount{State: sent, Count: 1, Oldest: db.NewTime(start)})
	})
}

func TestAFinalEditionNeverOvertakesItsFlash(t *testing.T) {
	server := deliverytest.NewSFTP(t)
	o := newOffice(t, monthly("bank")+recipient("bank", server.TOML()))
	server.Greet(deliverytest.Refuse)
	o.publishAs("2024-01", true)
	o.send(retrying)
	server.Greet(deliverytest.Answer)
	o.publish("2024-01")
	o.publish("2024-02")
	wantText(t, o.send(queued, sent)[0].Reply, "waits for delivery 1")
	wantEqual(t, len(must(o.courier.SendWaiting(t.Context()))), 2)
}

// serve runs the office's workers until the returned function is called.
func (o *office) serve() (stop func()) {
	o.courier.RegisterWorkers()
	ctx, cancel := context.WithCancel(o.t.Context())
	var done sync.WaitGroup
	done.Go(func() {
		if err := o.queue.Run(ctx); err != nil {
			o.t.Error(err)
		}
	})
	stop = func() { cancel(); done.Wait() }
	o.t.Cleanup(stop)
	return stop
}

func (o *office) await(id int64, state db.DeliveryState) {
	o.t.Helper()
	for limit := time.Now().Add(time.Minute); must(o.Store.Delivery(o.t.Context(), id)).State != state; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			o.t.Fatalf("delivery %d never became %s", id, state)
		}
	}
}

// stallOnce makes the server hang at its first write, and returns a channel that is closed then.
func stallOnce(server *deliverytest.SFTP) <-chan struct{} {
	stalled := make(chan struct{})
	var first atomic.Pointer[string]
	server.Before(func(op deliverytest.Operation) error {
		if op.Method == "Write" && first.CompareAndSwap(nil, &op.Name) {
			close(stalled)
			server.Stall()
		}
		return nil
	})
	return stalled
}

func TestWorkersFollowTheClockAndHandBackAtAStop(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSFTP(t)
		server.Greet(deliverytest.Refuse)
		toml := monthly("bank", "archive") + recipient("bank", server.TOML()) + recipient("archive", "folder = 'out'")
		o := newOfficeAt(t, location, toml)
		release := o.publish("2024-01")
		stop := o.serve()
		o.await(1, retrying)
		o.await(2, sent)

		server.Greet(deliverytest.Answer)
		stalled := stallOnce(server)
		o.wait(time.Minute)
		<-stalled
		o.publish("2024-02")
		o.await(4, sent) // while the other recipient hangs
		stop()
		o.await(1, queued)

		next := join(t, location, o.dir, toml)
		next.wait(time.Minute)
		next.serve()
		o.await(1, sent)
		o.await(3, sent)
		o.wantOutcomes(db.AttemptTemporary, db.AttemptInterrupted, db.AttemptSent)
		wantEqual(t, len(filesIn(server.Dir)), 2*(len(release.Files)+1))
	})
}

func TestServersAndCommandsTogetherSendEachMessageOnce(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSMTP(t, config.StartTLS, 0)
		toml := monthly("desk") + desk(ann, bob) + server.TOML()
		o := newOfficeAt(t, location, toml)
		o.publish("2024-01")
		o.publish("2024-02")
		var senders sync.WaitGroup
		for _, other := range []*office{join(t, location, o.dir, toml), join(t, location, o.dir, toml), join(t, location, o.dir, toml)} {
			other.serve()
			senders.Go(func() { must(other.courier.SendDue(t.Context())) })
		}
		senders.Wait()
		wantEqual(t, len(server.Messages(ann))+len(server.Messages(bob)), 4)
		o.wantOutcomes(db.AttemptSent, db.AttemptSent)
	})
}

// victim, in the environment, has the test binary deliver a workspace's queue until it is killed.
const victim = "MONTHEND_TEST_VICTIM"

func TestADeliverySurvivesTheKillingOfItsProcess(t *testing.T) {
	if workspace := strings.SplitN(os.Getenv(victim), "\n", 3); len(workspace) == 3 {
		join(t, workspace[0], workspace[1], workspace[2]).send()
		return
	}
	dbtest.Each(t, func(t *testing.T, location string) {
		server := deliverytest.NewSFTP(t)
		toml := monthly("bank") + recipient("bank", server.TOML())
		o := newOfficeAt(t, location, toml)
		release := o.publish("2024-01")
		stalled := stallOnce(server)
		child := exec.CommandContext(t.Context(), must(os.Executable()), "-test.run=^TestADeliverySurvivesTheKillingOfItsProcess$")
		child.Env = append(os.Environ(), victim+"="+location+"\n"+o.dir+"\n"+toml)
		o.check(child.Start())
		select {
		case <-stalled:
		case <-time.After(time.Minute):
			t.Fatal("the other process never began to upload")
		}

		brief, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		defer cancel()
		if _, err := o.courier.SendDue(brief); err == nil || server.Connections() != 1 {
			t.Fatalf("a second process did not wait for the first: %v", err)
		}
		o.check(child.Process.Kill())
		_ = child.Wait()
		o.send(sent)
		o.wantOutcomes(db.AttemptInterrupted, db.AttemptSent)
		wantDelivered(t, filesIn(server.Dir), o.published(release))
	})
}
