package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"monthend/internal/sample"
)

func init() { register(startGroup, initCommand) }

func initCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "init",
		Short: "Write a commented monthend.toml and example input files",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if filepath.Base(a.configPath) != "monthend.toml" {
				return usageError{fmt.Errorf("init names its file monthend.toml: give --config %s",
					filepath.Join(filepath.Dir(a.configPath), "monthend.toml"))}
			}
			written, err := sample.WriteStarter(filepath.Dir(a.configPath))
			if err != nil {
				return err
			}
			for _, path := range written {
				fmt.Fprintln(a.stdout, path)
			}
			fmt.Fprintf(a.stderr, "The first lines of %s say what to try next.\n", a.configPath)
			return nil
		},
	}
}
