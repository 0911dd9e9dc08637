// Package db is the store. It keeps inputs, results, publications and the audit log in SQLite or PostgreSQL,
// with one SQL for both; dialect.go holds the differences.
package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"
)

// ErrNotFound is returned by look-ups of one thing that does not exist.
var ErrNotFound = errors.New("not found")

// Reader has the queries that change nothing. Store and Tx both embed it; a Tx sees its own writes.
type Reader struct {
	conn    sqlx.ExtContext
	dialect *dialect
}

// Store is an open database.
type Store struct {
	Reader
	pool     *sqlx.DB
	location string
}

// Tx is a transaction that holds the store's write lock.
type Tx struct {
	Reader
	tx      *sqlx.Tx
	session *sql.Conn // that tx is on
	copying *copier   // the latest COPY, which a change that fails may leave open
}

// Open connects to a postgres:// URL or to a SQLite file, which it creates if need be, and migrates it.
func Open(ctx context.Context, location string) (*Store, error) {
	dialect, source, err := locate(location)
	if err != nil {
		return nil, err
	}
	pool, err := sqlx.Open(dialect.driver, source)
	if err != nil {
		return nil, fmt.Errorf("open database %s: %w", Redact(location), err)
	}
	if err := migrate(ctx, pool.DB, dialect); err != nil {
		return nil, errors.Join(fmt.Errorf("open database %s: %w", Redact(location), err), pool.Close())
	}
	return &Store{Reader{pool, dialect}, pool, location}, nil
}

// Pooled reports whether the reader can run several queries at once, which one in a transaction cannot.
func (r Reader) Pooled() bool {
	_, pooled := r.conn.(*sqlx.DB)
	return pooled
}

// Close releases the connections.
func (s *Store) Close() error { return s.pool.Close() }

// Write runs change in a transaction, and commits only if it returns nil. Writers take turns, on every
// server, so batches, runs and audit entries commit in the order of their numbers.
func (s *Store) Write(ctx context.Context, change func(*Tx) error) error {
	session, err := s.pool.Connx(ctx)
	if err != nil {
		return fmt.Errorf("begin transaction: %w", err)
	}
	defer func() { _ = session.Close() }() // it only goes back to the pool
	// Only the wait to begin ends with ctx. Later, database/sql would roll back by itself, even in the middle of a COPY.
	life, end := context.WithCancel(context.WithoutCancel(ctx))
	defer end()
	begun := context.AfterFunc(ctx, end)
	tx, err := session.BeginTxx(life, nil)
	if begun(); err != nil {
		return fmt.Errorf("begin transaction: %w", err)
	}
	t := &Tx{Reader: Reader{tx, s.dialect}, tx: tx, session: session.Conn}
	defer t.rollBack()
	if s.dialect.writeLock != "" {
		if _, err := tx.ExecContext(ctx, s.dialect.writeLock); err != nil {
			return fmt.Errorf("take the write lock: %w", err)
		}
	}
	if err := cmp.Or(change(t), ctx.Err()); err != nil {
		return err
	}
	return tx.Commit()
}

// rollBack does nothing after a commit. An open COPY is ended first: lib/pq reads the server's replies to it in a
// goroutine, which would take the reply to ROLLBACK and leave the caller waiting for ever.
func (t *Tx) rollBack() {
	if t.copying != nil {
		_ = t.copying.close() // its rows are not wanted
	}
	_ = t.tx.Rollback()
}

// The helpers below take SQL with ? placeholders.

func (r Reader) query(ctx context.Context, query string, args ...any) (*sqlx.Rows, error) {
	return r.conn.QueryxContext(ctx, r.conn.Rebind(query), args...)
}

// each calls scan on every row of a query.
func (r Reader) each(ctx context.Context, scan func(*sqlx.Rows) error, query string, args ...any) error {
	rows, err := r.query(ctx, query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err below reports what Close would
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// one scans a query's first row, or returns ErrNotFound.
func one[T any](ctx context.Context, r Reader, query string, args ...any) (T, error) {
	var row T
	err := sqlx.GetContext(ctx, r.conn, &row, r.conn.Rebind(query), args...)
	if errors.Is(err, sql.ErrNoRows) {
		err = ErrNotFound
	}
	return row, err
}

// all scans every row of a query.
func all[T any](ctx context.Context, r Reader, query string, args ...any) ([]T, error) {
	var rows []T
	err := sqlx.SelectContext(ctx, r.conn, &rows, r.conn.Rebind(query), args...)
	return rows, err
}

func (t *Tx) exec(ctx context.Context, query string, args ...any) error {
	_, err := t.tx.ExecContext(ctx, t.tx.Rebind(query), args...)
	return err
}

// lastID returns the highest id of a numbered table, or 0. Under the write lock, the next is one more.
func (r Reader) lastID(ctx context.Context, table string) (int64, error) {
	return one[int64](ctx, r, `SELECT COALESCE(MAX(id), 0) FROM `+table)
}
