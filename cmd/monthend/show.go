package main

import (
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
	var format string
	tables := strings.Join(reports.TableNames(), ", ")
	command := &cobra.Command{
		Use:       "show TABLE",
		Short:     "Print results",
		Long:      "Print results. The tables are " + tables + ".",
		Example:   "  monthend show returns --month 2024-04\n  monthend show constituents --date 2024-04-15 --index broad --format csv",
		ValidArgs: reports.TableNames(),
		RunE: func(c *cobra.Command, args []string) (err error) {
			if len(args) != 1 || !slices.Contains(reports.TableNames(), args[0]) {
				return usageError{errors.New("name one table: " + tables)}
			}
			write, err := tableWriter(format)
			if err != nil {
				return err
			}
			if selection.Period, err = when.period(); err != nil {
				return err
			}
			if c.Flags().Changed("version") && selection.Version < 1 {
				return usageError{errors.New("versions start at 1")}
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				table, err := s.Show(c.Context(), args[0], selection)
				if err != nil {
					return err
				}
				return write(table, a.stdout)
			})
		},
	}
	when.add(command)
	command.Flags().StringSliceVar(&selection.Indices, "index", nil, "only the index with this `id` (may be repeated)")
	command.Flags().IntVar(&selection.Version, "version", 0, "the figures as published in version `N`")
	command.Flags().StringVar(&format, "format", "table", "table, csv or json; csv and json have every column, unrounded")
	return command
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
