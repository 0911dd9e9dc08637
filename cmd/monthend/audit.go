package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/evidence"
	"monthend/internal/production"
	"monthend/reports"
)

func init() { register(auditGroup, auditCommand) }

func auditCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "audit",
		Short: "Read the audit log, or export a month's evidence",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usageError{errors.New("choose log, definitions or export")}
		},
	}
	command.AddCommand(auditLogCommand(a), auditDefinitionsCommand(a), auditExportCommand(a))
	return command
}

func auditLogCommand(a *app) *cobra.Command {
	var filter db.AuditFilter
	var actions []string
	var from, to, format string
	command := &cobra.Command{
		Use:     "log",
		Short:   "Print who did what, and when",
		Example: "  monthend audit log --last 20\n  monthend audit log --action approve,decline --from 2024-04 --format csv",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) (err error) {
			if filter.From, _, err = parseSpan(from); err != nil {
				return usageError{fmt.Errorf("--from: %w", err)}
			}
			if _, filter.Until, err = parseSpan(to); err != nil {
				return usageError{fmt.Errorf("--to: %w", err)}
			}
			if to != "" && !filter.From.Before(filter.Until) {
				return usageError{errors.New("--from is after --to")}
			}
			if c.Flags().Changed("last") && filter.Last < 1 {
				return usageError{errors.New("--last must be 1 or more")}
			}
			for _, action := range actions {
				filter.Actions = append(filter.Actions, db.Action(action))
			}
			return a.printRecords(c.Context(), format, func(s *production.Service) (*reports.Table, error) {
				return s.AuditLog(c.Context(), filter)
			})
		},
	}
	flags := command.Flags()
	flags.StringSliceVar(&actions, "action", nil, "only this `action`, such as load, define, run, publish, approve or deliver (may be repeated)")
	flags.StringVar(&filter.Actor, "actor", "", "only what this `name` did")
	flags.StringVar(&filter.Subject, "subject", "", "only entries about this `subject`, such as \"batch 7\"")
	flags.StringVar(&filter.Search, "search", "", "only entries with this `text` in their subject, detail or hashes")
	flags.StringVar(&from, "from", "", "only from this `time`: a month or day in UTC, or as 2024-05-01T06:00:00+01:00")
	flags.StringVar(&to, "to", "", "only up to and including this `time`")
	flags.IntVar(&filter.Last, "last", 0, "only the newest `N` that match")
	flags.StringVar(&format, "format", "table", "table, csv or json; csv and json add the hashes")
	return command
}

// parseSpan reads a month, a day or a second, and returns its first instant and the first after it. "" gives zeros.
func parseSpan(text string) (start, end time.Time, err error) {
	if text == "" {
		return start, end, nil
	}
	if month, err := dates.ParseMonth(text); err == nil {
		return month.First().Time(), month.Add(1).First().Time(), nil
	}
	if day, err := dates.Parse(text); err == nil {
		return day.Time(), day.AddDays(1).Time(), nil
	}
	if start, err = time.Parse(time.RFC3339, text); err != nil {
		return start, end, fmt.Errorf("%q is not a time such as 2024-05, 2024-05-01 or 2024-05-01T06:00:00Z", text)
	}
	if start.Nanosecond() != 0 {
		return start, start.Add(time.Microsecond), nil
	}
	return start, start.Add(time.Second), nil
}

func auditDefinitionsCommand(a *app) *cobra.Command {
	var index, format string
	command := &cobra.Command{
		Use:   "definitions",
		Short: "Print each change to an index's definition",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.printRecords(c.Context(), format, func(s *production.Service) (*reports.Table, error) {
				return s.DefinitionHistory(c.Context(), index)
			})
		},
	}
	command.Flags().StringVar(&index, "index", "", "only the index with this `id`")
	command.Flags().StringVar(&format, "format", "table", "table, csv or json; csv and json add the whole definition")
	return command
}

func (a *app) printRecords(ctx context.Context, format string, read func(*production.Service) (*reports.Table, error)) error {
	write, err := tableWriter(format)
	if err != nil {
		return err
	}
	return a.withRecords(ctx, func(s *production.Service) error {
		table, err := read(s)
		if err != nil {
			return err
		}
		return write(table, a.stdout)
	})
}

func auditExportCommand(a *app) *cobra.Command {
	var monthText, out string
	command := &cobra.Command{
		Use:     "export",
		Short:   "Write one zip with all that an auditor needs for a month",
		Example: "  monthend audit export --month 2024-04\n  monthend verify monthend-audit-2024-04.zip",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if monthText == "" {
				return usageError{errors.New("give --month")}
			}
			month, err := dates.ParseMonth(monthText)
			if err != nil {
				return usageError{err}
			}
			return a.withRecords(c.Context(), func(s *production.Service) error {
				return a.exportMonth(c.Context(), s, month, cmp.Or(out, evidence.FileName(month)))
			})
		},
	}
	command.Flags().StringVar(&monthText, "month", "", "the month (`YYYY-MM`), with any daily publications in it")
	command.Flags().StringVar(&out, "out", "", "the `file` to write (default monthend-audit-YYYY-MM.zip)")
	return command
}

// exportMonth never replaces a file, since an earlier export is evidence too, and leaves none if it fails.
func (a *app) exportMonth(ctx context.Context, s *production.Service, month dates.Month, path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already: move it, or name another file with --out", path)
	}
	if err != nil {
		return err
	}
	exported, err := evidence.Export(ctx, s, month, file)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	fmt.Fprintf(a.stdout, "wrote %s (%d bytes, SHA-256 %s)\n", path, exported.Bytes, exported.SHA256)
	for _, name := range exported.Publications {
		fmt.Fprintln(a.stdout, " ", name)
	}
	fmt.Fprintf(a.stdout, "Anyone can check it with: monthend verify %s\n", path)
	return nil
}
