package db

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// bulk inserts many rows. On PostgreSQL the transaction can do nothing else until finish.
type bulk interface {
	add(ctx context.Context, values ...any) error
	finish(ctx context.Context) error
}

func (t *Tx) beginBulk(ctx context.Context, table string, columns ...string) (rows bulk, err error) {
	statement := t.dialect.bulkInsert(table, columns)
	if t.dialect == postgres {
		t.copying, err = beginCopy(t.session, statement)
		rows = t.copying
	} else {
		var prepared *sql.Stmt
		prepared, err = t.tx.PrepareContext(ctx, statement)
		rows = inserts{prepared}
	}
	if err != nil {
		return nil, fmt.Errorf("write %s: %w", table, err)
	}
	return rows, nil
}

type inserts struct{ *sql.Stmt }

func (s inserts) add(ctx context.Context, values ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// Given a context that can end, SQLite's driver would start a goroutine to watch it for every row.
	_, err := s.ExecContext(context.WithoutCancel(ctx), values...)
	return err
}

func (s inserts) finish(context.Context) error { return s.Close() }

// copier writes COPY's text format itself, and hands the driver many lines at once. Row by row, database/sql
// and lib/pq's escaping took longer than the server did to store them.
type copier struct {
	session *sql.Conn
	stream  copyStream
	lines   []byte
}

// copyStream is lib/pq's statement for COPY FROM STDIN. Closing it ends the copy, and reports the server's error.
type copyStream interface {
	CopyData(ctx context.Context, line string) (driver.Result, error)
	Close() error
}

func beginCopy(session *sql.Conn, statement string) (*copier, error) {
	c := &copier{session: session}
	err := c.withDriver(func(conn driver.Conn) error {
		prepared, err := conn.Prepare(statement)
		c.stream, _ = prepared.(copyStream)
		return err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// withDriver keeps use's error from Raw, which would answer a lost connection by waiting for the transaction to end.
func (c *copier) withDriver(use func(driver.Conn) error) (err error) {
	unusable := c.session.Raw(func(conn any) error {
		err = use(conn.(driver.Conn))
		return nil
	})
	return cmp.Or(unusable, err)
}

var copyEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func (c *copier) add(ctx context.Context, values ...any) error {
	for _, value := range values {
		switch v := value.(type) {
		case string:
			c.lines = append(c.lines, copyEscapes.Replace(v)...)
		case []byte:
			c.lines = hex.AppendEncode(append(c.lines, `\\x`...), v)
		case int64:
			c.lines = strconv.AppendInt(c.lines, v, 10)
		case bool:
			c.lines = strconv.AppendBool(c.lines, v)
		case nil:
			c.lines = append(c.lines, `\N`...)
		default:
			return fmt.Errorf("COPY has no form for a %T", v)
		}
		c.lines = append(c.lines, '\t')
	}
	const flushAt = 1 << 16 // bytes
	if c.lines[len(c.lines)-1] = '\n'; len(c.lines) < flushAt {
		return nil
	}
	return c.flush(ctx)
}

func (c *copier) flush(ctx context.Context) error {
	if err := ctx.Err(); err != nil || len(c.lines) == 0 {
		return err
	}
	text := string(c.lines[:len(c.lines)-1]) // the driver adds the last line's ending
	c.lines = c.lines[:0]
	return c.withDriver(func(driver.Conn) error {
		_, err := c.stream.CopyData(ctx, text)
		return cmp.Or(ctx.Err(), err) // the driver reports an interruption as a bad connection
	})
}

func (c *copier) finish(ctx context.Context) error {
	return errors.Join(c.flush(ctx), c.close())
}

// close may be called again, and then does nothing.
func (c *copier) close() error {
	return c.withDriver(func(driver.Conn) error { return c.stream.Close() })
}
