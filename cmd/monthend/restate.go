package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/internal/production"
)

func init() { register(auditGroup, restateCommand) }

func restateCommand(a *app) *cobra.Command {
	return commandGroup("restate", "Propose, decide and list restatements of published figures",
		restateCheckCommand(a), proposeCommand(a), restateShowCommand(a), warnCommand(a), approveCommand(a), declineCommand(a), restateListCommand(a))
}

// commandGroup returns a command that only holds others. Naming none of them is wrong usage.
func commandGroup(name, short string, children ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			fmt.Fprint(c.ErrOrStderr(), c.UsageString())
			return usageError{errors.New("name one of these commands")}
		},
	}
	command.AddCommand(children...)
	return command
}

func proposalID(text string) (int64, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 1 {
		return 0, usageError{fmt.Errorf("%q is not the number of a restatement", text)}
	}
	return id, nil
}

// withProposal is the body of a command whose one argument is a restatement's number.
func (a *app) withProposal(work func(context.Context, *production.Service, int64) error) func(*cobra.Command, []string) error {
	return func(c *cobra.Command, args []string) error {
		id, err := proposalID(args[0])
		if err != nil {
			return err
		}
		return a.withService(c.Context(), func(s *production.Service) error { return work(c.Context(), s, id) })
	}
}

func requiredReason(command *cobra.Command, reason *string, usage string) {
	command.Flags().StringVar(reason, "reason", "", usage)
	_ = command.MarkFlagRequired("reason") // fails only for a flag that does not exist
}

// addOpinionFlags adds the factors that only a person can answer.
func addOpinionFlags(command *cobra.Command, opinions *production.Answers) {
	flags := command.Flags()
	flags.StringVar(&opinions.Importance, "importance", "", "`text`: how much the figures matter")
	flags.StringVar(&opinions.Products, "products", "", "`text`: the funds or derivatives tied to the indices")
	flags.StringVar(&opinions.Rework, "rework", "", "`text`: what recipients would have to do again")
	flags.StringVar(&opinions.Analytics, "analytics", "", "`text`: what would break in recipients' analytics")
}

func restateCheckCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "check",
		Short: "Say which publications corrected inputs or edited definitions affect",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withService(c.Context(), func(s *production.Service) error {
				affected, err := s.Outstanding(c.Context())
				if err != nil {
					return err
				}
				if len(affected.Publications) == 0 {
					fmt.Fprintln(a.stdout, "Nothing published is affected, apart from any error that was declined.")
				} else {
					fmt.Fprintln(a.stdout, affected)
				}
				return nil
			})
		},
	}
}

func proposeCommand(a *app) *cobra.Command {
	var when periodFlags
	var request production.ProposeRequest
	command := &cobra.Command{
		Use:     "propose",
		Short:   "Show and record what today's inputs would change, from a period on",
		Example: "  monthend restate propose --month 2024-04 --reason \"the vendor sent a wrong close\"",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) (err error) {
			if request.From, err = when.period(); err != nil {
				return err
			}
			spendMemoryOnSpeed()
			return a.withService(c.Context(), func(s *production.Service) error {
				p, err := s.Propose(c.Context(), request)
				if err != nil {
					return err
				}
				if err := a.printProposal(c.Context(), s, p); err != nil {
					return err
				}
				fmt.Fprintf(a.stdout, "\nNothing has moved. A second person runs `monthend restate approve %d`, or `monthend restate decline %[1]d --reason TEXT`.\n", p.ID)
				fmt.Fprintln(a.stdout, "restatement", p.ID)
				return nil
			})
		},
	}
	when.add(command)
	requiredReason(command, &request.Reason, "`text` for the record and the notice, which recipients read")
	command.Flags().BoolVar(&request.Thorough, "thorough", false, "calculate every index again, even those that no correction seems to reach")
	command.Flags().BoolVar(&request.KeepDefinitions, "keep-definitions", false, "use the definitions as published, not as they are configured now")
	addOpinionFlags(command, &request.Opinions)
	return command
}

func approveCommand(a *app) *cobra.Command {
	var verdict production.Verdict
	var out string
	command := &cobra.Command{
		Use:     "approve ID",
		Short:   "Make the next version of every publication that a proposal changes",
		Example: "  monthend restate approve 3 --as reviewer --out out",
		Args:    cobra.ExactArgs(1),
		RunE: a.withProposal(func(ctx context.Context, s *production.Service, id int64) error {
			verdict.Proposal = id
			releases, err := s.Approve(ctx, verdict)
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "approved restatement %d\n", id)
			for _, release := range releases {
				fmt.Fprintf(a.stdout, "published %s\n", release.Publication)
			}
			if out == "" {
				return nil
			}
			return a.copyReleases(ctx, s, releases, out)
		}),
	}
	command.Flags().StringVar(&verdict.Reason, "reason", "", "`text` to record with the approval")
	command.Flags().StringVar(&out, "out", "", "copy the new files to this `folder`")
	addOpinionFlags(command, &verdict.Opinions)
	return command
}

func declineCommand(a *app) *cobra.Command {
	var verdict production.Verdict
	command := &cobra.Command{
		Use:     "decline ID",
		Short:   "Record that an error is not to be restated",
		Example: "  monthend restate decline 3 --reason \"under the threshold\"",
		Args:    cobra.ExactArgs(1),
		RunE: a.withProposal(func(ctx context.Context, s *production.Service, id int64) error {
			verdict.Proposal = id
			if err := s.Decline(ctx, verdict); err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "declined restatement %d: the published figures stay, and the error reverses in the next month's return\n", id)
			return nil
		}),
	}
	requiredReason(command, &verdict.Reason, "`text` to record with the decision")
	addOpinionFlags(command, &verdict.Opinions)
	return command
}

func warnCommand(a *app) *cobra.Command {
	var when periodFlags
	var request production.WarnRequest
	var expected string
	command := &cobra.Command{
		Use:   "warn [ID]",
		Short: "Tell recipients of a known error, and when to expect the revision",
		Example: "  monthend restate warn 3 --expected 2024-05-10\n" +
			"  monthend restate warn --month 2024-04 --index broad --reason \"a price is in doubt\" --expected 2024-05-10",
		Args: cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) (err error) {
			if request.Expected, err = dates.Parse(expected); err != nil {
				return usageError{fmt.Errorf("--expected: %w", err)}
			}
			switch {
			case len(args) == 1 && when == (periodFlags{}) && len(request.Indices) == 0:
				request.Proposal, err = proposalID(args[0])
			case len(args) == 0 && when != (periodFlags{}) && request.Cause != "":
				request.From, err = when.period()
			default:
				err = usageError{errors.New("give either a restatement's number, or --month or --date with --reason")}
			}
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				warnings, err := s.Warn(c.Context(), request)
				for _, w := range warnings {
					fmt.Fprintf(a.stdout, "recorded a warning about %s, for those who were sent it\n", w.Publication)
				}
				return err
			})
		},
	}
	when.add(command)
	command.Flags().StringVar(&expected, "expected", "", "the `date` on which the revision should come")
	_ = command.MarkFlagRequired("expected") // fails only for a flag that does not exist
	command.Flags().StringVar(&request.Cause, "reason", "", "`text` that recipients read (default: the proposal's)")
	command.Flags().StringSliceVar(&request.Indices, "index", nil, "only the index with this `id` (may be repeated)")
	return command
}
