package web

import (
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/dbtest"
)

func TestSessionCookies(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "[portal]\nproxies = [\"127.0.0.1\"]\nsession_hours = 2\n")
	cookie := func(c *caller) *http.Cookie {
		return must(http.ParseSetCookie(c.post("/sign-in", "name", " Auditor ", "password", password).header.Get("Set-Cookie")))
	}
	plain, proxied, direct := s.stranger(), s.stranger(), s.stranger()
	proxied.header.Set("X-Forwarded-Proto", "https")
	proxied.header.Set("X-Forwarded-For", "192.0.2.7")
	secure := httptest.NewTLSServer(s.handler())
	defer secure.Close()
	direct.base, direct.client.Transport = secure.URL, secure.Client().Transport
	for _, c := range []*caller{plain, proxied, direct} {
		got := cookie(c)
		if !got.HttpOnly || got.SameSite != http.SameSiteLaxMode || got.Secure != (c != plain) || strings.HasPrefix(got.Name, "__Host-") != got.Secure {
			t.Errorf("the cookie is %+v", got)
		}
	}
	direct.get("/audit").is(http.StatusOK)
	if entries := s.entries(db.ActionSignIn); len(entries) != 3 || entries[1].Actor != "auditor" || entries[1].Detail != "from 192.0.2.7" {
		t.Errorf("the log has %+v", entries)
	}

	kept := s.stranger()
	kept.header.Set("Cookie", "monthend="+cookie(plain).Value)
	kept.get("/").is(http.StatusOK)
	plain.post("/sign-out")
	kept.get("/").is(http.StatusSeeOther)
	s.skew.Store(int64(2 * time.Hour))
	direct.get("/").is(http.StatusSeeOther)
}

func TestSignInReturnsOnlyToThisSite(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "")
	c := s.stranger()
	if got := c.get("/publications/monthly/2024-01?page=2").location(); got != "/sign-in?next=%2Fpublications%2Fmonthly%2F2024-01%3Fpage%3D2" {
		t.Errorf("a stranger is sent to %s", got)
	}
	for next, want := range map[string]string{
		"/publications?year=2024": "/publications?year=2024", "": "/", "https://example.com/": "/", "//example.com": "/", `/\example.com`: "/", "/\t/example.com": "/",
	} {
		if got := c.post("/sign-in", "name", "limited", "password", password, "next", next).location(); got != want {
			t.Errorf("%q leads to %q, want %q", next, got, want)
		}
	}
}

func TestWrongPasswordsAreLimited(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "[portal]\nproxies = [\"127.0.0.0/8\"]\n")
	c, elsewhere := s.stranger(), s.stranger()
	elsewhere.header.Set("X-Forwarded-For", "192.0.2.7")
	for range attemptsOfUserAtPlace {
		c.post("/sign-in", "name", "operator", "password", "a wrong guess").is(http.StatusForbidden).has("do not match")
	}
	c.post("/sign-in", "name", "nobody", "password", password).is(http.StatusForbidden).has("do not match")
	got := c.post("/sign-in", "name", "OPERATOR", "password", password).is(http.StatusTooManyRequests).has("Try again in 15 minutes")
	if got.header.Get("Retry-After") == "" || got.header.Get("Set-Cookie") != "" {
		t.Errorf("the headers are %v", got.header)
	}
	if entries := s.entries(db.ActionSignIn); len(entries) != attemptsOfUserAtPlace || !strings.HasPrefix(entries[0].Detail, "refused") {
		t.Errorf("the log has %+v", entries)
	}
	elsewhere.post("/sign-in", "name", "operator", "password", password).is(http.StatusSeeOther)
	s.skew.Store(int64(attemptWindow))
	c.post("/sign-in", "name", "operator", "password", password).is(http.StatusSeeOther)
}

func TestLimitsOfAPlaceAndOfAUser(t *testing.T) {
	l := newLimiter(time.Now)
	allowed := func(attempt func(i byte) (string, netip.Addr)) (n int) {
		for i := range byte(100) {
			if l.take(attempt(i)) == 0 {
				n++
			}
		}
		return n
	}
	oneNetwork := allowed(func(i byte) (string, netip.Addr) {
		return string(rune(i)), netip.AddrFrom16([16]byte{0x20, 0x01, 0x0d, 0xb8, 15: i})
	})
	oneUser := allowed(func(i byte) (string, netip.Addr) { return "operator", netip.AddrFrom4([4]byte{192, 0, 2, i}) })
	rightPasswords := allowed(func(byte) (string, netip.Addr) {
		l.giveBack("auditor", netip.IPv6Loopback())
		return "auditor", netip.IPv6Loopback()
	})
	if oneNetwork != 20 || oneUser != 50 || rightPasswords != 100 {
		t.Errorf("allowed %d, %d and %d", oneNetwork, oneUser, rightPasswords)
	}
}

func TestOnlyATrustedProxyIsBelieved(t *testing.T) {
	proxies := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}
	for _, c := range []struct {
		peer, forwarded, want string
		secure                bool
	}{
		{"192.0.2.1:9", "198.51.100.1", "192.0.2.1", false},
		{"10.0.0.1:9", "203.0.113.9, 198.51.100.1", "198.51.100.1", true},
		{"10.0.0.1:9", "198.51.100.1:443, 10.0.0.2", "198.51.100.1", true},
		{"[::ffff:10.0.0.1]:9", "unknown", "10.0.0.1", true},
	} {
		request := &http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": {c.forwarded}, "X-Forwarded-Proto": {"https"}}}
		if got := clientOf(request, proxies); got.address.String() != c.want || got.secure != c.secure {
			t.Errorf("%+v gave %+v", c, got)
		}
	}
}

func TestCrossSiteRequestsAreRefused(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "")
	c := s.signedIn("operator")
	for _, header := range []http.Header{
		{"Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Mode": {"navigate"}},
		{"Sec-Fetch-Site": {"same-site"}, "Sec-Fetch-Mode": {"navigate"}},
		{"Origin": {"https://example.com"}},
	} {
		c.header = header
		c.post("/account/tokens", "label", "theirs").is(http.StatusForbidden).has("another site")
		c.post("/sign-in", "name", "limited", "password", password).is(http.StatusForbidden)
		c.get("/publications").is(http.StatusOK) // a link in a mail
	}
	c.header = http.Header{"Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Mode": {"no-cors"}}
	c.get("/api/v1/indices").is(http.StatusForbidden)
	if tokens := must(s.users().Tokens(t.Context(), "")); len(tokens) != 0 {
		t.Errorf("there are tokens: %v", tokens)
	}
}

func TestAccount(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "")
	c, other, program := s.signedIn("limited"), s.signedIn("limited"), s.stranger()
	secret := regexp.MustCompile(`monthend_\w+`).FindString(c.post("/account/tokens", "label", "risk", "days", "90").text())
	program.header.Set("Authorization", "bearer "+secret)
	program.get("/api/v1/indices").is(http.StatusOK)
	c.get("/account").has("risk").lacks(secret)
	remove := "/account/tokens/" + must(s.users().Tokens(t.Context(), "limited"))[0].ID + "/remove"
	s.signedIn("operator").post(remove).is(http.StatusUnprocessableEntity)
	c.post(remove).has("The token is removed")
	program.get("/api/v1/indices").is(http.StatusUnauthorized)

	const next = "another long password"
	c.post("/account/password", "present", "a wrong guess", "new", next, "again", next).is(http.StatusForbidden)
	c.post("/account/password", "present", password, "new", next, "again", "a slip").has("differ")
	c.post("/account/password", "present", password, "new", "short", "again", "short").has("from 12 to 256 characters")
	c.post("/account/password", "present", password, "new", next, "again", next).has("Your password is changed")
	c.get("/").is(http.StatusOK)
	other.get("/").is(http.StatusSeeOther)
	c.post("/account/tokens", "label", strings.Repeat("x", 70_000)).is(http.StatusRequestEntityTooLarge)
}

func TestAFailureTellsASubscriberNothing(t *testing.T) {
	for role, told := range map[access.Role]bool{access.Subscriber: false, access.Auditor: true} {
		v := &visit{
			portal: &portal{Options: Options{Log: slog.New(slog.DiscardHandler)}}, ctx: t.Context(),
			request: httptest.NewRequest(http.MethodGet, "/", nil), user: access.User{Role: role},
		}
		p := v.problemOf(errors.New("the stored result of hush-long is damaged"))
		if p.Status != http.StatusInternalServerError || strings.Contains(p.Message, "hush") != told {
			t.Errorf("the %s is told %+v", role, p)
		}
	}
}
