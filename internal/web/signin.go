package web

import (
	"errors"
	"math"
	"net/http"
	"strconv"
	"strings"
	"unicode"

	"monthend/internal/access"
)

const signInPath = "/sign-in"

// cookieName has, under TLS, the prefix that stops another host of the domain from setting the cookie.
func (v *visit) cookieName() string {
	if v.client.secure {
		return "__Host-monthend"
	}
	return "monthend"
}

// setSession gives the browser a session's secret, or with "" takes it away.
func (v *visit) setSession(secret string) {
	// Lax, not Strict, so that a link in a mail finds its reader signed in.
	cookie := http.Cookie{Name: v.cookieName(), Value: secret, Path: "/", HttpOnly: true, Secure: v.client.secure, SameSite: http.SameSiteLaxMode}
	if secret == "" {
		cookie.MaxAge = -1
	}
	v.header.Add("Set-Cookie", cookie.String())
}

// ownPage returns an address if it is certainly on this site, and otherwise the first page's.
func ownPage(address string) string {
	if !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") ||
		strings.ContainsFunc(address, func(r rune) bool { return r == '\\' || unicode.IsControl(r) }) {
		return "/"
	}
	return address
}

type signInForm struct{ Name, Next, Refusal string }

func (v *visit) signInPage() (http.Handler, error) {
	if v.user.Name != "" {
		return seeOther(ownPage(v.param("next")))
	}
	return v.show(http.StatusOK, "Sign in", "sign-in", signInForm{Next: ownPage(v.param("next"))})
}

func (v *visit) signIn() (http.Handler, error) {
	form := signInForm{Name: v.field("name"), Next: ownPage(v.field("next"))}
	err := v.tryPassword(form.Name, "That name and password do not match.", func() error {
		return v.startSession(form.Name, v.request.PostForm.Get("password"))
	})
	if refused := (*problem)(nil); errors.As(err, &refused) {
		form.Refusal = refused.Message
		return v.show(refused.Status, "Sign in", "sign-in", form)
	} else if err != nil {
		return nil, err
	}
	return seeOther(form.Next)
}

func (v *visit) startSession(name, password string) error {
	secret, err := v.directory().SignIn(v.ctx, name, password, v.client.address.String(), v.Service.Config.Portal.SessionLength)
	if err == nil {
		v.setSession(secret)
	}
	return err
}

// tryPassword calls check unless there have been too many wrong passwords, and words either refusal.
func (v *visit) tryPassword(name, ifWrong string, check func() error) error {
	name = access.FoldName(name)
	if wait := v.attempts.take(name, v.client.address); wait > 0 {
		v.header.Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
		return &problem{http.StatusTooManyRequests, "Too many attempts",
			"There have been too many wrong passwords. Try again in " + plural(int(math.Ceil(wait.Minutes())), "minute") + "."}
	}
	err := check()
	if errors.Is(err, access.ErrUnknown) {
		v.Log.Warn("a password was refused", "from", v.client.address)
		return &problem{http.StatusForbidden, "Wrong password", ifWrong}
	}
	v.attempts.giveBack(name, v.client.address)
	return err
}

func (v *visit) signOut() (http.Handler, error) {
	if cookie, absent := v.request.Cookie(v.cookieName()); absent == nil {
		if err := v.directory().SignOut(v.ctx, cookie.Value); err != nil {
			return nil, err
		}
	}
	v.setSession("")
	return seeOther(signInPath)
}
