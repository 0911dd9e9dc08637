package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"monthend/internal/sample"
)

func init() { register(startGroup, initCommand) }

func initCommand(a *app) *cobra.Command {
	const short = "Write a commented monthend.toml and example input files"
	var preset string
	command := &cobra.Command{
		Use:     "init",
		Short:   short,
		Long:    short + ". The presets are:\n" + listPresets(),
		Example: "  monthend init\n  monthend init --preset global-aggregate",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) (err error) {
			dir := filepath.Dir(a.configPath)
			if filepath.Base(a.configPath) != "monthend.toml" {
				return usageError{fmt.Errorf("init names its file monthend.toml: give --config %s", filepath.Join(dir, "monthend.toml"))}
			}
			var written []string
			if c.Flags().Changed("preset") {
				written, err = sample.WritePreset(dir, preset)
			} else {
				written, err = sample.WriteStarter(dir)
			}
			if errors.Is(err, sample.ErrUnknownPreset) {
				return usageError{err}
			} else if err != nil {
				return err
			}
			for _, path := range written {
				fmt.Fprintln(a.stdout, path)
			}
			fmt.Fprintf(a.stderr, "The first lines of %s say what to try next.\n", a.configPath)
			return nil
		},
	}
	command.Flags().StringVar(&preset, "preset", "", "start from the ready-made indices of this `name`")
	return command
}

func listPresets() string {
	var list strings.Builder
	for _, p := range sample.Presets() {
		fmt.Fprintf(&list, "\n  %-18s %s", p.Name, p.Summary)
	}
	return list.String()
}
