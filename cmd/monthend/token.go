package main

import (
	"fmt"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"monthend/internal/access"
	"monthend/internal/config"
)

func init() { register(operationGroup, tokenCommand) }

func tokenCommand(a *app) *cobra.Command {
	return commandGroup("token", "Manage the tokens that programs use for the API",
		a.tokenAddCommand(), a.tokenListCommand(), a.tokenRemoveCommand())
}

func (a *app) tokenAddCommand() *cobra.Command {
	var label string
	var days int
	command := &cobra.Command{
		Use:     "add USER",
		Short:   "Print a new token, which reads what its user may see",
		Example: "  monthend token add desk@example.com --label \"risk system\" --days 365",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				token, secret, err := d.AddToken(c.Context(), args[0], label, days)
				if err != nil {
					return err
				}
				fmt.Fprintf(a.stderr, "Added token %s for %s. It is shown only once:\n", token.ID, token.Holder)
				fmt.Fprintln(a.stdout, secret)
				return nil
			})
		},
	}
	command.Flags().StringVar(&label, "label", "", "`text` that says what it is for")
	command.Flags().IntVar(&days, "days", 0, "it expires after `N` days (default: never)")
	return command
}

func (a *app) tokenListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the tokens",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				tokens, err := d.Tokens(c.Context(), "")
				if err != nil {
					return err
				}
				if len(tokens) == 0 {
					fmt.Fprintln(a.stderr, "There are no tokens; `monthend token add` adds one.")
					return nil
				}
				table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
				fmt.Fprintln(table, "id\tuser\tadded\texpires\tlabel")
				for _, t := range tokens {
					expires := "never"
					if !t.Expires.IsZero() {
						expires = t.Expires.Format(time.DateOnly)
					}
					fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", t.ID, t.Holder, t.Created.Format(time.DateOnly), expires, t.Label)
				}
				return table.Flush()
			})
		},
	}
}

func (a *app) tokenRemoveCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "remove ID",
		Short: "Remove a token",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				if err := d.RemoveToken(c.Context(), "", args[0]); err != nil {
					return err
				}
				fmt.Fprintln(a.stdout, "removed token", args[0])
				return nil
			})
		},
	}
}
