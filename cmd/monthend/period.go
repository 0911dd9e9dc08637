package main

import (
	"errors"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/internal/production"
)

// periodFlags are --month and --date, of which a command takes one.
type periodFlags struct{ month, date string }

func (f *periodFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&f.month, "month", "", "each index's month-end in this month (`YYYY-MM`)")
	command.Flags().StringVar(&f.date, "date", "", "this day (`YYYY-MM-DD`)")
}

func (f *periodFlags) period() (production.Period, error) {
	if (f.month == "") == (f.date == "") {
		return production.Period{}, usageError{errors.New("give either --month or --date")}
	}
	if f.month == "" {
		day, err := dates.Parse(f.date)
		return production.OfDate(day), asUsage(err)
	}
	month, err := dates.ParseMonth(f.month)
	return production.OfMonth(month), asUsage(err)
}

func asUsage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}
