package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
	"monthend/reports/document"
)

func restateListCommand(a *app) *cobra.Command {
	return a.listCommand("list", "List every proposal and what was decided", func(ctx context.Context, s *production.Service) (*reports.Table, error) {
		proposals, err := s.Proposals(ctx)
		return production.ProposalsTable(proposals), err
	})
}

// listCommand returns a command that prints one table.
func (a *app) listCommand(name, short string, read func(context.Context, *production.Service) (*reports.Table, error)) *cobra.Command {
	var format string
	command := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error { return a.printTable(c.Context(), format, read) },
	}
	addFormatFlag(command, &format)
	return command
}

func restateShowCommand(a *app) *cobra.Command {
	var name, format string
	tables := []string{"changes", "shares", "rows", "told"}
	command := &cobra.Command{
		Use:     "show ID",
		Short:   "Show one proposal, or all of its changes, shares, input rows or deliveries",
		Example: "  monthend restate show 3\n  monthend restate show 3 --table changes --format csv",
		Args:    cobra.ExactArgs(1),
		RunE: a.withProposal(func(ctx context.Context, s *production.Service, id int64) error {
			write, err := tableWriter(format)
			if err != nil {
				return err
			}
			if name != "" && !slices.Contains(tables, name) {
				return usageError{errors.New("--table is one of " + strings.Join(tables, ", "))}
			}
			p, err := s.Proposal(ctx, id)
			if err != nil {
				return err
			}
			if name == "" && format == "table" {
				return a.printProposal(ctx, s, p)
			}
			if name == "told" {
				told, err := s.ToldTable(ctx, p)
				if err != nil {
					return err
				}
				return write(told, a.stdout)
			}
			details, err := s.ProposalDetails(ctx, p)
			if err != nil {
				return err
			}
			switch name {
			case "shares":
				return write(p.SharesTable(details.Changes), a.stdout)
			case "rows":
				return write(details.RowsTable(), a.stdout)
			}
			return write(reports.ChangesTable(details.Figures()), a.stdout)
		}),
	}
	command.Flags().StringVar(&name, "table", "", "print one whole `table`: "+strings.Join(tables, ", "))
	addFormatFlag(command, &format)
	return command
}

// printProposal writes a proposal for a person. Long tables are cut short, and say where the rest is.
func (a *app) printProposal(ctx context.Context, s *production.Service, p production.Proposal) error {
	details, err := s.ProposalDetails(ctx, p)
	if err != nil {
		return err
	}
	warnings, err := s.Store.ErrorWarnings(ctx, p.ID)
	if err != nil {
		return err
	}
	printHeading(a.stdout, p, warnings)
	const mostChanges, mostCauses = 40, 20
	changes := reports.Foremost(details.Figures(), mostChanges)
	if err := printSection(a.stdout, reports.ChangesTable(changes)); err != nil {
		return err
	}
	if len(changes) < p.Figures {
		fmt.Fprintf(a.stdout, "These are %d of the %s changes. `monthend restate show %d --table changes` lists them all.\n",
			len(changes), document.Grouped(float64(p.Figures), 0), p.ID)
	}
	if err := printSection(a.stdout, p.CausesTable(details.Changes, mostCauses)); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "`monthend restate show %d --table shares` divides every change, and `--table rows` lists every input row.\n", p.ID)
	fmt.Fprint(a.stdout, "\nThe seven factors\n\n")
	for _, f := range p.Factors() {
		answers := slices.DeleteFunc([]string{f.Finding, saidBy(p.Actor, f.Proposer)}, func(text string) bool { return text == "" })
		if f.Decider != "" {
			answers = append(answers, saidBy(p.Decision.Actor, f.Decider))
		}
		if len(answers) == 0 {
			answers = []string{"not answered"}
		}
		fmt.Fprintf(a.stdout, "%-9s %-34s %s\n", f.Heading, f.Question, document.Visible(strings.Join(answers, "; ")))
	}
	fmt.Fprintf(a.stdout, "\nRecommended: %s.\n", p.Recommendation)
	told, err := s.ToldTable(ctx, p)
	if err != nil || len(told.Rows) == 0 {
		return err
	}
	return printSection(a.stdout, told)
}

func printHeading(w io.Writer, p production.Proposal, warnings []db.AuditEntry) {
	line := func(label, text string) { fmt.Fprintf(w, "%-9s %s\n", label, document.Visible(text)) }
	byWhom := func(stamp db.Stamp) string { return "by " + stamp.Actor + " at " + production.Instant(stamp.At) }
	fmt.Fprintf(w, "Proposal %d: restate from %s (%s)\n\n", p.ID, p.From, p.State)
	line("Reason", p.Reason)
	line("Proposed", fmt.Sprintf("%s, from inputs up to batch %d", byWhom(p.Stamp), p.Batch))
	for _, warning := range warnings {
		line("Warned", byWhom(warning.Stamp)+": "+document.Shorten(warning.Detail, 200))
	}
	if d := p.Decision; d != nil {
		line(map[bool]string{true: "Approved", false: "Declined"}[d.Approved], strings.TrimSuffix(byWhom(d.Stamp)+": "+d.Reason, ": "))
	}
	line("Affects", production.NameVersions(p.Replaces))
	if len(p.Made) > 0 {
		line("Made", production.NameVersions(p.Made))
	}
}

func saidBy(actor, text string) string {
	if text == "" {
		return ""
	}
	return actor + ": " + text
}

func printSection(w io.Writer, table *reports.Table) error {
	fmt.Fprintln(w)
	if err := table.WriteText(w); err != nil {
		return err
	}
	fmt.Fprintln(w)
	return nil
}
