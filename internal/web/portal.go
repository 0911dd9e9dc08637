// Package web is the portal and the JSON API.
//
// routes.go lists every address with the role that it needs. A handler takes a visit and returns a whole
// response or an error, so nothing is sent until all of it is known, and a slow client holds up no one.
package web

import (
	"context"
	"errors"
	"html/template"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/cache"
	"monthend/internal/delivery"
	"monthend/internal/library"
	"monthend/internal/production"
)

// Options are what a portal is made of.
type Options struct {
	Service *production.Service
	Log     *slog.Logger
	Courier *delivery.Courier // the service's Outbox
}

type portal struct {
	Options
	library  *library.Library
	design   *design
	views    *cache.Cache[view] // of published figures
	attempts *limiter
	lanes    map[lane]*semaphore.Weighted
}

// A lane is a class of requests that share a few database connections and a time limit. They are apart so
// that those waiting for the write lock, as during a long load, do not keep readers out.
type lane struct {
	width   int64
	timeout time.Duration
}

var (
	reading   = lane{8, 30 * time.Second}
	signingIn = lane{2, 30 * time.Second} // a password's hash takes 19 MB and a processor
	fetching  = lane{6, 5 * time.Minute}  // downloads, which are audited and may have to be rendered
	working   = lane{4, 30 * time.Minute}
)

// New returns the portal's handler. It answers every address but /healthz and /metrics, which are the server's.
func New(options Options) (http.Handler, error) {
	design, err := loadDesign()
	if err != nil {
		return nil, err
	}
	const viewBudget = 64 << 20 // bytes
	p := &portal{
		Options: options, library: library.New(options.Service), design: design,
		views: cache.New(viewBudget, func(v view) int { return len(v.Body) }), attempts: newLimiter(options.Service.Now),
		lanes: map[lane]*semaphore.Weighted{},
	}
	connections := 0
	for _, l := range []lane{reading, signingIn, fetching, working} {
		p.lanes[l] = semaphore.NewWeighted(l.width)
		connections += int(l.width)
	}
	options.Service.Store.KeepConnections(connections)

	mux := http.NewServeMux()
	for _, r := range routes() {
		mux.HandleFunc(r.pattern, func(w http.ResponseWriter, request *http.Request) { p.serve(w, request, r) })
	}
	return mux, nil
}

// visit is one request, with who is making it.
type visit struct {
	*portal
	ctx     context.Context
	request *http.Request
	header  http.Header // of the response
	client  client
	user    access.User // zero for a stranger
	// warnings are those that the service has given during the visit.
	warnings []string
}

func (p *portal) serve(w http.ResponseWriter, request *http.Request, r route) {
	ctx, cancel := context.WithTimeout(request.Context(), r.lane.timeout)
	defer cancel()
	v := &visit{portal: p, ctx: ctx, request: request, header: w.Header(), client: clientOf(request, p.Service.Config.Portal.Proxies)}
	v.protect()
	// A connection that cannot take a deadline is still served.
	connection := http.NewResponseController(w)
	_ = connection.SetWriteDeadline(time.Now().Add(2*sendingTime + r.lane.timeout))
	answer, err := v.answer(w, r)
	if err != nil {
		answer = v.failure(err)
	}
	_ = connection.SetWriteDeadline(time.Now().Add(sendingTime))
	answer.ServeHTTP(w, request)
}

// The time that a client has to send a form or an upload, and to take a response.
const (
	formTime    = 30 * time.Second
	sendingTime = 15 * time.Minute
)

func (v *visit) answer(w http.ResponseWriter, r route) (answer http.Handler, err error) {
	defer func() { // net/http would only drop the connection
		if cause := recover(); cause != nil {
			v.Log.Error("a request panicked", "cause", cause, "stack", string(debug.Stack()))
			err = errors.New("the program has a fault, which the server's log describes")
		}
	}()
	if err := refuseCrossSite(v.request); err != nil {
		return nil, err
	}
	if err := v.within(reading, func() error { return v.admit(r) }); err != nil {
		return nil, err
	}
	if v.request.Method == http.MethodPost {
		defer v.discardFiles()
		if err := v.readForm(w, r.pattern == uploadPattern); err != nil {
			return nil, err
		}
	}
	if err := v.checkText(); err != nil {
		return nil, err
	}
	err = v.within(r.lane, func() (err error) {
		answer, err = r.handle(v)
		return err
	})
	return answer, err
}

func (v *visit) within(l lane, work func() error) error {
	if err := v.lanes[l].Acquire(v.ctx, 1); err != nil {
		return err
	}
	defer v.lanes[l].Release(1)
	return work()
}

var errStranger = &problem{http.StatusUnauthorized, "Not signed in", "Send a token as the header `Authorization: Bearer TOKEN`."}

// admit finds out who is asking, and whether the route is open to them.
func (v *visit) admit(r route) (err error) {
	scheme, token, _ := strings.Cut(v.request.Header.Get("Authorization"), " ")
	if cookie, absent := v.request.Cookie(v.cookieName()); v.forProgram() && strings.EqualFold(scheme, "Bearer") {
		v.user, err = v.directory().Holder(v.ctx, db.Token, strings.TrimSpace(token))
	} else if absent == nil {
		v.user, err = v.directory().Holder(v.ctx, db.Session, cookie.Value)
	}
	switch {
	case err != nil && !errors.Is(err, access.ErrUnknown):
		return err
	case r.role == anyone || v.user.Role.Includes(r.role):
		return nil
	case v.user.Name == "":
		return errStranger
	}
	return &problem{http.StatusForbidden, "Not open to your role",
		"This needs the " + string(r.role) + " role, and yours is " + string(v.user.Role) + "."}
}

// forProgram reports whether the address is one that takes a token, and answers errors in JSON.
func (v *visit) forProgram() bool {
	return strings.HasPrefix(v.request.URL.Path+"/", "/api/")
}

// service returns the workspace with the user as its actor.
func (v *visit) service() *production.Service {
	s := *v.Service
	s.Actor, s.Notify = v.user.Name, func(n production.Notice) {
		if n.Warning {
			v.warnings = append(v.warnings, n.Text)
		}
	}
	return &s
}

func (v *visit) directory() access.Directory {
	return access.Directory{Store: v.Service.Store, Now: v.Service.Now, Actor: v.user.Name}
}

func (v *visit) reader() (*library.Reader, error) { return v.library.Open(v.ctx, v.user.Scope) }

func (v *visit) is(role access.Role) bool { return v.user.Role.Includes(role) }

// show returns a page made from a template.
func (v *visit) show(status int, title, name string, data any) (http.Handler, error) {
	body, err := v.design.fragment(name, data)
	if err != nil {
		return nil, err
	}
	return v.framed(status, view{title, body})
}

// view is a page's own part, without the frame that names the user.
type view struct {
	Title string
	Body  template.HTML
}

// composer returns a page's title and its template's data.
type composer func(context.Context, *library.Reader) (title string, data any, err error)

// showPublished is show for a page that depends only on its address, the role, and what the reader can see.
func (v *visit) showPublished(name string, compose composer) (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	key := reader.Key() + " " + string(v.user.Role) + " " + v.request.URL.RequestURI()
	made, err := v.views.Get(v.ctx, key, func(ctx context.Context) (view, error) {
		title, data, err := compose(ctx, reader)
		if err != nil {
			return view{}, err
		}
		body, err := v.design.fragment(name, data)
		return view{title, body}, err
	})
	if err != nil {
		return nil, err
	}
	return v.framed(http.StatusOK, made)
}
