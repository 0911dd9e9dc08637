package main

import (
	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/production"
)

func carryCommand(a *app) *cobra.Command {
	var pair, date string
	request := production.JudgeRequest{Ruling: db.Carry, Kind: db.FX.Name}
	command := &cobra.Command{
		Use:     string(db.Carry),
		Short:   "Let currency baskets carry a spot rate forward beyond ten business days",
		Long:    "Let currency baskets carry a spot rate forward beyond ten business days, until a later rate is loaded. `judge reinstate` withdraws the decision.",
		Example: "  monthend judge carry --pair USDKRW --date 2024-04-05 --reason \"the market is closed\"",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			request.Key = map[string]string{"pair": pair, "date": date}
			return a.judge(c.Context(), request)
		},
	}
	command.Flags().StringVar(&pair, "pair", "", "the basket's currency and the member's, as a `pair`")
	command.Flags().StringVar(&date, "date", "", "the `day` of the last rate")
	for _, name := range []string{"pair", "date"} {
		_ = command.MarkFlagRequired(name) // fails only for a flag that does not exist
	}
	requiredReason(command, &request.Reason, "`text` to record with the judgement")
	return command
}
