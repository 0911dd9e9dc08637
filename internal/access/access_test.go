package access

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
)

const password = "correct horse battery"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The hash is the test vector for these parameters in the Argon2 authors' reference implementation.
func TestAHashFromTheReferenceImplementation(t *testing.T) {
	const hash = "$argon2id$v=19$m=65536,t=2,p=1$c29tZXNhbHQ$CTFhFdXPJO1aFaMaO6Mm5c8y7cJHAph8ArZWb2GRPPc"
	if !matches(hash, "password") || matches(hash, "Password") || matches("", "") {
		t.Error("only the right password may match")
	}
}

func TestUsersThatAreRefused(t *testing.T) {
	d := Directory{Store: dbtest.Open(t, dbtest.SQLite(t)), Now: time.Now, Actor: "tester"}
	must(t, d.Add(t.Context(), User{Name: "desk", Role: Auditor, Scope: AllIndices()}, password))
	for want, u := range map[string]User{
		"already":             {Name: "DESK", Role: Auditor, Scope: AllIndices()},
		"cannot be a user's":  {Name: "two words", Role: Auditor, Scope: AllIndices()},
		"is not a role":       {Name: "a", Role: "owner", Scope: AllIndices()},
		"at least one index":  {Name: "a", Role: Subscriber},
		"sees every index":    {Name: "a", Role: Operator, Scope: Only("broad")},
		"not all ids of indi": {Name: "a", Role: Subscriber, Scope: Only("*")},
	} {
		var refusal *Refusal
		if err := d.Add(t.Context(), u, password); !errors.As(err, &refusal) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v", u, err)
		}
	}
}

func TestSecretsAreHashedExpireAndGoWithTheirUser(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		ctx, now := t.Context(), time.Date(2024, 5, 1, 6, 0, 0, 0, time.UTC)
		d := Directory{Store: dbtest.Open(t, location), Now: func() time.Time { return now }, Actor: "tester"}
		desk := User{Name: "desk", Role: Subscriber, Scope: Only("b", "a")}
		must(t, d.Add(ctx, desk, "caf\u00e9 au lait, please"))
		session, err := d.SignIn(ctx, "desk", "cafe\u0301 au lait, please", "192.0.2.1", time.Hour)
		must(t, err)
		_, brief, err := d.AddToken(ctx, "desk", "brief", 1)
		must(t, err)
		_, lasting, err := d.AddToken(ctx, "desk", "lasting", 0)
		must(t, err)
		valid := func(want string) {
			t.Helper()
			var got []bool
			for _, c := range []db.Credential{{Kind: db.Session, Hash: session}, {Kind: db.Token, Hash: brief}, {Kind: db.Token, Hash: lasting}, {Kind: db.Session, Hash: lasting}} {
				u, err := d.Holder(ctx, c.Kind, c.Hash)
				if err != nil && !errors.Is(err, ErrUnknown) || u.Scope.Has("a") != (err == nil) || u.Scope.Has("c") {
					t.Errorf("got %+v, %v", u, err)
				}
				got = append(got, err == nil)
			}
			if fmt.Sprint(got) != want {
				t.Errorf("valid: %v, want %s", got, want)
			}
		}
		valid("[true true true false]")

		users, err := d.Store.Users(ctx)
		must(t, err)
		tokens, err := d.Store.Tokens(ctx, "")
		must(t, err)
		log, err := d.Store.AuditLog(ctx, db.AuditFilter{})
		must(t, err)
		for _, secret := range []string{"au lait", session, brief, lasting} {
			if strings.Contains(fmt.Sprint(users, tokens, log), secret) {
				t.Errorf("%q is stored", secret)
			}
		}
		if len(log) != 4 {
			t.Errorf("the log has %+v", log)
		}

		now = now.Add(time.Hour)
		valid("[false true true false]")
		now = now.Add(23 * time.Hour)
		valid("[false false true false]")
		must(t, d.Remove(ctx, "desk"))
		must(t, d.Add(ctx, desk, password))
		valid("[false false false false]")
	})
}

func TestDemoUsersGetANewPasswordEachTime(t *testing.T) {
	ctx := t.Context()
	d := Directory{Store: dbtest.Open(t, dbtest.SQLite(t)), Now: time.Now, Actor: "tester"}
	_, first, err := DemoUsers(ctx, d.Store, d.Now)
	must(t, err)
	users, second, err := DemoUsers(ctx, d.Store, d.Now)
	must(t, err)
	for _, u := range users {
		_, err := d.SignIn(ctx, u.Name, second, "", time.Hour)
		must(t, err)
	}
	if _, err := d.SignIn(ctx, "operator", first, "", time.Hour); !errors.Is(err, ErrUnknown) {
		t.Errorf("the first password gave %v", err)
	}

	must(t, d.Remove(ctx, "operator"))
	must(t, d.Add(ctx, User{Name: "operator", Role: Operator, Scope: AllIndices()}, password))
	if _, _, err := DemoUsers(ctx, d.Store, d.Now); err == nil {
		t.Error("the demo took over a real user")
	}
	_, err = d.SignIn(ctx, "operator", password, "", time.Hour)
	must(t, err)
}
