package sample

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"monthend/calc/dates"
)

//go:embed demo.toml
var demoConfig []byte

//go:embed publications.toml
var demoPublications []byte

//go:embed starter
var starter embed.FS

// demoMarket starts on the inception date in demo.toml.
var demoMarket = Spec{Seed: 8, Bonds: 270, EveryKind: true, First: dates.NewMonth(2024, time.January), Last: dates.NewMonth(2025, time.December)}

// Demo describes the demo's workspace.
type Demo struct {
	First, Last dates.Month // the months that have returns; the indices start on the month-end before First
	Config      string      // the path of monthend.toml
	Data        string      // the folder of input files
}

// WriteDemo writes the demo's configuration and input files into dir, which it makes if need be. It may be
// called again on the same folder, but fails with fs.ErrExist, writing nothing, rather than change a file.
func WriteDemo(dir string) (Demo, error) {
	demo := Demo{First: demoMarket.First, Last: demoMarket.Last, Config: filepath.Join(dir, "monthend.toml"), Data: filepath.Join(dir, "data")}
	market, err := Generate(demoMarket)
	if err != nil {
		return Demo{}, err
	}
	market.addCurves()
	if err := market.addCurrencyIndices(demoMarket); err != nil {
		return Demo{}, err
	}
	files, err := market.files(demo.Data)
	if err != nil {
		return Demo{}, err
	}
	var missing []file
	for _, f := range append(files, file{demo.Config, slices.Concat(demoConfig, kindIndices, curveIndices, currencyIndices, demoPublications)}) {
		if content, err := os.ReadFile(f.path); err != nil {
			missing = append(missing, f)
		} else if !bytes.Equal(content, f.content) {
			return Demo{}, fmt.Errorf("%s: %w, and is not this demo's: it may be edited, or from another version. "+
				"Nothing was written. Choose a new folder with --dir, or delete this one if it holds only an old demo", f.path, fs.ErrExist)
		}
	}
	if _, err := create(missing); err != nil {
		return Demo{}, err
	}
	return demo, nil
}

// WriteStarter writes a small example workspace into dir and returns the files' paths. If any of them is
// there already, it fails with fs.ErrExist and writes nothing.
func WriteStarter(dir string) (written []string, err error) {
	return writeWorkspace(dir, starter, "starter/monthend.toml", "starter/data")
}

// WriteCSV writes a new file for each table into dir, which it makes if need be.
func (m *Market) WriteCSV(dir string) error {
	files, err := m.files(dir)
	if err == nil {
		_, err = create(files)
	}
	return err
}

type file struct {
	path    string
	content []byte
}

func (m *Market) files(dir string) ([]file, error) {
	var files []file
	for _, t := range m.Tables {
		content, err := t.csv()
		if err != nil {
			return nil, err
		}
		files = append(files, file{filepath.Join(dir, t.Kind+".csv"), content})
	}
	return files, nil
}

// create writes all of the files or none, and never replaces one.
func create(files []file) (written []string, err error) {
	for _, f := range files {
		if _, err := os.Lstat(f.path); err == nil {
			return nil, fmt.Errorf("%s: %w, so nothing was written; move it, or use another folder", f.path, fs.ErrExist)
		}
	}
	for _, f := range files {
		if err := f.create(); err != nil {
			for _, path := range written {
				err = errors.Join(err, os.Remove(path))
			}
			return nil, err
		}
		written = append(written, f.path)
	}
	return written, nil
}

func (f file) create() error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return err
	}
	out, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = out.Write(f.content)
	if err = errors.Join(err, out.Close()); err != nil {
		return errors.Join(err, os.Remove(f.path))
	}
	return nil
}
