package main

import (
	"github.com/spf13/cobra"

	"monthend/internal/ingest"
	"monthend/internal/production"
)

func init() { register(monthGroup, loadCommand) }

func loadCommand(a *app) *cobra.Command {
	var request ingest.Request
	command := &cobra.Command{
		Use:     "load PATH...",
		Short:   "Load files and folders, all or nothing",
		Example: "  monthend load data\n  monthend load prices.csv --reason \"vendor resent April\"",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, paths []string) error {
			return a.withService(c.Context(), func(s *production.Service) error {
				request.Paths = paths
				outcome, err := s.Load(c.Context(), request)
				for _, warning := range outcome.Warnings {
					a.warn(warning)
				}
				if err != nil {
					return err
				}
				defer a.warnAffected(outcome.Affected)
				return outcome.Print(a.stdout)
			})
		},
	}
	a.addReadingFlags(command, &request)
	command.Flags().StringVar(&request.Reason, "reason", "", "`text` to record with the batch")
	command.Flags().BoolVar(&request.DryRun, "dry-run", false, "check, count and name the publications affected, but store nothing")
	return command
}

func (a *app) warnAffected(affected production.Affected) {
	if len(affected.Publications) > 0 {
		a.warn(affected.String())
	}
}
