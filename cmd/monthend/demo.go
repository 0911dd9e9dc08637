package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
	"monthend/reports"
)

func init() { register(startGroup, demoCommand) }

func demoCommand(a *app) *cobra.Command {
	var dir, address string
	var noServe bool
	command := &cobra.Command{
		Use:   "demo",
		Short: "Make a fictional market, run and publish it, and serve the portal",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			demo, err := sample.WriteDemo(dir)
			if err != nil {
				return err
			}
			cfg, err := config.Load(demo.Config)
			if err != nil {
				return err
			}
			// MONTHEND_DB is passed over: fictional bonds must not reach a real database by accident.
			return a.withStore(c.Context(), cfg, cmp.Or(a.database, cfg.Database), func(s *production.Service) error {
				if err := a.demo(c.Context(), s, demo, filepath.Join(dir, "out")); err != nil || noServe {
					return err
				}
				return a.serveDemo(c.Context(), s, address)
			})
		},
	}
	command.Flags().StringVar(&dir, "dir", "monthend-demo", "the `folder` to work in")
	command.Flags().BoolVar(&noServe, "no-serve", false, "stop once the files are written")
	command.Flags().StringVar(&address, "listen", "", "the portal's `address` (default: 127.0.0.1:8080, or a free port if that is taken)")
	return command
}

func (a *app) demo(ctx context.Context, s *production.Service, demo sample.Demo, out string) error {
	s.Notify = nil // the market's planted outliers would only alarm a new user
	loaded, err := ingest.Load(ctx, s.Store, ingest.Request{Paths: []string{demo.Data}, Reason: "the demo's market", Stamp: s.Stamp()})
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Loaded a fictional market of %d rows. Calculating %s to %s.\n\n",
		loaded.Total().Added+loaded.Total().Unchanged, demo.First, demo.Last)
	last := production.OfMonth(demo.Last)
	versions, err := demoHistory(ctx, s, demo)
	if err != nil {
		return err
	}
	var paths []string
	for _, version := range versions {
		copied, err := s.CopyFiles(ctx, version.Release, out)
		if err != nil {
			return err
		}
		if version.Period == last.String() {
			paths = copied
		}
	}
	if err := a.deliver(ctx, s, false); err != nil {
		return err
	}
	table, err := s.Show(ctx, string(reports.Returns), production.Selection{Period: last})
	if err != nil {
		return err
	}
	if err := table.WriteText(a.stdout); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "\nThe last three months are published in %s, with one restatement. Open these:\n", out)
	for _, path := range paths {
		if filepath.Ext(path) != "."+string(reports.CSV) {
			fmt.Fprintln(a.stdout, " ", path)
		}
	}
	fmt.Fprintf(a.stdout, "Then try: monthend --config %s explain --index %s --month %s\n", demo.Config, s.Config.Indices[0].ID, last)
	return nil
}
