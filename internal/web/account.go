package web

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	"monthend/internal/access"
)

type accountPage struct {
	notice
	User     access.User
	Tokens   []access.Token
	Secret   string // of the token that was just made
	Origin   string
	Shortest int
}

func (v *visit) account() (http.Handler, error) { return v.showAccount(accountPage{}, nil) }

// showAccount shows the page after an action, which failed if cause is not nil.
func (v *visit) showAccount(page accountPage, cause error) (_ http.Handler, err error) {
	status := http.StatusOK
	if cause != nil {
		var worded *problem
		var refusal *access.Refusal
		if !errors.As(cause, &worded) && !errors.As(cause, &refusal) {
			return nil, cause
		}
		p := v.problemOf(cause)
		status, page = p.Status, accountPage{notice: notice{Refusal: p.Message}}
	}
	page.User, page.Shortest, page.Origin = v.user, access.ShortestPassword, "http://"+v.request.Host
	if v.client.secure {
		page.Origin = "https://" + v.request.Host
	}
	if page.Tokens, err = v.directory().Tokens(v.ctx, v.user.Name); err != nil {
		return nil, err
	}
	return v.show(status, "Your account", "account", page)
}

func (v *visit) changePassword() (http.Handler, error) {
	form := v.request.PostForm
	if form.Get("new") != form.Get("again") {
		return v.showAccount(accountPage{}, badRequest("The two new passwords differ."))
	}
	err := v.tryPassword(v.user.Name, "That is not your present password.", func() error {
		if err := v.directory().ChangePassword(v.ctx, v.user.Name, form.Get("present"), form.Get("new"), v.client.address.String()); err != nil {
			return err
		}
		return v.startSession(v.user.Name, form.Get("new"))
	})
	return v.showAccount(accountPage{notice: notice{Done: "Your password is changed, and your other sessions have ended."}}, err)
}

func (v *visit) addToken() (http.Handler, error) {
	days, err := strconv.Atoi(cmp.Or(v.field("days"), "0"))
	if err != nil {
		return v.showAccount(accountPage{}, badRequest("A token's life is a whole number of days."))
	}
	_, secret, err := v.directory().AddToken(v.ctx, v.user.Name, v.field("label"), days)
	return v.showAccount(accountPage{Secret: secret}, err)
}

func (v *visit) removeToken() (http.Handler, error) {
	err := v.directory().RemoveToken(v.ctx, v.user.Name, v.request.PathValue("token"))
	return v.showAccount(accountPage{notice: notice{Done: "The token is removed."}}, err)
}
