//go:build unix

package server_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/delivery/deliverytest"
	"monthend/internal/schedule/scheduletest"
)

const months = 12

// The faults. Each can strike once a month, which bounds the test.
const (
	killLoading   = "kills around a load"
	killRunning   = "kills around a run"
	killUploading = "kills in an upload"
	killMailing   = "kills in a mail"
	dropUpload    = "connections dropped in an upload"
)

// mayhem kills servers and drops connections, and watches what the custodian can see.
type mayhem struct {
	t *testing.T
	site

	mutex   sync.Mutex
	random  *rand.Rand
	servers []*process
	armed   map[string]bool
	counts  map[string]int
	seen    map[string]string // the hash of each file that has been visible under a final name
	log     []string
}

// strikes reports whether a fault happens now, which it does at one in so many chances.
func (m *mayhem) strikes(fault string, oneIn int) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.armed[fault] || m.random.IntN(oneIn) > 0 {
		return false
	}
	m.armed[fault] = false
	return true
}

func (m *mayhem) count(what string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.counts[what]++
}

// kill ends one server or both, after a random part of a span.
func (m *mayhem) kill(fault string, within time.Duration) {
	m.mutex.Lock()
	delay, spared, servers := time.Duration(m.random.Int64N(int64(within))), m.random.IntN(3), m.servers
	m.mutex.Unlock()
	<-time.After(delay)
	for i, server := range servers {
		if i != spared && server.kill() {
			m.count(fault)
		}
	}
}

func (m *mayhem) heard(line string) {
	m.mutex.Lock()
	m.log = append(m.log, line)
	m.mutex.Unlock()
	switch {
	case strings.Contains(line, "rescued the jobs"):
		m.count("rescues")
	case strings.Contains(line, "run running") && m.strikes(killRunning, 1):
		go m.kill(killRunning, 200*time.Millisecond)
	}
}

func (m *mayhem) beforeUpload(o deliverytest.Operation) error {
	m.inspect()
	switch {
	case o.Method == "Open" && !strings.HasPrefix(o.Name, "."):
		m.t.Errorf("%s is written under its final name", o.Name)
	case o.Method == "Write" && m.strikes(dropUpload, 5):
		m.count(dropUpload)
		return deliverytest.ErrDrop
	case m.strikes(killUploading, 10):
		m.kill(killUploading, time.Millisecond)
	}
	return nil
}

// inspect notes the visible files, none of which may ever change, and checks the manifests among them.
func (m *mayhem) inspect() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.counts["inspections"]++
	paths, _ := filepath.Glob(filepath.Join(m.sftp.Dir, "[^.]*")) // the pattern is sound
	for _, path := range paths {
		content, err := os.ReadFile(path)
		name, hash := filepath.Base(path), db.Hash(content)
		if err != nil || m.seen[name] != "" && m.seen[name] != hash {
			m.t.Errorf("%s has changed or gone: %v", name, err)
		}
		if m.seen[name] == "" && filepath.Ext(name) == ".sha256" {
			m.checkManifest(name, string(content))
		}
		m.seen[name] = hash
	}
}

func (m *mayhem) checkManifest(name, content string) {
	for line := range strings.Lines(content) {
		hash, listed, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if content, err := os.ReadFile(filepath.Join(m.sftp.Dir, listed)); err != nil || db.Hash(content) != hash {
			m.t.Errorf("%s is there before the whole of %s: %v", name, listed, err)
		}
	}
}

// awaitSent polls, since a killed server's log says nothing of its last commit.
func (m *mayhem) awaitSent(want int) {
	m.t.Helper()
	for timeout := time.After(2 * time.Minute); ; {
		sent, err := m.Store.Deliveries(m.t.Context(), db.DeliveryQuery{States: []db.DeliveryState{db.DeliverySent}})
		if err != nil {
			m.t.Fatal(err)
		}
		if len(slices.DeleteFunc(sent, func(d db.Delivery) bool { return d.Kind != db.DeliveryOfPublication })) >= want {
			return
		}
		select {
		case <-time.After(50 * time.Millisecond):
		case <-timeout:
			m.mutex.Lock()
			defer m.mutex.Unlock()
			m.t.Fatalf("fewer than %d deliveries were sent. The log ends:\n%s", want, strings.Join(m.log[max(0, len(m.log)-40):], "\n"))
		}
	}
}

// The seed is fixed, but where a kill lands depends on timing, so each run tries other moments.
func TestTwoServersUnderFireLoseAndRepeatNothing(t *testing.T) {
	location := dbtest.Postgres(t)
	m := &mayhem{
		t: t, site: newSite(t, location, `settle = "50ms"`), random: rand.New(rand.NewPCG(1, 2)),
		counts: map[string]int{}, seen: map[string]string{},
	}
	m.LoadMarket()
	m.sftp.Before(m.beforeUpload)
	m.smtp.At(func(stage deliverytest.Stage, _ string) error {
		if (stage == deliverytest.Data || stage == deliverytest.Accepted) && m.strikes(killMailing, 2) {
			m.kill(killMailing, time.Millisecond)
		}
		return nil
	})
	clock := sharedClock(m.Config.Dir)
	clock.set(t, m.Now())
	if err := os.Mkdir(m.Config.Server.Inbox, 0o777); err != nil {
		t.Fatal(err)
	}
	m.mutex.Lock()
	m.servers = []*process{supervise(m.heard, m.Config.Path, location), supervise(m.heard, m.Config.Path, location)}
	m.mutex.Unlock()
	terminate := sync.OnceFunc(func() {
		for _, server := range m.servers {
			if err := server.terminate(); err != nil {
				t.Errorf("a server ended with %v", err)
			}
		}
	})
	defer terminate()

	calendar, err := dates.NewCalendars(nil).Get(dates.Global)
	if err != nil {
		t.Fatal(err)
	}
	for i := range months {
		month := dates.NewMonth(2024, time.January).Add(i)
		day, err := calendar.MonthEnd(month)
		if err != nil {
			t.Fatal(err)
		}
		m.mutex.Lock()
		m.armed = map[string]bool{killRunning: true, killUploading: true, killMailing: true, dropUpload: true}
		m.mutex.Unlock()
		clock.set(t, month.Add(1).First().AddDays(4).Time())
		writeWhole(t, filepath.Join(m.Config.Server.Inbox, fmt.Sprintf("prices-%s.csv", month)), scheduletest.Prices(day.String()))
		writeWhole(t, filepath.Join(m.Config.Server.Inbox, fmt.Sprintf("fx-%s.csv", month)), scheduletest.Rates(day.String()))
		m.kill(killLoading, 150*time.Millisecond)
		m.awaitSent(2*i + 1) // the next month overlaps with this one's last delivery
	}
	m.awaitSent(2 * months)
	terminate()
	m.inspect()
	m.checkPublications()
	m.checkInboxAndMail()
	for _, what := range slices.Sorted(maps.Keys(m.counts)) {
		t.Logf("%5d %s", m.counts[what], what)
	}
	for _, what := range []string{killLoading, killRunning, killUploading, dropUpload, "rescues"} {
		if m.counts[what] == 0 {
			t.Errorf("there were no %s, so the test shows little", what)
		}
	}
}

func (m *mayhem) checkPublications() {
	t := m.t
	publications, err := m.Store.Publications(t.Context())
	if err != nil || len(publications) != months {
		t.Fatalf("there are %d publications: %v", len(publications), err)
	}
	want := 0
	for i, p := range publications {
		if p.String() != fmt.Sprintf("monthly 2024-%02d v1", i+1) {
			t.Errorf("publication %d is %s", i+1, p)
		}
		files, err := m.Store.PublishedFiles(t.Context(), p.ID)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range files {
			if m.seen[f.Name] != f.SHA256 {
				t.Errorf("the custodian's %s is not the published one", f.Name)
			}
		}
		want += len(files) + 1 // and a manifest
	}
	entries, err := os.ReadDir(m.sftp.Dir)
	if m.counts["files delivered"] = len(m.seen); err != nil || len(m.seen) != want {
		t.Errorf("the custodian has seen %d files, want %d: %v", len(m.seen), want, err)
	}
	m.counts["temporary files left"] = len(entries) - len(m.seen)
	attempts, err := m.Store.AttemptCounts(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range attempts {
		m.counts["attempts: "+string(n.Outcome)] = int(n.Count)
	}
}

func (m *mayhem) checkInboxAndMail() {
	t := m.t
	done, _ := filepath.Glob(filepath.Join(m.Config.Server.Inbox, "done", "*.csv")) // the pattern is sound
	receipts, err := m.Store.ReceiptCounts(t.Context())
	if err != nil || len(done) != 2*months || receipts != (db.ReceiptCounts{Loaded: 2 * months}) {
		t.Errorf("%d files are done, with receipts %+v: %v", len(done), receipts, err)
	}
	subjects := map[string]string{} // by Message-ID
	mail := m.smtp.Messages(desk)
	for _, message := range mail {
		subjects[message.Header.Get("Message-ID")] = message.Subject
	}
	if distinct := slices.Compact(slices.Sorted(maps.Values(subjects))); len(subjects) != months || len(distinct) != months {
		t.Errorf("the desk got %v", subjects)
	}
	m.counts["mails repeated, with the same Message-ID"] = len(mail) - len(subjects)
}
