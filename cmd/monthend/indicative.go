package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/internal/production"
	"monthend/reports/document"
)

func init() { register(monthGroup, indicativeCommand) }

func indicativeCommand(a *app) *cobra.Command {
	var id string
	var lastOnly bool
	command := &cobra.Command{
		Use:   "indicative [FILE]",
		Short: "Print a currency index's level from intraday rates, and store nothing",
		Long: "Print a currency index's level from intraday rates, and store nothing. FILE, or else standard input, is CSV with the\n" +
			"columns time, pair and rate. Each row gives a row of CSV at once, from the stored close of the business day before.",
		Example: "  monthend indicative --index dollar --last ticks.csv\n  tail -f -n +1 ticks.csv | monthend indicative --index dollar",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			name, source := "standard input", c.InOrStdin()
			if len(args) == 1 && args[0] != "-" {
				file, err := os.Open(args[0])
				if err != nil {
					return err
				}
				defer func() { _ = file.Close() }() // it was only read
				name, source = args[0], file
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				ticker, err := s.Ticker(id)
				if err != nil {
					return err
				}
				if err := a.indicate(c.Context(), id, ticker, interruptible(c.Context(), source), lastOnly); err != nil {
					return fmt.Errorf("%s: %w", name, err)
				}
				return nil
			})
		},
	}
	command.Flags().StringVar(&id, "index", "", "the index's `id`")
	command.Flags().BoolVar(&lastOnly, "last", false, "print only the level after the last rate")
	_ = command.MarkFlagRequired("index") // fails only for a flag that does not exist
	return command
}

// interruptible ends a read that is waiting on a quiet stream when the context does.
func interruptible(ctx context.Context, source io.Reader) io.Reader {
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(writer, source)
		writer.CloseWithError(err)
	}()
	return reader
}

func (a *app) indicate(ctx context.Context, id string, ticker *production.Ticker, source io.Reader, lastOnly bool) error {
	ticks, err := newTickReader(source)
	if err != nil {
		return err
	}
	out := csv.NewWriter(a.stdout)
	pending := [][]string{{"index", "time", "status", "level", "change", "previous_close", "live", "members"}, nil}
	for {
		t, err := ticks.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		now, err := ticker.Tick(ctx, dates.Of(t.at), t.pair, t.rate)
		if err != nil {
			return err
		}
		const places = 4 // as published
		pending[len(pending)-1] = []string{
			id, t.at.Format(time.RFC3339Nano), "indicative", document.Round(now.Level, places), document.Round(now.Change, places),
			now.Close.String(), strconv.Itoa(now.Live), strconv.Itoa(now.Members),
		}
		if !lastOnly {
			if err := out.WriteAll(pending); err != nil {
				return err
			}
			pending = [][]string{nil}
		}
	}
	if ticks.last.IsZero() {
		return errors.New("it has no rates")
	}
	if lastOnly {
		return out.WriteAll(pending)
	}
	return nil
}

type tick struct {
	at   time.Time
	pair fx.Pair
	rate float64
}

// tickReader reads intraday rates a row at a time, so that it can follow a stream.
type tickReader struct {
	rows    *csv.Reader
	columns [3]int // of time, pair and rate
	last    time.Time
}

func newTickReader(source io.Reader) (*tickReader, error) {
	r := &tickReader{rows: csv.NewReader(source)}
	header, err := r.rows.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for i, name := range []string{"time", "pair", "rate"} {
		r.columns[i] = slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(strings.Trim(heading, "\ufeff "), name) })
		if r.columns[i] < 0 {
			return nil, fmt.Errorf("its first row must name the columns time, pair and rate, and %s is missing", name)
		}
	}
	return r, nil
}

func (r *tickReader) next() (t tick, err error) {
	row, err := r.rows.Read()
	if err != nil {
		return t, err
	}
	cell := func(i int) string { return strings.TrimSpace(row[r.columns[i]]) }
	line, _ := r.rows.FieldPos(0)
	if t.at, err = time.Parse(time.RFC3339, cell(0)); err != nil {
		return t, fmt.Errorf("line %d: %q is not a time such as 2024-05-02T09:30:00Z or 2024-05-02T09:30:00+01:00", line, cell(0))
	}
	if t.at.Before(r.last) {
		return t, fmt.Errorf("line %d: %s is earlier than the row before it, and rates must come in order of time", line, cell(0))
	}
	if t.pair, err = fx.ParsePair(cell(1)); err != nil {
		return t, fmt.Errorf("line %d: %w", line, err)
	}
	if t.rate, err = strconv.ParseFloat(cell(2), 64); err != nil || !(t.rate > 0) || math.IsInf(t.rate, 0) {
		return t, fmt.Errorf("line %d: %q is not a rate above zero", line, cell(2))
	}
	r.last = t.at
	return t, nil
}
