package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// addReadingFlags adds the flags of `load` that say how files are read, and has it show its progress.
func (a *app) addReadingFlags(command *cobra.Command, request *ingest.Request) {
	flags, reading := command.Flags(), &request.Reading
	flags.StringVar(&request.Kind, "kind", "", "the `kind` of every file, or several as prices,amounts (default: told from its header)")
	flags.StringVar(&request.Profile, "profile", "", "the `id` of the profile for every file (default: any that picks it)")
	flags.Func("date-order", "the `order` of dates such as 01/02/2024: dmy, mdy or ymd", parseInto(&reading.DateOrder, spell.ParseOrder))
	flags.Func("decimal", "the decimal `mark` of numbers such as 1,234: point or comma", parseInto(&reading.Decimal, spell.ParseMark))
	flags.Func("encoding", "the `name` of the encoding of text that is not Unicode, such as windows-1251", parseInto(&reading.Encoding, sheet.ParseEncoding))
	flags.Func("separator", "the `character` between cells, or tab (default: told from the header)", parseInto(&reading.Separator, config.ParseSeparator))
	flags.BoolVar(&reading.SkipUnknown, "skip-unknown", false, "skip and count the rows of securities whose terms are not loaded")
	command.PreRun = func(*cobra.Command, []string) {
		request.Progress = newLoadProgress(a.stderr, a.now).show
	}
}

func parseInto[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// loadProgress says how a load is going, once it has taken long enough for anyone to wonder. A terminal has one
// line that is rewritten, and a log has a new line now and then.
type loadProgress struct {
	out      io.Writer
	now      func() time.Time
	terminal bool
	next     time.Time
	step     string
	drawn    bool
}

const (
	terminalDelay    = time.Second
	terminalInterval = 200 * time.Millisecond
	logInterval      = 5 * time.Second
)

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func newLoadProgress(out io.Writer, now func() time.Time) *loadProgress {
	p := &loadProgress{out: out, now: now, next: now().Add(logInterval), terminal: isTerminal(out)}
	if p.terminal {
		p.next = now().Add(terminalDelay)
	}
	return p
}

func (p *loadProgress) show(at ingest.Progress) {
	const clearLine, widest = "\r\x1b[K", 70
	now := p.now()
	switch {
	case at.Done && p.drawn:
		fmt.Fprint(p.out, clearLine)
		return
	case at.Done || now.Before(p.next) && (!p.drawn || at.Step == p.step):
		return
	}
	p.step = at.Step
	share := ""
	if at.Share > 0 {
		share = fmt.Sprintf(": %.0f%%", 100*at.Share)
	}
	if p.terminal {
		fmt.Fprintf(p.out, "%s%.*s%s", clearLine, widest, at.Step, share)
		p.next, p.drawn = now.Add(terminalInterval), true
	} else {
		fmt.Fprintln(p.out, at.Step+share)
		p.next = now.Add(logInterval)
	}
}
