// Package inbox loads the files that vendors drop into a folder.
//
// Files that have stopped changing are moved together into a hidden folder, an intake, where no vendor will
// write over them. Each then gets a receipt, in the transaction that loads or rejects it, and is moved on to
// done or rejected. After a crash, any server carries on from the intake and its receipts.
package inbox

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"monthend/db"
	"monthend/internal/production"
)

// The folders inside the inbox.
const (
	doneFolder     = "done"
	rejectedFolder = "rejected"
	intakesFolder  = ".loading"
)

// Alert queues a message to the operators, unless one with that key has been queued before.
type Alert func(ctx context.Context, tx *db.Tx, key, subject, text string) error

// Inbox watches the configured folder. It is not safe for concurrent use, but several may share a folder.
type Inbox struct {
	service *production.Service
	alert   Alert
	logger  *slog.Logger
	dir     string

	seen     map[string]sighting // by path in the inbox
	failures map[string]int      // by intake: the loads that failed with no fault found in the files
}

// Open makes the inbox's folders if need be.
func Open(service *production.Service, alert Alert, logger *slog.Logger) (*Inbox, error) {
	dir := service.Config.Server.Inbox
	for _, folder := range []string{doneFolder, rejectedFolder, intakesFolder} {
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
			return nil, fmt.Errorf("make the inbox: %w", err)
		}
	}
	dir, err := filepath.EvalSymlinks(dir) // a walk does not follow a link, even at its root
	return &Inbox{service: service, alert: alert, logger: logger, dir: dir, failures: map[string]int{}}, err
}

// Sweep loads the files that are ready. If runs should not start yet, because the inbox has data that they
// would miss, pause says why.
func (in *Inbox) Sweep(ctx context.Context) (pause string, err error) {
	if pause, err = in.sweep(ctx); err != nil {
		return "the inbox cannot be loaded: " + err.Error(), fmt.Errorf("inbox: %w", err)
	}
	return pause, nil
}

func (in *Inbox) sweep(ctx context.Context) (pause string, err error) {
	ready, arriving, err := in.look()
	if err != nil {
		return "", err
	}
	if len(arriving) > 0 {
		return "files are still arriving in the inbox: " + someOf(arriving), nil
	}
	intakes, err := in.intakes()
	if err != nil {
		return "", err
	}
	if len(ready)+len(intakes) > 0 {
		err = in.service.Store.Exclusively(ctx, "the inbox", func(ctx context.Context) error { return in.take(ctx, ready) })
		switch {
		case errors.Is(err, db.ErrLocked):
			return "another server is loading the inbox", nil
		case err != nil:
			return "", err
		}
		// A long load gives the next files time to arrive.
		if ready, arriving, err = in.look(); err != nil || len(ready)+len(arriving) > 0 {
			return "files are still arriving in the inbox: " + someOf(append(ready, arriving...)), err
		}
	}
	if !in.service.Config.Server.WaitForRejected {
		return "", nil
	}
	rejected, err := in.rejected()
	if len(rejected) > 0 {
		pause = "the inbox has rejected files, to be mended or removed: " + someOf(rejected)
	}
	return pause, err
}

// take moves the ready files into an intake, and sees every intake through, oldest first.
func (in *Inbox) take(ctx context.Context, ready []string) error {
	if err := in.gather(ready); err != nil {
		return err
	}
	intakes, err := in.intakes()
	if err != nil {
		return err
	}
	for _, intake := range intakes {
		if intake == gathering {
			continue
		}
		if err := in.load(ctx, intake); err != nil {
			return err
		}
		if err := in.review(ctx, intake); err != nil {
			return err
		}
		if err := in.putAway(ctx, intake); err != nil {
			return err
		}
	}
	return nil
}

func someOf(names []string) string {
	const limit = 5
	text := printable(strings.Join(names[:min(limit, len(names))], ", "))
	if len(names) > limit {
		text += fmt.Sprintf(" and %d more", len(names)-limit)
	}
	return text
}

// printable returns text that either database can store, whatever bytes a file or its name had.
func printable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}
