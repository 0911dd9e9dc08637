package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/internal/schedule"
)

func init() { register(operationGroup, releaseCommand) }

func releaseCommand(a *app) *cobra.Command {
	var when periodFlags
	var names []string
	command := &cobra.Command{
		Use:     "release",
		Short:   "Publish what the schedule holds for a person's review",
		Example: "  monthend release --month 2024-04\n  monthend release --date 2024-04-25 --publication forecast",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			period, err := when.period()
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error { return a.release(c.Context(), s, names, period) })
		},
	}
	when.add(command)
	command.Flags().StringSliceVar(&names, "publication", nil, "only the publication with this `id` (may be repeated)")
	return command
}

func (a *app) release(ctx context.Context, s *production.Service, names []string, period production.Period) error {
	if len(names) == 0 {
		open, err := s.Store.OpenOccurrences(ctx, "")
		if err != nil {
			return err
		}
		for _, o := range open {
			holds := slices.ContainsFunc(s.Config.Publications, func(p config.Publication) bool { return p.ID == o.Publication && p.Hold })
			if o.Period == period.String() && !o.Flash && (holds || o.State == db.OccurrenceHeld) {
				names = append(names, o.Publication)
			}
		}
	}
	if len(names) == 0 {
		return fmt.Errorf("nothing is held for %s; `monthend schedule` lists the runs", period)
	}
	var failed []error
	for _, name := range names {
		if release, err := schedule.Release(ctx, s, name, period); err != nil {
			failed = append(failed, err)
		} else {
			fmt.Fprintf(a.stdout, "released %s\n", release.Publication)
		}
	}
	return errors.Join(failed...)
}
