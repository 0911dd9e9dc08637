package ingest

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"monthend/db"
	"monthend/internal/config"
)

//go:embed profiles/*.toml
var shippedFiles embed.FS

// shippedProfiles returns the profiles that come with the program.
var shippedProfiles = sync.OnceValues(func() ([]config.Profile, error) {
	names, err := fs.Glob(shippedFiles, "profiles/*.toml")
	if err != nil {
		return nil, err
	}
	var all []config.Profile
	for _, name := range names {
		content, err := shippedFiles.ReadFile(name)
		if err != nil {
			return nil, err
		}
		profiles, err := config.ParseProfiles(name, content)
		if err != nil {
			return nil, err
		}
		all = append(all, profiles...)
	}
	return all, nil
})

// ShippedProfileText returns a shipped profile as it would be written in the configuration.
func ShippedProfileText(id string) (string, error) {
	content, err := shippedFiles.ReadFile("profiles/" + id + ".toml")
	if err != nil {
		return "", fmt.Errorf("%q is not a shipped profile: `monthend profiles` lists them", id)
	}
	return string(content), nil
}

// Profiles returns those that a load tries, in order: the workspace's, then the shipped ones that it does not replace.
func Profiles(loading config.Loading) ([]config.Profile, error) {
	shipped, err := shippedProfiles()
	all := slices.Clone(loading.Profiles)
	for _, p := range shipped {
		if !slices.ContainsFunc(loading.Profiles, func(own config.Profile) bool { return strings.EqualFold(own.ID, p.ID) }) {
			all = append(all, p)
		}
	}
	return all, err
}

// choices is what a request says of how its files are read.
type choices struct {
	profiles []config.Profile
	forced   bool       // the one profile is for every file
	kinds    []*db.Kind // nil if headers tell
	reading  config.Reading
}

func choicesOf(request Request) (*choices, error) {
	c := &choices{reading: request.Reading, forced: request.Profile != ""}
	for name := range strings.FieldsFuncSeq(request.Kind, func(r rune) bool { return r == ',' || r == ' ' }) {
		kind, err := config.ParseKind(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(c.kinds, kind) {
			c.kinds = append(c.kinds, kind)
		}
	}
	var err error
	if c.profiles, err = Profiles(request.Loading); err != nil || !c.forced {
		return c, err
	}
	var ids []string
	for _, p := range c.profiles {
		if !strings.EqualFold(p.ID, request.Profile) {
			ids = append(ids, p.ID)
			continue
		}
		if c.profiles = []config.Profile{p}; p.Tables != nil && !c.wantsAny(p) {
			return nil, fmt.Errorf("the profile %s has no table of %s", p.ID, listWords(kindNames(c.kinds), "or"))
		}
		return c, nil
	}
	return nil, fmt.Errorf("%q is not a profile: use %s", request.Profile, listWords(ids, "or"))
}

func (c *choices) wantsAny(p config.Profile) bool { return len(wantedTables(p, c.kinds)) > 0 }

// wantedTables returns a profile's tables of the given kinds, or all of them for none.
func wantedTables(p config.Profile, kinds []*db.Kind) []config.ProfileTable {
	return slices.DeleteFunc(slices.Clone(p.Tables), func(t config.ProfileTable) bool { return kinds != nil && !slices.Contains(kinds, t.Kind) })
}
