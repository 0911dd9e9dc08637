package delivery

import (
	"context"
	"fmt"
	"io"
	"net"
	"time"
)

// A line is a connection that is cut when its context ends, or when the work on it makes no progress for
// too long. Traffic alone is not progress: a server that hangs may still send keep-alives.
type line struct {
	net.Conn
	ctx      context.Context
	cut      context.CancelCauseFunc
	watchdog *time.Timer
	timeout  time.Duration
}

func dial(ctx context.Context, address string, timeout time.Duration) (*line, error) {
	conn, err := (&net.Dialer{Timeout: timeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	l := &line{Conn: conn, timeout: timeout}
	l.ctx, l.cut = context.WithCancelCause(ctx)
	l.watchdog = time.AfterFunc(timeout, func() { l.cut(fmt.Errorf("timed out: %s stopped answering", address)) })
	context.AfterFunc(l.ctx, func() { _ = conn.Close() })
	return l, nil
}

// progress gives the server its full time-out again.
func (l *line) progress() { l.watchdog.Reset(l.timeout) }

// step runs one exchange with the server. Its error says what was being done, and why the line was cut if it was.
func (l *line) step(what string, exchange func() error) error {
	l.progress()
	defer l.watchdog.Stop() // time between steps is ours, not the server's
	err := exchange()
	if err == nil {
		return nil
	}
	if l.ctx.Err() != nil {
		err = context.Cause(l.ctx)
	}
	return fmt.Errorf("%s: %w", what, err)
}

func (l *line) hangUp() { l.cut(net.ErrClosed) }

// metered counts each read of an upload as progress.
type metered struct {
	source io.Reader
	line   *line
}

func (m metered) Read(buffer []byte) (int, error) {
	m.line.progress()
	return m.source.Read(buffer)
}
