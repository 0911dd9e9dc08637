package ingest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"monthend/db"
)

// inputFile is a file to load.
type inputFile struct {
	path   string // as the user would type it
	record db.BatchFile
}

// finder collects the files under some paths.
type finder struct {
	files   []inputFile
	skipped []string
	seen    map[string]bool // by real path, so that no link or repeated argument leads to a place twice
}

// findFiles returns the named files, and the CSV files in the named folders at any depth.
func findFiles(paths []string) (files []inputFile, warnings []string, err error) {
	if len(paths) == 0 {
		return nil, nil, errors.New("name at least one file or folder to load")
	}
	f := finder{seen: map[string]bool{}}
	for _, path := range paths {
		if err := f.visit(path, filepath.Base(path)); err != nil {
			return nil, nil, err
		}
	}
	if len(f.skipped) > 0 {
		const shown = 10
		list := strings.Join(f.skipped[:min(shown, len(f.skipped))], ", ")
		if more := len(f.skipped) - shown; more > 0 {
			list += fmt.Sprintf(" and %d more", more)
		}
		warnings = append(warnings, "skipped, because the name does not end in .csv: "+list)
	}
	if len(f.files) == 0 {
		return nil, warnings, fmt.Errorf("there is no .csv file in %s", listWords(paths, "or"))
	}
	return f.files, warnings, nil
}

// visit adds a file, or what a folder holds. The name that a batch records starts at the last element of the
// user's argument, so that it does not depend on where the workspace is.
func (f *finder) visit(path, name string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: there is no such file or folder", path)
	} else if err != nil {
		return err
	}
	place := realPath(path)
	if f.seen[place] {
		return nil
	}
	f.seen[place] = true
	if !info.IsDir() {
		f.files = append(f.files, inputFile{path, db.BatchFile{Name: strings.ToValidUTF8(filepath.ToSlash(name), "\uFFFD")}})
		return nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case strings.EqualFold(filepath.Ext(child), ".csv") || isFolder(child):
			if err := f.visit(child, filepath.Join(name, entry.Name())); err != nil {
				return err
			}
		default:
			f.skipped = append(f.skipped, child)
		}
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// realPath resolves links, as far as it can: a pipe has no real path.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
