package web

import (
	"maps"
	"net/netip"
	"sync"
	"time"
)

// The wrong passwords that are allowed in one window. A user's own limit is the highest, so that someone at
// one address cannot lock them out everywhere.
const (
	attemptWindow         = 15 * time.Minute
	attemptsOfUserAtPlace = 5
	attemptsAtPlace       = 20
	attemptsOfUser        = 50
)

// limiter counts attempts at passwords, in this server's memory.
type limiter struct {
	now     func() time.Time
	mutex   sync.Mutex
	tallies map[attemptKey]tally
	swept   time.Time
}

// attemptKey has a name, a place, or both.
type attemptKey struct {
	name  string
	place netip.Prefix
}

type tally struct {
	count int
	ends  time.Time
}

func newLimiter(now func() time.Time) *limiter {
	return &limiter{now: now, tallies: map[attemptKey]tally{}}
}

func limitsFor(name string, address netip.Addr) map[attemptKey]int {
	const longestName, network = 100, 64 // one IPv6 subscriber has a whole /64
	name = "user " + name[:min(len(name), longestName)]
	place := netip.PrefixFrom(address.WithZone(""), min(address.BitLen(), network)).Masked()
	return map[attemptKey]int{{name, place}: attemptsOfUserAtPlace, {place: place}: attemptsAtPlace, {name: name}: attemptsOfUser}
}

// take counts an attempt before it is checked, so that many at once get no more. If none is allowed it
// returns how long to wait.
func (l *limiter) take(name string, address netip.Addr) (wait time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	now, limits := l.now(), limitsFor(name, address)
	if now.Sub(l.swept) > attemptWindow {
		maps.DeleteFunc(l.tallies, func(_ attemptKey, t tally) bool { return !t.ends.After(now) })
		l.swept = now
	}
	for key, limit := range limits {
		if t := l.tallies[key]; t.count >= limit {
			wait = max(wait, t.ends.Sub(now))
		}
	}
	if wait > 0 {
		return wait
	}
	for key := range limits {
		t := l.tallies[key]
		if !t.ends.After(now) {
			t = tally{ends: now.Add(attemptWindow)}
		}
		t.count++
		l.tallies[key] = t
	}
	return 0
}

// giveBack uncounts an attempt that was not a wrong password.
func (l *limiter) giveBack(name string, address netip.Addr) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for key := range limitsFor(name, address) {
		if t := l.tallies[key]; t.count > 0 {
			t.count--
			l.tallies[key] = t
		}
	}
}
