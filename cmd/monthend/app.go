package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/user"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/delivery"
	"monthend/internal/jobs"
	"monthend/internal/production"
)

// app is what every command shares: the global flags, the clock and the two output streams.
type app struct {
	configPath, database, actor string
	// onlyIndices is set by a command that reads those alone, and so needs little of a long configuration.
	onlyIndices []string

	stdout, stderr io.Writer
	now            func() time.Time
	stepShown      time.Time
}

func (a *app) addFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&a.configPath, "config", "monthend.toml", "the configuration `file`")
	flags.StringVar(&a.database, "db", "", "a postgres:// `URL` or a SQLite file (default $MONTHEND_DB, then the configuration's)")
	flags.StringVar(&a.actor, "as", "", "the `name` to record as acting (default the system user)")
}

// withService opens the workspace for the length of work.
func (a *app) withService(ctx context.Context, work func(*production.Service) error) error {
	cfg, err := config.LoadFor(a.configPath, a.onlyIndices)
	if err != nil {
		return err
	}
	return a.withStore(ctx, cfg, cmp.Or(a.database, os.Getenv("MONTHEND_DB"), cfg.Database), work)
}

func (a *app) withStore(ctx context.Context, cfg *config.Config, location string, work func(*production.Service) error) error {
	store, err := db.Open(ctx, location)
	if err != nil {
		return err
	}
	service := &production.Service{
		Store: store, Config: cfg, Now: a.now, Actor: cmp.Or(a.actor, systemUser()), Program: programVersion(), Notify: a.notify,
	}
	queue, err := jobs.Open(ctx, store, jobs.Options{Now: a.now})
	if err == nil {
		service.Outbox = delivery.New(service, queue, nil)
		err = work(service)
	}
	return errors.Join(err, store.Close())
}

// courierOf returns the courier that withStore gave a service.
func courierOf(s *production.Service) *delivery.Courier { return s.Outbox.(*delivery.Courier) }

func (a *app) notify(n production.Notice) {
	switch now := a.now(); {
	case n.Warning:
		a.warn(n.Text)
	case !n.Step:
		fmt.Fprintln(a.stderr, n.Text)
	case a.stepShown.IsZero(): // short work shows none
		a.stepShown = now
	case now.Sub(a.stepShown) >= logInterval || isTerminal(a.stderr) && now.Sub(a.stepShown) >= terminalDelay:
		a.stepShown = now
		fmt.Fprintln(a.stderr, n.Text)
	}
}

func (a *app) warn(text string) { fmt.Fprintln(a.stderr, "warning:", text) }

func systemUser() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return cmp.Or(os.Getenv("USER"), fmt.Sprint("uid ", os.Getuid()))
}

// spendMemoryOnSpeed collects garbage less often, for work that someone waits for, unless the user has set GOGC.
func spendMemoryOnSpeed() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
}
