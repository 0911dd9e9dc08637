package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/evidence"
	"monthend/internal/production"
	"monthend/reports/document"
)

func init() { register(auditGroup, verifyCommand) }

func verifyCommand(a *app) *cobra.Command {
	var heads []string
	var month string
	command := &cobra.Command{
		Use:   "verify [FILE.zip]",
		Short: "Recalculate what was published, and check every hash",
		Long: "Check the audit log, every record and file against it, and recalculate every published version from its\n" +
			"recorded inputs and definitions. It names the first thing that differs, and then exits 1.\n" +
			"Given a file from `audit export`, it checks that, and needs no database or configuration.",
		Example: "  monthend verify\n  monthend verify monthend-audit-2024-04.zip --head 9f2c41d07be35a68",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) (err error) {
			request := production.VerifyRequest{Heads: make([]production.Head, len(heads))}
			for i, text := range heads {
				if request.Heads[i], err = production.ParseHead(text); err != nil {
					return usageError{err}
				}
			}
			if c.Flags().Changed("month") {
				if len(args) == 1 {
					return usageError{errors.New("an export has its own month: leave out --month")}
				}
				if request.Month, err = dates.ParseMonth(month); err != nil {
					return usageError{err}
				}
			}
			if len(args) == 1 {
				return a.verifyExport(c.Context(), args[0], request.Heads)
			}
			return a.withRecords(c.Context(), func(s *production.Service) error {
				found, err := s.Verify(c.Context(), request)
				if err == nil {
					a.printVerification(found)
				}
				return err
			})
		},
	}
	command.Flags().StringArrayVar(&heads, "head", nil, "an audit log `hash` from a recipient's copy, which must be in the chain (may be repeated)")
	command.Flags().StringVar(&month, "month", "", "recalculate only the publications of this month (`YYYY-MM`)")
	return command
}

// withRecords opens the store for a command that reads no configuration. A database that is named
// outright needs no configuration file, and is never created.
func (a *app) withRecords(ctx context.Context, work func(*production.Service) error) error {
	location := cmp.Or(a.database, os.Getenv("MONTHEND_DB"))
	if location == "" {
		return a.withService(ctx, work)
	}
	if !db.IsURL(location) {
		if _, err := os.Stat(location); err != nil {
			return fmt.Errorf("open the database: %w", err)
		}
	}
	return a.withStore(ctx, &config.Config{}, location, work)
}

func (a *app) verifyExport(ctx context.Context, path string, heads []production.Head) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	manifest, found, err := evidence.Checker{Program: programVersion(), Notify: a.notify, Heads: heads}.Verify(ctx, file, info.Size())
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	fmt.Fprintln(a.stdout, document.Visible(fmt.Sprintf("Export of %s, made by %s at %s", manifest.Month, manifest.ExportedBy, manifest.ExportedAt)))
	a.printVerification(found)
	return nil
}

func (a *app) printVerification(found production.Verification) {
	if found.Head.ID == 0 {
		fmt.Fprintln(a.stdout, "The database is empty: there is nothing to verify.")
		return
	}
	for _, line := range []struct {
		count int
		what  string
	}{
		{int(found.Head.ID), "audit log entries form one chain"},
		{found.Records, "records match their entries"},
		{found.Files, "files have their hashes"},
		{found.Recalculated, "runs recalculate to their recorded results"},
		{found.Versions, "published versions rest on those runs"},
		{found.Figures, "figures in their CSV files agree"},
	} {
		fmt.Fprintf(a.stdout, "%11s %s\n", document.Grouped(float64(line.count), 0), line.what)
	}
	for _, anchor := range found.Anchors {
		text := fmt.Sprintf("The head %s is entry %d", anchor.Head, anchor.Entry)
		for _, p := range anchor.Publications {
			text += ", as in " + p.String()
		}
		fmt.Fprintln(a.stdout, document.Visible(text)+".")
	}
	if found.Versions == 0 {
		a.warn("no publication was found to recalculate")
	}
	fmt.Fprintf(a.stdout, "Verified. The log's head is %s\n", found.Head.Hash)
}
