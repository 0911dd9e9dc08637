package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"monthend/internal/production"
	"monthend/reports"
)

func init() { register(monthGroup, showCommand) }

func showCommand(a *app) *cobra.Command {
	var when periodFlags
	var selection production.Selection
	var format, asOf string
	names := append(reports.TableNames(), string(reports.Restatements))
	tables := strings.Join(names, ", ")
	command := &cobra.Command{
		Use:   "show TABLE",
		Short: "Print results",
		Long:  "Print results. The tables are " + tables + ".",
		Example: "  monthend show returns --month 2024-04\n  monthend show constituents --date 2024-04-15 --index broad --format csv\n" +
			"  monthend show returns --month 2024-04 --as-of 2024-05-02T09:00\n  monthend show restatements",
		ValidArgs: names,
		RunE: func(c *cobra.Command, args []string) (err error) {
			if len(args) != 1 || !slices.Contains(names, args[0]) {
				return usageError{errors.New("name one table: " + tables)}
			}
			wholeHistory := args[0] == string(reports.Restatements) && when == (periodFlags{})
			if !wholeHistory {
				if selection.Period, err = when.period(); err != nil {
					return err
				}
			}
			if c.Flags().Changed("version") && selection.Version < 1 {
				return usageError{errors.New("versions start at 1")}
			}
			if selection.Version != 0 && args[0] == string(reports.Restatements) {
				return usageError{errors.New("restatements have no versions: --as-of shows the history as it stood")}
			}
			if c.Flags().Changed("as-of") {
				if selection.AsOf, err = production.ParseInstant(asOf); err != nil {
					return usageError{err}
				}
			}
			a.onlyIndices = selection.Indices
			return a.printTable(c.Context(), format, func(ctx context.Context, s *production.Service) (*reports.Table, error) {
				return s.Show(ctx, args[0], selection)
			})
		},
	}
	when.add(command)
	command.Flags().StringSliceVar(&selection.Indices, "index", nil, "only the index with this `id` (may be repeated)")
	command.Flags().IntVar(&selection.Version, "version", 0, "the figures as published in version `N`")
	command.Flags().StringVar(&asOf, "as-of", "", "the figures as they stood at this `time`, such as 2024-05-02T09:00 (UTC unless it has an offset)")
	command.MarkFlagsMutuallyExclusive("version", "as-of")
	addFormatFlag(command, &format)
	return command
}

func addFormatFlag(command *cobra.Command, format *string) {
	command.Flags().StringVar(format, "format", "table", "table, csv or json; csv and json have every column, unrounded")
}

// printTable opens the workspace, reads a table and prints it.
func (a *app) printTable(ctx context.Context, format string, read func(context.Context, *production.Service) (*reports.Table, error)) error {
	write, err := tableWriter(format)
	if err != nil {
		return err
	}
	return a.withService(ctx, func(s *production.Service) error {
		table, err := read(ctx, s)
		if err != nil {
			return err
		}
		return write(table, a.stdout)
	})
}

func tableWriter(format string) (func(*reports.Table, io.Writer) error, error) {
	switch format {
	case "table":
		return (*reports.Table).WriteText, nil
	case "csv":
		return (*reports.Table).WriteCSV, nil
	case "json":
		return (*reports.Table).WriteJSON, nil
	}
	return nil, usageError{fmt.Errorf("%q is not a format: choose table, csv or json", format)}
}
