package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"monthend/internal/delivery"
	"monthend/internal/production"
)

func init() { register(operationGroup, recipientCommand) }

func recipientCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use:   "recipient",
		Short: "Test the connection to a recipient",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usageError{errors.New("give a command: recipient test ID")}
		},
	}
	command.AddCommand(&cobra.Command{
		Use:     "test ID",
		Short:   "Connect and check that a delivery would be accepted, without making one",
		Example: "  monthend recipient test custodian\n  monthend recipient test operators   # the addresses that get alerts",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return a.withService(c.Context(), func(s *production.Service) error {
				id := args[0]
				if id == "operators" && s.Config.Delivery.Recipients[id] == nil {
					id = delivery.Operators
				}
				findings, err := courierOf(s).Test(c.Context(), id)
				for _, f := range findings {
					if f.OK {
						fmt.Fprintf(a.stdout, "%s: ok: %s\n", f.Destination, f.Reply)
					} else {
						err = errors.Join(err, fmt.Errorf("%s: %s", f.Destination, f.Reply))
					}
				}
				return err
			})
		},
	})
	return command
}
