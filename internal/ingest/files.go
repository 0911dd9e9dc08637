package ingest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"monthend/internal/ingest/sheet"
)

// inputFile is a file to load.
type inputFile struct {
	path  string // as the user would type it
	name  string // as a batch records it
	named bool   // by the user, not found in a folder
}

// finder collects the files under some paths.
type finder struct {
	files   []inputFile
	skipped []string
	seen    map[string]bool // by real path, so that no link or repeated argument leads to a place twice
}

// findFiles returns the named files, and the supported files in the named folders at any depth.
func findFiles(paths []string) (files []inputFile, warnings []string, err error) {
	if len(paths) == 0 {
		return nil, nil, errors.New("name at least one file or folder to load")
	}
	f := finder{seen: map[string]bool{}}
	for _, path := range paths {
		if err := f.visit(path, filepath.Base(path), true); err != nil {
			return nil, nil, err
		}
	}
	if len(f.skipped) > 0 {
		warnings = append(warnings, skippedFiles(f.skipped))
	}
	if len(f.files) == 0 {
		return nil, warnings, fmt.Errorf("there is no file to load in %s: a name must end in %s", listWords(paths, "or"), listWords(sheet.Extensions, "or"))
	}
	return f.files, warnings, nil
}

func skippedFiles(names []string) string {
	return "skipped, because the name is not that of a table or an archive: " + listSome(names)
}

// visit adds a file, or what a folder holds. The name that a batch records starts at the last element of the
// user's argument, so that it does not depend on where the workspace is.
func (f *finder) visit(path, name string, named bool) error {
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
		f.files = append(f.files, inputFile{path, strings.ToValidUTF8(filepath.ToSlash(name), "\uFFFD"), named})
		return nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		switch {
		case sheet.IsHidden(entry.Name()):
		case sheet.IsSupported(child) || isFolder(child):
			if err := f.visit(child, filepath.Join(name, entry.Name()), false); err != nil {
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
