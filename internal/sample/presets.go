package sample

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// A preset is a file presets/NAME.toml, whose first line is a comment that describes it. Its example inputs are
// those in the folder of its name's last word, such as presets/basket, or if there is none in presets/bonds.
//
//go:embed presets
var presets embed.FS

// ErrUnknownPreset means that no preset has the name.
var ErrUnknownPreset = errors.New("there is no preset")

// Preset is a ready-made configuration.
type Preset struct{ Name, Summary string }

// Presets lists the presets by name.
func Presets() (all []Preset) {
	names, _ := fs.Glob(presets, "presets/*.toml") // the pattern is sound, and embedded files always read
	for _, name := range names {
		content, _ := presets.ReadFile(name)
		first, _, _ := strings.Cut(string(content), "\n")
		all = append(all, Preset{strings.TrimSuffix(strings.TrimPrefix(name, "presets/"), ".toml"), strings.TrimPrefix(first, "# ")})
	}
	return all
}

// WritePreset is WriteStarter for a preset.
func WritePreset(dir, name string) (written []string, err error) {
	var names []string
	for _, p := range Presets() {
		names = append(names, p.Name)
	}
	if !slices.Contains(names, name) {
		return nil, fmt.Errorf("%w %q: choose one of %s", ErrUnknownPreset, name, strings.Join(names, ", "))
	}
	data := "presets/" + name[strings.LastIndex(name, "-")+1:]
	if _, err := fs.Stat(presets, data); err != nil {
		data = "presets/bonds"
	}
	return writeWorkspace(dir, presets, "presets/"+name+".toml", data)
}

// writeWorkspace copies a configuration to dir/monthend.toml, and a folder's files to dir/data.
func writeWorkspace(dir string, from embed.FS, config, data string) (written []string, err error) {
	content, err := from.ReadFile(config)
	if err != nil {
		return nil, err
	}
	files := []file{{filepath.Join(dir, "monthend.toml"), content}}
	inputs, err := from.ReadDir(data)
	if err != nil {
		return nil, err
	}
	for _, input := range inputs {
		if content, err = from.ReadFile(data + "/" + input.Name()); err != nil {
			return nil, err
		}
		files = append(files, file{filepath.Join(dir, "data", input.Name()), content})
	}
	return create(files)
}
