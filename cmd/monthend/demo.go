package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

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
	var newest []string // the last month's workbooks and pages
	for _, version := range versions {
		copied, err := s.CopyFiles(ctx, version.Release, out)
		if err != nil {
			return err
		}
		if version.Period == last.String() {
			newest = append(newest, slices.DeleteFunc(copied, func(path string) bool { return filepath.Ext(path) == "."+string(reports.CSV) })...)
		}
	}
	if err := a.deliverQuietly(ctx, s); err != nil {
		return err
	}
	if err := a.demoSummary(ctx, s, last); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "\nThree months are published, with one restatement. Open the latest:\n  %s\n", strings.Join(newest, "\n  "))
	fmt.Fprintln(a.stdout, "\nThen try:")
	for _, command := range []string{
		fmt.Sprintf("show returns --month %s", last),
		fmt.Sprintf("explain --index %s --month %s", s.Config.Indices[0].ID, last),
		"restate show 1",
	} {
		fmt.Fprintf(a.stdout, "  monthend --config %s %s\n", demo.Config, command)
	}
	return nil
}

// deliverQuietly reports only the deliveries that fail.
func (a *app) deliverQuietly(ctx context.Context, s *production.Service) error {
	quiet := *a
	quiet.stdout = io.Discard
	return quiet.deliver(ctx, s, false)
}

// demoSummary prints the first publication's leading figures, to fit 80 columns.
func (a *app) demoSummary(ctx context.Context, s *production.Service, period production.Period) error {
	p := s.Config.Publications[0]
	figures, err := s.Figures(ctx, production.Selection{Period: period, Indices: p.Indices}, production.Detail{History: true})
	if err != nil {
		return err
	}
	edition := reports.Edition{Reports: reports.AllReports(), Indices: figures}
	table := edition.Summary().Select("index", "date", "series", "level", "total", "yield", "duration", "extension")
	table.Title = p.Title
	for i := range table.Columns {
		table.Columns[i].Brief = true
	}
	return table.WriteText(a.stdout)
}
