package main

import (
	"github.com/spf13/cobra"

	"monthend/internal/explain"
	"monthend/internal/production"
)

func init() { register(monthGroup, explainCommand) }

func explainCommand(a *app) *cobra.Command {
	var when periodFlags
	var indexID, security string
	var version int
	command := &cobra.Command{
		Use:     "explain",
		Short:   "Show a figure's inputs and arithmetic, or why a bond is in or out",
		Example: "  monthend explain --index broad --date 2024-04-30\n  monthend explain --index broad --month 2024-04 --id XS0123456789",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			period, err := when.period()
			if err != nil {
				return err
			}
			a.onlyIndices = []string{indexID}
			return a.withService(c.Context(), func(s *production.Service) error {
				selection := production.Selection{Period: period, Indices: a.onlyIndices, Version: version}
				trace, err := s.Trace(c.Context(), selection, security)
				if err != nil {
					return err
				}
				return explain.Write(a.stdout, explain.Of(trace, security))
			})
		},
	}
	when.add(command)
	command.Flags().StringVar(&indexID, "index", "", "the index's `id`")
	command.Flags().StringVar(&security, "id", "", "explain this `security`")
	command.Flags().IntVar(&version, "version", 0, "the figures as published in version `N`")
	cobra.CheckErr(command.MarkFlagRequired("index"))
	return command
}
