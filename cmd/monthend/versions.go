package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"monthend/internal/production"
	"monthend/reports"
)

func init() { register(auditGroup, versionsCommand) }

func versionsCommand(a *app) *cobra.Command {
	return commandGroup("versions", "List, download and compare every published version", versionsListCommand(a), downloadCommand(a), diffCommand(a))
}

// versionFilter narrows the stored versions. Whatever is left empty does not narrow them.
type versionFilter struct {
	when    periodFlags
	name    string
	version int
}

func (f *versionFilter) add(command *cobra.Command) {
	f.when.add(command)
	command.Flags().StringVar(&f.name, "publication", "", "only the publication with this `id`")
}

func (f *versionFilter) find(ctx context.Context, s *production.Service) ([]production.Version, error) {
	var period string
	if f.when != (periodFlags{}) {
		p, err := f.when.period()
		if err != nil {
			return nil, err
		}
		period = p.String()
	}
	versions, err := s.Versions(ctx)
	return slices.DeleteFunc(versions, func(v production.Version) bool {
		return period != "" && v.Period != period || f.name != "" && v.Name != f.name || f.version != 0 && v.Version != f.version
	}), err
}

var errNoSuchVersion = errors.New("no such version has been published: `monthend versions list` shows those there are")

func versionsListCommand(a *app) *cobra.Command {
	var filter versionFilter
	var files bool
	command := a.listCommand("list", "List the versions, or their files and hashes", func(ctx context.Context, s *production.Service) (*reports.Table, error) {
		versions, err := filter.find(ctx, s)
		if files {
			return production.FilesTable(versions), err
		}
		return production.VersionsTable(versions), err
	})
	filter.add(command)
	command.Flags().BoolVar(&files, "files", false, "list each file, with its SHA-256")
	return command
}

func downloadCommand(a *app) *cobra.Command {
	var filter versionFilter
	var out string
	command := &cobra.Command{
		Use:     "download",
		Short:   "Copy stored files to a folder, byte for byte",
		Example: "  monthend versions download --month 2024-04 --version 1 --out old\n  monthend versions download --out everything",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if c.Flags().Changed("version") && filter.version < 1 {
				return usageError{errors.New("versions start at 1")}
			}
			return a.withService(c.Context(), func(s *production.Service) error {
				versions, err := filter.find(c.Context(), s)
				if err != nil {
					return err
				} else if len(versions) == 0 {
					return errNoSuchVersion
				}
				releases := make([]production.Release, len(versions))
				for i, v := range versions {
					releases[i] = v.Release
				}
				return a.copyReleases(c.Context(), s, releases, out)
			})
		},
	}
	filter.add(command)
	command.Flags().IntVar(&filter.version, "version", 0, "only version `N` (default: every one)")
	command.Flags().StringVar(&out, "out", "", "the `folder` to copy to")
	_ = command.MarkFlagRequired("out") // fails only for a flag that does not exist
	return command
}

func (a *app) copyReleases(ctx context.Context, s *production.Service, releases []production.Release, out string) error {
	for _, release := range releases {
		paths, err := s.CopyFiles(ctx, release, out)
		for _, path := range paths {
			fmt.Fprintln(a.stdout, " ", path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func diffCommand(a *app) *cobra.Command {
	var filter versionFilter
	var from, to int
	var indices []string
	command := a.listCommand("diff", "Print the figures that differ between two versions", func(ctx context.Context, s *production.Service) (*reports.Table, error) {
		if _, err := filter.when.period(); err != nil {
			return nil, err
		}
		versions, err := filter.find(ctx, s)
		if err != nil {
			return nil, err
		}
		// A publication's versions of one period are numbered from 1, in this order.
		versions = slices.DeleteFunc(versions, func(v production.Version) bool { return v.Status == string(reports.Flash) })
		if slices.ContainsFunc(versions, func(v production.Version) bool { return v.Name != versions[0].Name }) {
			return nil, usageError{errors.New("that period has several publications: name one with --publication")}
		}
		if to == 0 {
			to = len(versions)
		}
		if from == 0 {
			from = to - 1
		}
		if min(from, to) < 1 || max(from, to) > len(versions) {
			return nil, errNoSuchVersion
		}
		changes, err := s.Differences(ctx, versions[from-1].Publication, versions[to-1].Publication, indices)
		return reports.ChangesTable(changes), err
	})
	command.Example = "  monthend versions diff --month 2024-04 --from 1 --to 2"
	filter.add(command)
	command.Flags().IntVar(&from, "from", 0, "the old version, `N` (default: the one before the new)")
	command.Flags().IntVar(&to, "to", 0, "the new version, `N` (default: the latest)")
	command.Flags().StringSliceVar(&indices, "index", nil, "only the index with this `id` (may be repeated)")
	return command
}
