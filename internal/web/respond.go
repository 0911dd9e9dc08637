package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"monthend/db"
	"monthend/internal/access"
)

// content is a response that is ready to send.
type content struct {
	status int
	kind   string
	body   []byte
}

func (c content) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", c.kind)
	w.Header().Set("Content-Length", strconv.Itoa(len(c.body)))
	w.WriteHeader(c.status)
	_, _ = w.Write(c.body) // it fails only if the client has gone
}

const (
	htmlType = "text/html; charset=utf-8"
	jsonType = "application/json"
)

func asJSON[T any](status int, value T) (http.Handler, error) {
	body, err := json.MarshalIndent(value, "", "  ")
	return content{status, jsonType, append(body, '\n')}, err
}

func seeOther(address string) (http.Handler, error) {
	return http.RedirectHandler(address, http.StatusSeeOther), nil
}

// problem is an error in words for the user.
type problem struct {
	Status         int
	Title, Message string
}

func (p *problem) Error() string { return p.Message }

func badRequest(format string, args ...any) error {
	return &problem{http.StatusBadRequest, "That request cannot be read", fmt.Sprintf(format, args...)}
}

// problemOf keeps the words of an unexpected error from a subscriber, since they may name any index.
func (v *visit) problemOf(err error) *problem {
	var worded *problem
	var refusal *access.Refusal
	switch {
	case errors.As(err, &worded):
		return worded
	case errors.As(err, &refusal):
		return &problem{http.StatusUnprocessableEntity, "That cannot be done", sentence(refusal.Error())}
	case errors.Is(err, db.ErrNotFound):
		return &problem{http.StatusNotFound, "Nothing is here",
			"The address may be mistyped, or it may be for something that is not published yet or is not part of your subscription."}
	case v.ctx.Err() != nil:
		return &problem{http.StatusServiceUnavailable, "That took too long", "The server is busy, perhaps with a large load. Try again in a minute."}
	}
	v.Log.Error("a request failed", "method", v.request.Method, "path", v.request.URL.Path, "user", v.user.Name, "error", err)
	unexpected := &problem{http.StatusInternalServerError, "Something went wrong", "The cause is in the server's log. Try again, and tell the operators if it goes on."}
	if v.is(access.Auditor) {
		unexpected.Message = sentence(err.Error())
	}
	return unexpected
}

// notice is the lines at the top of a page that say how an action went.
type notice struct {
	Done, Refusal string
	Warnings      []string
}

// outcome returns the status and the notice for a page that follows an auditor's or operator's action, which
// failed if cause is not nil. They get an error's own words, as they would from a command.
func (v *visit) outcome(cause error) (int, notice) {
	n := notice{Warnings: v.warnings}
	if cause == nil {
		return http.StatusOK, n
	}
	var worded *problem
	if errors.As(cause, &worded) || v.ctx.Err() != nil {
		worded = v.problemOf(cause)
		n.Refusal = worded.Message
		return worded.Status, n
	}
	v.Log.Info("an action was refused", "path", v.request.URL.Path, "user", v.user.Name, "cause", cause)
	n.Refusal = sentence(cause.Error())
	return http.StatusUnprocessableEntity, n
}

// failure returns the response for an error.
func (v *visit) failure(cause error) (answer http.Handler) {
	var err error
	switch p := v.problemOf(cause); {
	case v.forProgram():
		if p == errStranger {
			v.header.Set("WWW-Authenticate", "Bearer")
		}
		answer, err = asJSON(p.Status, apiError{p.Message})
	case p == errStranger && v.request.Method != http.MethodPost && v.request.URL.Path != "/":
		answer, err = seeOther(signInPath + "?next=" + url.QueryEscape(v.request.URL.RequestURI()))
	case p == errStranger:
		answer, err = seeOther(signInPath)
	default:
		answer, err = v.show(p.Status, p.Title, "problem", p)
	}
	if err != nil {
		v.Log.Error("cannot write an error page", "error", err)
		return content{http.StatusInternalServerError, "text/plain; charset=utf-8", []byte("Something went wrong.\n")}
	}
	return answer
}
