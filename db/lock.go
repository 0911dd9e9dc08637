package db

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// ErrLocked is returned when another process or goroutine holds a lock.
var ErrLocked = errors.New("another process is at work on it")

const (
	// lockPulse is how often the holder of a PostgreSQL lock shows that it is alive.
	lockPulse = 5 * time.Second
	// lockDoubt is how long it waits for an answer before it stops work.
	lockDoubt = 20 * time.Second
	// lockExpiry is how long the server keeps the lock of a silent holder: well past the other two together.
	lockExpiry = 60 * time.Second
)

// Exclusively runs work while holding the named lock, or returns ErrLocked at once. The lock ends with the
// process that holds it. Work's context is cancelled if the lock may have been lost.
func (s *Store) Exclusively(ctx context.Context, name string, work func(context.Context) error) error {
	if s.IsPostgres() {
		return s.withAdvisoryLock(ctx, name, work)
	}
	file, err := filepath.EvalSymlinks(s.location)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(file+"-locks", 0o777); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(file+"-locks", Hash([]byte(name))[:16]), flock.SetPermissions(0o666))
	if held, err := lock.TryLock(); err != nil {
		return fmt.Errorf("lock %s: %w", name, err)
	} else if !held {
		return ErrLocked
	}
	return errors.Join(work(ctx), lock.Unlock())
}

func (s *Store) withAdvisoryLock(ctx context.Context, name string, work func(context.Context) error) error {
	// The lock must outlast ctx: cancelled work has still to record how far it got.
	tx, err := s.pool.BeginTxx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return fmt.Errorf("lock %s: %w", name, err)
	}
	defer func() { _ = tx.Rollback() }() // frees the lock, as does a broken connection
	var held bool
	var expiry string
	err = tx.QueryRowContext(ctx, `SELECT pg_try_advisory_xact_lock(hashtextextended(current_schema() || ' ' || $1, 0)),
		set_config('idle_in_transaction_session_timeout', $2, true)`, name, fmt.Sprint(lockExpiry.Milliseconds())).Scan(&held, &expiry)
	if err != nil {
		return fmt.Errorf("lock %s: %w", name, err)
	}
	if !held {
		return ErrLocked
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	lost := func() { cancel(fmt.Errorf("lost touch with the database, and so with the lock on %s", name)) }
	done := make(chan struct{})
	defer close(done)
	go func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(lockPulse):
			}
			doubt := time.AfterFunc(lockDoubt, lost)
			if _, err := tx.Exec(`SELECT 1`); err != nil {
				lost()
			}
			doubt.Stop()
		}
	}()
	return work(ctx)
}

// Await is Exclusively, but waits for its turn.
func (s *Store) Await(ctx context.Context, name string, work func(context.Context) error) error {
	for {
		if err := s.Exclusively(ctx, name, work); !errors.Is(err, ErrLocked) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}
