package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"monthend/internal/production"
	"monthend/internal/schedule"
	"monthend/reports/document"
)

func init() { register(operationGroup, scheduleCommand) }

func scheduleCommand(a *app) *cobra.Command {
	var past, next uint16
	command := &cobra.Command{
		Use:   "schedule",
		Short: "List the coming runs, and what unfinished ones wait for",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withService(c.Context(), func(s *production.Service) error {
				agenda, err := schedule.List(c.Context(), s, int(past), int(next))
				if err != nil {
					return err
				}
				for _, warning := range agenda.Warnings {
					a.warn(warning)
				}
				if len(agenda.Entries) == 0 {
					fmt.Fprintln(a.stdout, "No run is scheduled. A [[publication]] takes a line such as:\n"+
						`  schedule = { on = "month-end+1", at = "06:00", zone = "Europe/London" }`)
					return nil
				}
				return writeAgenda(a.stdout, agenda.Entries)
			})
		},
	}
	command.Flags().Uint16Var(&next, "next", 3, "the `number` of coming runs of each publication")
	command.Flags().Uint16Var(&past, "past", 5, "the `number` of finished runs")
	command.AddCommand(skipCommand(a))
	return command
}

// writeAgenda writes a table. A note too long for its last column goes below it.
func writeAgenda(w io.Writer, entries []schedule.Entry) error {
	const longestNote = 40
	var rows, below strings.Builder
	table := tabwriter.NewWriter(&rows, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "due\tpublication\tperiod\tedition\tstate\tnote")
	for _, e := range entries {
		note := document.Visible(e.Detail)
		if len(note) > longestNote || strings.Contains(e.Detail, "\n") {
			note = "see below"
			fmt.Fprintf(&below, "\n%s, %s:\n", e, e.State)
			for line := range strings.SplitSeq(e.Detail, "\n") {
				fmt.Fprintln(&below, " ", document.Visible(line))
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", e.Due.In(e.Zone).Format(schedule.TimeLayout), e.Publication, e.Period, e.Kind(), e.State, note)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for line := range strings.Lines(rows.String()) {
		fmt.Fprintln(w, strings.TrimSpace(line))
	}
	_, err := io.WriteString(w, below.String())
	return err
}

func skipCommand(a *app) *cobra.Command {
	var when periodFlags
	var publication, reason string
	command := &cobra.Command{
		Use:     "skip",
		Short:   "Give up an unfinished run, so that later ones can go ahead",
		Example: `  monthend schedule skip --publication daily --date 2024-04-15 --reason "no prices from the vendor"`,
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			period, err := when.period()
			if err != nil {
				return err
			}
			if publication == "" || strings.TrimSpace(reason) == "" {
				return usageError{errors.New("give --publication and --reason")}
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				skipped, err := schedule.Skip(c.Context(), s, publication, period, reason)
				for _, o := range skipped {
					fmt.Fprintf(a.stdout, "skipped %s\n", o)
				}
				return err
			})
		},
	}
	when.add(command)
	command.Flags().StringVar(&publication, "publication", "", "the publication's `id`")
	command.Flags().StringVar(&reason, "reason", "", "`text` to record in the audit log")
	return command
}
