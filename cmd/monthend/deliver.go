package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/delivery"
	"monthend/internal/production"
)

func init() { register(monthGroup, deliverCommand) }

func deliverCommand(a *app) *cobra.Command {
	var early bool
	command := &cobra.Command{
		Use:   "deliver",
		Short: "Send the deliveries that are due",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withService(c.Context(), func(s *production.Service) error { return a.deliver(c.Context(), s, early) })
		},
	}
	command.Flags().BoolVar(&early, "retry-now", false, "also try those whose next attempt is not yet due")
	return command
}

// deliver sends what is due, or if early all that is waiting, and says what came of each.
func (a *app) deliver(ctx context.Context, s *production.Service, early bool) error {
	send := courierOf(s).SendDue
	if early {
		send = courierOf(s).SendWaiting
	}
	tried, err := send(ctx)
	for _, d := range tried {
		if d.State == db.DeliverySent {
			fmt.Fprintf(a.stdout, "sent %s: %s\n", d, d.Reply)
		} else {
			fmt.Fprintf(a.stderr, "not sent: delivery %d, %s: %s\n  %s\n", d.ID, d, d.Reply, nextStep(d))
		}
	}
	if errors.Is(err, delivery.ErrUndelivered) || err == nil && len(tried) > 0 {
		return err
	}
	if err != nil {
		return fmt.Errorf("deliver: %w", err)
	}
	fmt.Fprintln(a.stdout, "nothing is due")
	unsent, err := s.Store.Deliveries(ctx, db.DeliveryQuery{States: []db.DeliveryState{db.DeliveryRetrying, db.DeliveryFailed}, Newest: 10})
	for _, d := range unsent {
		a.warn(fmt.Sprintf("delivery %d, %s, is not sent: %s", d.ID, d, nextStep(d)))
	}
	return err
}

func nextStep(d db.Delivery) string {
	switch d.State {
	case db.DeliveryFailed:
		return fmt.Sprintf("it has failed; `monthend deliveries resend %d` queues it again", d.ID)
	case db.DeliveryRetrying:
		return "its next attempt is due at " + d.Due.Format("2006-01-02 15:04:05 UTC") + "; `monthend deliver --retry-now` does not wait"
	}
	return "it is still queued"
}
