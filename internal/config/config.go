// Package config reads monthend.toml.
//
// Each block of the file has a source file here, with a read function that Parse or the enclosing block
// calls. A key is known because some function asks for it with optional or required; the others are
// reported, so there is no list of keys to keep up.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"monthend/calc/index"
)

// Config is a configuration file with its defaults and inherited settings filled in.
type Config struct {
	Path     string // the file, as the user named it
	Dir      string // its folder, as an absolute path
	Database string // a URL, or the absolute path of a SQLite file

	MaxStale    float64 // percent of the securities in use that may lack the day's price
	OutlierMove float64 // percent: a price move this far beyond its currency's typical move is warned of

	Indices      []index.Definition // in file order
	Publications []Publication

	Delivery    Delivery
	Server      Server
	Restatement Restatement
	Portal      Portal
	Loading     Loading

	positions map[string]int // of each id in Indices
}

// Load reads the file at path. If there is none, the error wraps fs.ErrNotExist.
func Load(path string) (*Config, error) { return LoadFor(path, nil) }

func read(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; `monthend init` writes one, and --config names another", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the configuration: %w", err)
	}
	return content, nil
}

// Parse reads content as the file at path. Its error has a line of text for each fault, as "path:line: cause".
func Parse(path string, content []byte) (*Config, error) {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	doc, root, err := decode(path, content)
	if err != nil {
		return nil, err
	}
	c := &Config{Path: path, Dir: dir}
	c.readSettings(root)
	c.readIndices(root)
	c.readDelivery(root)
	c.readPublications(root)
	c.readServer(root)
	c.readRestatement(root)
	c.readPortal(root)
	c.readLoading(root)
	if err := doc.finish(); err != nil {
		return nil, err
	}
	return c, nil
}

// Index returns the index with that id.
func (c *Config) Index(id string) (*index.Definition, bool) {
	position, ok := c.positions[id]
	if !ok {
		return nil, false
	}
	return &c.Indices[position], true
}

// Position returns an index's place in Indices, or their number if it is not there.
func (c *Config) Position(id string) int {
	if position, ok := c.positions[id]; ok {
		return position
	}
	return len(c.Indices)
}
