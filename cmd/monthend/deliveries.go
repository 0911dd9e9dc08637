package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/production"
)

func init() { register(operationGroup, deliveriesCommand) }

func deliveriesCommand(a *app) *cobra.Command {
	command := listDeliveriesCommand(a)
	command.Use, command.Short = "deliveries", "List deliveries and their attempts, and resend them"
	command.AddCommand(listDeliveriesCommand(a), attemptsCommand(a), resendCommand(a))
	return command
}

func listDeliveriesCommand(a *app) *cobra.Command {
	var query db.DeliveryQuery
	var states []string
	command := &cobra.Command{
		Use:   "list",
		Short: "List deliveries, oldest first",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			for _, state := range states {
				if query.States = append(query.States, db.DeliveryState(state)); !slices.Contains(db.DeliveryStates(), db.DeliveryState(state)) {
					return usageError{fmt.Errorf("--state %q is not one of %v", state, db.DeliveryStates())}
				}
			}
			if query.Newest < 0 {
				return usageError{errors.New("--last must be zero or more")}
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				deliveries, err := s.Store.Deliveries(c.Context(), query)
				if err != nil {
					return err
				}
				if len(deliveries) > 0 && len(deliveries) == query.Newest && !c.Flags().Changed("last") {
					fmt.Fprintf(a.stderr, "These are the last %d; --last 0 lists them all.\n", query.Newest)
				}
				return a.listDeliveries(deliveries)
			})
		},
	}
	command.Flags().StringVar(&query.Recipient, "recipient", "", "only those to the recipient with this `id`")
	command.Flags().StringSliceVar(&states, "state", nil, "only those in this `state`: queued, sending, retrying, sent or failed")
	command.Flags().IntVar(&query.Newest, "last", 100, "only the last `N`; 0 for all")
	return command
}

func (a *app) listDeliveries(deliveries []db.Delivery) error {
	if len(deliveries) == 0 {
		fmt.Fprintln(a.stdout, "no deliveries")
		return nil
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tWhat\tRecipient\tState\tAttempts\tSince (UTC)\tLast reply")
	for _, d := range deliveries {
		if d.State == db.DeliveryRetrying {
			d.Reply += " (next attempt " + d.Due.Format(time.DateTime) + ")"
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%d\t%s\t%s\n", d.ID, d.Subject, d.Recipient, d.State, d.Attempts, d.Changed.Format(time.DateTime), d.Reply)
	}
	return table.Flush()
}

func attemptsCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "attempts ID",
		Short: "Show a delivery's attempts with the server's replies, and its files",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			id, err := parseDeliveryID(args[0])
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				d, err := s.Store.Delivery(c.Context(), id)
				if err != nil {
					return fmt.Errorf("delivery %d: %w", id, err)
				}
				attempts, err := s.Store.DeliveryAttempts(c.Context(), id)
				if err != nil {
					return err
				}
				var parcel db.Parcel
				if d.Parcel != 0 {
					if parcel, err = s.Store.Parcel(c.Context(), d.Parcel); err != nil {
						return err
					}
				}
				return a.showAttempts(d, attempts, parcel.Files)
			})
		},
	}
}

func (a *app) showAttempts(d db.Delivery, attempts []db.DeliveryAttempt, files []db.ParcelFile) error {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Delivery %d, %s: %s\n", d.ID, d, d.State)
	if len(attempts) > 0 {
		fmt.Fprintln(table, "\nAttempt\tAt (UTC)\tDestination\tOutcome\tReply")
	}
	for _, attempt := range attempts {
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\n", attempt.Number, attempt.At.Format(time.DateTime), attempt.Destination, attempt.Outcome, attempt.Reply)
	}
	if len(files) > 0 {
		fmt.Fprintln(table, "\nFile\tBytes\tSHA-256")
	}
	for _, f := range files {
		fmt.Fprintf(table, "%s\t%d\t%s\n", f.Name, f.Bytes, f.SHA256)
	}
	return table.Flush()
}

func resendCommand(a *app) *cobra.Command {
	var repack bool
	command := &cobra.Command{
		Use:   "resend ID",
		Short: "Queue a delivery again, for `serve` or `deliver` to send",
		Args:  cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			id, err := parseDeliveryID(args[0])
			if err != nil {
				return err
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				d, err := courierOf(s).Resend(c.Context(), id, repack, s.Stamp())
				if err == nil {
					fmt.Fprintf(a.stdout, "queued %s again; `monthend deliver` or a running server sends it\n", d)
				}
				return err
			})
		},
	}
	command.Flags().BoolVar(&repack, "repack", false, "make the files anew, from the recipient's present settings")
	return command
}

func parseDeliveryID(text string) (int64, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, usageError{fmt.Errorf("%q is not a delivery's number; `monthend deliveries` lists them", text)}
	}
	return id, nil
}
