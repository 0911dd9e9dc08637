package main

import (
	"errors"
	"fmt"
	"io/fs"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"monthend/internal/config"
	"monthend/internal/ingest"
)

func init() { register(startGroup, profilesCommand) }

func profilesCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "profiles [ID]",
		Short:   "List the profiles of vendors' files, or print a shipped one to copy",
		Example: "  monthend profiles\n  monthend profiles ecb >> monthend.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, ids []string) error {
			if len(ids) == 0 {
				return a.listProfiles()
			}
			text, err := ingest.ShippedProfileText(ids[0])
			if err == nil {
				_, err = fmt.Fprint(a.stdout, text)
			}
			return err
		},
	}
}

func (a *app) listProfiles() error {
	var loading config.Loading
	if cfg, err := config.Load(a.configPath); err == nil {
		loading = cfg.Loading
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	profiles, err := ingest.Profiles(loading)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "profile\tfrom\tdescription")
	for i, p := range profiles {
		from := "shipped"
		if i < len(loading.Profiles) {
			from = a.configPath
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", p.ID, from, p.Description)
	}
	return table.Flush()
}
