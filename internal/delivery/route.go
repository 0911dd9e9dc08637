package delivery

import (
	"context"
	"errors"

	"monthend/internal/config"
)

// A route is the way to one recipient.
type route interface {
	// destinations are the places that each get the parcel, and succeed or fail on their own.
	destinations() []string
	// open connects. The session ends early if ctx does.
	open(ctx context.Context, secrets *secrets) (session, error)
}

// A session is an open connection. Its methods return the server's reply.
type session interface {
	send(p *parcel, destination string) (string, error)
	// probe finds out whether send would be allowed, and leaves nothing behind.
	probe(destination string) (string, error)
	close()
}

func (c *Courier) routeTo(r *config.Recipient) route {
	switch {
	case r.SFTP != nil:
		return sftpRoute{r.SFTP, c.config.Timeout}
	case r.Folder != "":
		return localFolder(r.Folder)
	}
	return mailRoute{c.config, r.Email, c.service.Now}
}

// A trip visits a route's destinations in turn. It connects anew after a failure, but not after a failure
// to connect. Everything that a server says passes through it, and is cleaned of secrets.
type trip struct {
	route       route
	session     session
	secrets     secrets
	unreachable error
}

func (t *trip) visit(ctx context.Context, do func(session) (string, error)) (string, error) {
	if t.session == nil && t.unreachable == nil {
		t.session, t.unreachable = t.route.open(ctx, &t.secrets)
	}
	reply, err := "", t.unreachable
	if err == nil {
		if reply, err = do(t.session); err == nil {
			return t.secrets.hide(reply), nil
		}
		t.end()
	}
	clean := errors.New(t.secrets.hide(err.Error()))
	if isPermanent(err) {
		return "", permanent(clean)
	}
	return "", clean
}

func (t *trip) end() {
	if t.session != nil {
		t.session.close()
		t.session = nil
	}
}

// permanentError is a failure that waiting will not cure. Any other is retried.
type permanentError struct{ error }

func permanent(err error) error { return permanentError{err} }

func isPermanent(err error) bool { return errors.As(err, new(permanentError)) }

// Finding is what a test of one of a recipient's destinations showed.
type Finding struct {
	Destination string
	OK          bool
	Reply       string
}

// Test connects to a recipient, or to the mail server for Operators, and checks that a delivery would be
// accepted. It sends no message and leaves no file.
func (c *Courier) Test(ctx context.Context, recipient string) (findings []Finding, err error) {
	r, err := c.recipient(recipient)
	if err != nil {
		return nil, err
	}
	trip := trip{route: c.routeTo(r)}
	defer trip.end()
	for _, destination := range trip.route.destinations() {
		reply, err := trip.visit(ctx, func(s session) (string, error) { return s.probe(destination) })
		if err != nil {
			reply = err.Error()
		}
		findings = append(findings, Finding{destination, err == nil, singleLine(reply)})
	}
	return findings, ctx.Err()
}
