package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
	"monthend/reports/document"
)

func init() { register(auditGroup, judgeCommand) }

func judgeCommand(a *app) *cobra.Command {
	list := a.listCommand("list", "List every judgement", func(ctx context.Context, s *production.Service) (*reports.Table, error) {
		judgements, err := s.Judgements(ctx)
		return production.JudgementsTable(judgements), err
	})
	return commandGroup("judge", "Override a price, disregard an input row or carry a rate, on record", overrideCommand(a), carryCommand(a),
		rulingCommand(a, db.Disregard, "Stop an input row from counting", "events id=XS123 date=2024-04-15 type=call --reason \"never called\""),
		rulingCommand(a, db.Reinstate, "Let a disregarded or overridden row count again", "prices id=XS123 date=2024-04-30 --reason \"confirmed\""),
		list)
}

func overrideCommand(a *app) *cobra.Command {
	var id, date string
	request := production.JudgeRequest{Ruling: db.Override, Kind: db.Prices.Name}
	command := &cobra.Command{
		Use:     string(db.Override),
		Short:   "Set a day's price, whatever is loaded now or later",
		Example: "  monthend judge override --id XS123 --date 2024-04-30 --price 98.25 --reason \"two dealers' quotes\"",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			request.Key = map[string]string{"id": id, "date": date}
			return a.judge(c.Context(), request)
		},
	}
	command.Flags().StringVar(&id, "id", "", "the `security`")
	command.Flags().StringVar(&date, "date", "", "the `day` of the price")
	command.Flags().StringVar(&request.Price, "price", "", "the clean `price`, per 100")
	for _, name := range []string{"id", "date", "price"} {
		_ = command.MarkFlagRequired(name) // fails only for a flag that does not exist
	}
	requiredReason(command, &request.Reason, "`text` to record with the judgement")
	return command
}

func rulingCommand(a *app, ruling db.Ruling, short, example string) *cobra.Command {
	request := production.JudgeRequest{Ruling: ruling, Key: map[string]string{}}
	command := &cobra.Command{
		Use:     string(ruling) + " KIND COLUMN=VALUE...",
		Short:   short,
		Long:    short + ". Name the row by its kind and each column of its key.",
		Example: "  monthend judge " + string(ruling) + " " + example,
		Args:    cobra.MinimumNArgs(2),
		RunE: func(c *cobra.Command, args []string) error {
			request.Kind = args[0]
			for _, arg := range args[1:] {
				column, value, ok := strings.Cut(arg, "=")
				if _, twice := request.Key[column]; !ok || twice {
					return usageError{fmt.Errorf("%q: give each column of the key once, as COLUMN=VALUE", arg)}
				}
				request.Key[column] = value
			}
			return a.judge(c.Context(), request)
		},
	}
	requiredReason(command, &request.Reason, "`text` to record with the judgement")
	return command
}

func (a *app) judge(ctx context.Context, request production.JudgeRequest) error {
	return a.withService(ctx, func(s *production.Service) error {
		j, affected, err := s.Judge(ctx, request)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.stdout, "Recorded as batch %d: %s %s.\n", j.Batch, j.Ruling, document.Visible(j.Row()))
		a.warnAffected(affected)
		return nil
	})
}
