package main

import (
	"errors"

	"github.com/spf13/cobra"

	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/reports"
)

func init() { register(monthGroup, compareCommand) }

func compareCommand(a *app) *cobra.Command {
	var span spanFlags
	command := &cobra.Command{
		Use:     "compare EDITED.toml",
		Short:   "Back-test an edited configuration against the current one, storing nothing",
		Example: "  monthend compare proposed.toml --from 2024-01 --to 2024-12\n  monthend compare proposed.toml --from 2024-12 --to 2024-12 --members",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			from, to, write, err := span.read()
			if err != nil {
				return err
			}
			if !from.IsMonth() || !to.IsMonth() {
				return usageError{errors.New("--from and --to must be months, such as 2024-01")}
			}
			edited, err := config.Load(args[0])
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				comparisons, err := s.Compare(c.Context(), production.Trial{Edited: edited, From: from.Month, To: to.Month, Indices: span.indices})
				if err != nil {
					return err
				}
				if span.members {
					return write(reports.ComparedMembersTable(comparisons), a.stdout)
				}
				return write(reports.ComparisonTable(comparisons), a.stdout)
			})
		},
	}
	span.add(command, "`month`")
	return command
}
