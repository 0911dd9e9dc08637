package main

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"monthend/internal/production"
	"monthend/reports"
)

func init() { register(monthGroup, turnoverCommand) }

func turnoverCommand(a *app) *cobra.Command {
	var span spanFlags
	command := &cobra.Command{
		Use:     "turnover",
		Short:   "Print the point-to-point turnover between two days that have been run",
		Example: "  monthend turnover --from 2023-12 --to 2024-12\n  monthend turnover --from 2024-03-15 --to 2024-06 --index broad --members",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			from, to, write, err := span.read()
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				var ends [2][]reports.IndexFigures
				for i, period := range []production.Period{from, to} {
					selection := production.Selection{Period: period, Indices: span.indices}
					if ends[i], err = s.Figures(c.Context(), selection, production.Detail{Constituents: true}); err != nil {
						return err
					}
				}
				return write(reports.TurnoverBetween(ends[0], ends[1], span.members), a.stdout)
			})
		},
	}
	span.add(command, "`day` or month-end")
	return command
}

// spanFlags are those of the commands that set two dates' or two configurations' members side by side.
type spanFlags struct {
	from, to, format string
	indices          []string
	members          bool
}

func (f *spanFlags) add(command *cobra.Command, unit string) {
	flags := command.Flags()
	flags.StringVar(&f.from, "from", "", "the first "+unit)
	flags.StringVar(&f.to, "to", "", "the last "+unit)
	flags.StringSliceVar(&f.indices, "index", nil, "only the index with this `id` (may be repeated)")
	flags.BoolVar(&f.members, "members", false, "list the bonds that differ")
	flags.StringVar(&f.format, "format", "table", "table, csv or json")
	cobra.CheckErr(errors.Join(command.MarkFlagRequired("from"), command.MarkFlagRequired("to")))
}

func (f *spanFlags) read() (from, to production.Period, write func(*reports.Table, io.Writer) error, err error) {
	from, errFrom := production.ParsePeriod(f.from)
	to, errTo := production.ParsePeriod(f.to)
	if err = errors.Join(errFrom, errTo); err == nil && (from.Month > to.Month || !to.IsMonth() && cmp.Or(from.Date, from.Month.Last()) > to.Date) {
		err = errors.New("--from is after --to")
	}
	if err != nil {
		return from, to, nil, usageError{err}
	}
	write, err = tableWriter(f.format)
	return from, to, write, err
}
