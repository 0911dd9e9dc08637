package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/internal/production"
)

func init() { register(monthGroup, runCommand) }

func runCommand(a *app) *cobra.Command {
	var when periodFlags
	var from, to string
	var indices []string
	command := &cobra.Command{
		Use:   "run",
		Short: "Calculate indices, and first the earlier month-ends that they need",
		Example: "  monthend run --month 2024-04\n  monthend run --date 2024-04-15\n" +
			"  monthend run --from 2024-04-01 --to 2024-04-30   # every business day\n" +
			"  monthend run --from 2024-01 --to 2024-04         # every month-end",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			periods, err := periodsToRun(when, from, to)
			if err != nil {
				return err
			}
			spendMemoryOnSpeed()
			return a.withService(c.Context(), func(s *production.Service) error {
				outcomes, err := s.Run(c.Context(), periods, indices)
				for _, outcome := range outcomes {
					fmt.Fprintln(a.stdout, outcome)
				}
				return errors.Join(err, s.WarnIfAffected(c.Context(), periods[0]))
			})
		},
	}
	when.add(command)
	command.Flags().StringVar(&from, "from", "", "the first `day` or month of a span")
	command.Flags().StringVar(&to, "to", "", "the last `day` or month of a span")
	command.Flags().StringSliceVar(&indices, "index", nil, "only the index with this `id` (may be repeated)")
	return command
}

func periodsToRun(when periodFlags, from, to string) ([]production.Period, error) {
	if from == "" && to == "" && when != (periodFlags{}) {
		period, err := when.period()
		return []production.Period{period}, err
	}
	if from == "" || to == "" || when != (periodFlags{}) {
		return nil, usageError{errors.New("give --month, or --date, or both --from and --to")}
	}
	return span(from, to)
}

// span returns every day, or every month, from one to another.
func span(from, to string) (periods []production.Period, err error) {
	first, err := production.ParsePeriod(from)
	if err != nil {
		return nil, usageError{err}
	}
	last, err := production.ParsePeriod(to)
	if err != nil {
		return nil, usageError{err}
	}
	switch {
	case first.IsMonth() != last.IsMonth():
		return nil, usageError{errors.New("--from and --to must both be days, or both be months")}
	case first.Month > last.Month || first.Date > last.Date:
		return nil, usageError{errors.New("--from is after --to")}
	case first.IsMonth():
		return monthsFrom(first.Month, last.Month), nil
	}
	for day := first.Date; day <= last.Date; day++ {
		periods = append(periods, production.OfDate(day))
	}
	return periods, nil
}

func monthsFrom(first, last dates.Month) (periods []production.Period) {
	for month := first; month <= last; month++ {
		periods = append(periods, production.OfMonth(month))
	}
	return periods
}
