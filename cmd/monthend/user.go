package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"monthend/internal/access"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/internal/schedule"
)

func init() { register(operationGroup, userCommand) }

func userCommand(a *app) *cobra.Command {
	return commandGroup("user", "Manage who may sign in to the portal",
		a.userAddCommand(), a.userListCommand(), a.userGrantCommand(), a.userPasswordCommand(), a.userRemoveCommand())
}

// withDirectory opens the workspace's users for the length of work.
func (a *app) withDirectory(c *cobra.Command, work func(access.Directory, *config.Config) error) error {
	return a.withService(c.Context(), func(s *production.Service) error {
		return work(access.Directory{Store: s.Store, Now: s.Now, Actor: s.Actor}, s.Config)
	})
}

// grantFlags say what a user may do and see.
type grantFlags struct {
	role    string
	indices []string
	all     bool
}

func (g *grantFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&g.role, "role", string(access.Subscriber), "the `role`: subscriber, auditor or operator")
	command.Flags().StringSliceVar(&g.indices, "indices", nil, "the `ids` of the indices that a subscriber may see")
	command.Flags().BoolVar(&g.all, "all-indices", false, "a subscriber may see every index, present and future")
	command.MarkFlagsMutuallyExclusive("indices", "all-indices")
}

func (g *grantFlags) user(name string, cfg *config.Config) (access.User, error) {
	role, err := access.ParseRole(g.role)
	if err != nil {
		return access.User{}, usageError{err}
	}
	u := access.User{Name: access.FoldName(name), Role: role, Scope: access.AllIndices()}
	if u.Name == schedule.Actor {
		return u, fmt.Errorf("the audit log keeps the name %q for the server's own work", u.Name)
	}
	for _, id := range g.indices {
		if _, ok := cfg.Index(id); !ok {
			return u, fmt.Errorf("%s has no index %q", cfg.Path, id)
		}
	}
	if len(g.indices) > 0 {
		u.Scope = access.Only(g.indices...)
	} else if role == access.Subscriber && !g.all {
		return u, usageError{errors.New("say what the subscriber may see, with --indices or --all-indices")}
	}
	return u, nil
}

const passwordFlag = "password-stdin"

func addPasswordFlag(command *cobra.Command) {
	command.Flags().Bool(passwordFlag, false, "read the password from standard input (default: generate one and print it)")
}

// withPassword calls set with the password from standard input, or with a new one, which it then prints.
func (a *app) withPassword(c *cobra.Command, set func(password string) error) error {
	given, err := c.Flags().GetBool(passwordFlag)
	if err != nil {
		return err
	}
	if given {
		line, err := bufio.NewReader(c.InOrStdin()).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("read the password: %w", err)
		}
		return set(strings.TrimRight(line, "\r\n"))
	}
	password := access.NewPassword()
	if err := set(password); err != nil {
		return err
	}
	fmt.Fprintln(a.stderr, "This password is shown only once:")
	fmt.Fprintln(a.stdout, password)
	return nil
}

func (a *app) userAddCommand() *cobra.Command {
	var grant grantFlags
	command := &cobra.Command{
		Use:     "add NAME",
		Short:   "Add a user, and print their password",
		Example: "  monthend user add desk@example.com --indices broad,capped\n  monthend user add operations --role operator",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, cfg *config.Config) error {
				u, err := grant.user(args[0], cfg)
				if err != nil {
					return err
				}
				return a.withPassword(c, func(password string) error {
					if err := d.Add(c.Context(), u, password); err != nil {
						return err
					}
					fmt.Fprintf(a.stderr, "Added %s as %s, for %s.\n", u.Name, u.Role, u.Scope)
					return nil
				})
			})
		},
	}
	grant.add(command)
	addPasswordFlag(command)
	return command
}

func (a *app) userGrantCommand() *cobra.Command {
	var grant grantFlags
	command := &cobra.Command{
		Use:   "grant NAME",
		Short: "Replace a user's role and indices",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, cfg *config.Config) error {
				u, err := grant.user(args[0], cfg)
				if err != nil {
					return err
				}
				if err := d.Grant(c.Context(), u); err != nil {
					return err
				}
				fmt.Fprintf(a.stdout, "%s is now %s, for %s\n", u.Name, u.Role, u.Scope)
				return nil
			})
		},
	}
	grant.add(command)
	return command
}

func (a *app) userPasswordCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "password NAME",
		Short: "Give a user a new password, and end their sessions",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				return a.withPassword(c, func(password string) error { return d.SetPassword(c.Context(), args[0], password) })
			})
		},
	}
	addPasswordFlag(command)
	return command
}

func (a *app) userListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the users",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				users, err := d.Users(c.Context())
				if err != nil {
					return err
				}
				if len(users) == 0 {
					fmt.Fprintln(a.stderr, "There are no users; `monthend user add` adds one.")
					return nil
				}
				table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
				fmt.Fprintln(table, "name\trole\tadded\tindices")
				for _, u := range users {
					fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", u.Name, u.Role, u.Added.At.Format(time.DateOnly), u.Scope)
				}
				return table.Flush()
			})
		},
	}
}

func (a *app) userRemoveCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "remove NAME",
		Short: "Remove a user, with their sessions and tokens",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withDirectory(c, func(d access.Directory, _ *config.Config) error {
				if err := d.Remove(c.Context(), args[0]); err != nil {
					return err
				}
				fmt.Fprintln(a.stdout, "removed", access.FoldName(args[0]))
				return nil
			})
		},
	}
}
