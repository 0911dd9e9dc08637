// Command monthend calculates bond and currency indices and publishes them.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

const version = "0.1.0"

// The exit codes.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// The headings of the help page.
var (
	startGroup     = &cobra.Group{ID: "start", Title: "Getting started:"}
	monthGroup     = &cobra.Group{ID: "month", Title: "A month's work:"}
	operationGroup = &cobra.Group{ID: "operation", Title: "Running unattended:"}
	auditGroup     = &cobra.Group{ID: "audit", Title: "Restatement and audit:"}
)

type registered struct {
	group *cobra.Group
	build func(*app) *cobra.Command
}

// commands is filled by each command's file.
var commands []registered

func register(group *cobra.Group, build func(*app) *cobra.Command) {
	commands = append(commands, registered{group, build})
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr, now: time.Now}
	root := &cobra.Command{
		Use:           "monthend",
		Short:         "Calculate and publish bond and currency indices",
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	a.addFlags(root)
	root.AddGroup(startGroup, monthGroup, operationGroup, auditGroup)
	for _, r := range commands {
		command := r.build(a)
		command.GroupID = r.group.ID
		root.AddCommand(command)
	}
	started := false
	noteStart(root, &started)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteContextC(ctx)
	var usage usageError
	switch {
	case err == nil:
		return exitSuccess
	case !started || errors.As(err, &usage):
		fmt.Fprintf(stderr, "monthend: %v\nSee `%s --help`.\n", err, command.CommandPath())
		return exitUsage
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "monthend: interrupted; nothing was left half-written")
	default:
		fmt.Fprintf(stderr, "monthend: %v\n", err)
	}
	return exitFailure
}

// noteStart sets started once a command's own code runs. Any error before that is cobra's, about usage.
func noteStart(command *cobra.Command, started *bool) {
	if run := command.RunE; run != nil {
		command.RunE = func(c *cobra.Command, args []string) error {
			*started = true
			return run(c, args)
		}
	}
	for _, child := range command.Commands() {
		noteStart(child, started)
	}
}

// usageError is a mistake on the command line.
type usageError struct{ error }

// programVersion adds the source revision, where the build recorded one.
func programVersion() string {
	text := version
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				text += "+" + setting.Value[:min(12, len(setting.Value))]
			}
		}
	}
	return text
}
