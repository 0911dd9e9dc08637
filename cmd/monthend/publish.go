package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
)

func init() { register(monthGroup, publishCommand) }

func publishCommand(a *app) *cobra.Command {
	var when periodFlags
	var names []string
	var out string
	var flash bool
	command := &cobra.Command{
		Use:     "publish",
		Short:   "Freeze a period's figures, render its publications and queue their delivery",
		Example: "  monthend publish --month 2024-04 --out out",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			period, err := when.period()
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				chosen, err := choosePublications(s.Config, names)
				if err != nil {
					return err
				}
				var failed, closed []error // one publication's failure does not hold back the others
				for _, publication := range chosen {
					request := production.PublishRequest{Publication: publication, Period: period, Flash: flash}
					if err := a.publish(c.Context(), s, request, out); errors.Is(err, production.ErrNoBusinessDay) {
						closed = append(closed, err)
					} else if err != nil {
						failed = append(failed, err)
					}
				}
				if len(closed) == len(chosen) {
					return errors.Join(closed...)
				}
				for _, err := range closed {
					a.warn(err.Error())
				}
				return errors.Join(failed...)
			})
		},
	}
	when.add(command)
	command.Flags().StringSliceVar(&names, "publication", nil, "only the publication with this `id` (may be repeated)")
	command.Flags().StringVar(&out, "out", "", "copy the files to this `folder`")
	command.Flags().BoolVar(&flash, "flash", false, "make a preliminary edition, which freezes nothing")
	return command
}

// choosePublications returns the named publications, or with no names all of them.
func choosePublications(cfg *config.Config, names []string) (chosen []*config.Publication, err error) {
	for _, name := range names {
		if !slices.ContainsFunc(cfg.Publications, func(p config.Publication) bool { return p.ID == name }) {
			return nil, fmt.Errorf("%s has no publication %q", cfg.Path, name)
		}
	}
	for i, p := range cfg.Publications {
		if len(names) == 0 || slices.Contains(names, p.ID) {
			chosen = append(chosen, &cfg.Publications[i])
		}
	}
	return chosen, nil
}

func (a *app) publish(ctx context.Context, s *production.Service, request production.PublishRequest, out string) error {
	release, err := s.Publish(ctx, request)
	if err != nil {
		return fmt.Errorf("publication %s: %w", request.Publication.ID, err)
	}
	if release.New {
		fmt.Fprintf(a.stdout, "published %s\n", release.Publication)
	} else {
		fmt.Fprintf(a.stdout, "%s was published on %s, and is unchanged\n", release.Publication, release.At.Format("2006-01-02"))
	}
	queued, err := s.Store.Deliveries(ctx, db.DeliveryQuery{Publication: release.ID, States: []db.DeliveryState{db.DeliveryQueued}})
	if err != nil {
		return err
	}
	var recipients []string
	for _, d := range queued {
		recipients = append(recipients, d.Recipient)
	}
	if len(recipients) > 0 {
		fmt.Fprintf(a.stdout, "  queued for %s; `monthend deliver` or a running server sends it\n", strings.Join(recipients, ", "))
	}
	if out == "" {
		fmt.Fprintf(a.stdout, "  %d files are in the database; --out DIR copies them\n", len(release.Files))
		return nil
	}
	paths, err := s.CopyFiles(ctx, release, out)
	for _, path := range paths {
		fmt.Fprintln(a.stdout, " ", path)
	}
	return err
}
