package inbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// gathering is the name of an intake while files are moved into it. One that a crash leaves is filled up
// later, so that files which came together are loaded together.
const gathering = "gathering"

// reasonsEnding follows a rejected file's name, in the name of the file that says why.
const reasonsEnding = ".reasons.txt"

func (in *Inbox) intakeDir(intake string) string { return filepath.Join(in.dir, intakesFolder, intake) }

// intakes returns the intakes' names, oldest first.
func (in *Inbox) intakes() ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(in.dir, intakesFolder))
	var names []string
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names, unlessGone(err)
}

// gather moves files into a new intake, but for any that has changed, or been taken, since it was seen.
func (in *Inbox) gather(names []string) error {
	dir := in.intakeDir(gathering)
	for _, name := range names {
		from, to := filepath.Join(in.dir, name), filepath.Join(dir, name)
		if info, err := os.Lstat(from); err != nil || !in.seen[name].matches(info) || exists(to) {
			continue
		}
		if err := move(from, to); err != nil {
			return err
		}
		delete(in.seen, name)
	}
	if !exists(dir) {
		return nil
	}
	intake := in.service.Now().UTC().Format("20060102T150405.000Z") + "-" + strings.ToLower(rand.Text()[:6])
	return os.Rename(dir, in.intakeDir(intake))
}

// file is one of an intake's files.
type file struct {
	name     string // its path in the inbox
	path     string
	regular  bool
	modified time.Time
}

// key is the name on the file's receipt. Names that are not UTF-8 stay distinct.
func (f file) key() string {
	name := filepath.ToSlash(f.name)
	if printable(name) != name {
		return strconv.Quote(name)
	}
	return name
}

// filesOf returns an intake's files in the order that they were written.
func (in *Inbox) filesOf(intake string) (files []file, err error) {
	dir := in.intakeDir(intake)
	err = walk(dir, isHidden, func(name string, info fs.FileInfo) {
		files = append(files, file{name, filepath.Join(dir, name), info.Mode().IsRegular(), info.ModTime()})
	})
	slices.SortFunc(files, func(a, b file) int { return cmp.Or(a.modified.Compare(b.modified), cmp.Compare(a.name, b.name)) })
	return files, err
}

// putAway moves an intake's files to where their receipts say, and removes it.
func (in *Inbox) putAway(ctx context.Context, intake string) error {
	files, err := in.filesOf(intake)
	if err != nil {
		return err
	}
	receipts, err := in.receipts(ctx, intake)
	if err != nil {
		return err
	}
	for _, f := range files {
		receipt, found := receipts[f.key()]
		if !found {
			return fmt.Errorf("%s has not been loaded", f.path)
		}
		if receipt.Reasons == "" {
			err = move(f.path, in.freePath(doneFolder, intake, f.name))
		} else {
			err = reject(f.path, in.freePath(rejectedFolder, intake, f.name), receipt.Reasons)
		}
		if err != nil {
			return err
		}
	}
	return os.RemoveAll(in.intakeDir(intake))
}

// freePath returns a file's place in a folder. If that is taken, it goes into a folder named after its intake.
func (in *Inbox) freePath(folder, intake, name string) string {
	path := filepath.Join(in.dir, folder, name)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return filepath.Join(in.dir, folder, intake, name)
	}
	return path
}

// reject writes the reasons first, so that no rejected file is ever without them.
func reject(from, to, reasons string) error {
	const longestName = 255 // bytes, on common file systems
	dir, name := filepath.Split(to)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	beside := filepath.Join(dir, name[:min(len(name), longestName-len(reasonsEnding))]+reasonsEnding)
	if err := unlessGone(os.Remove(beside)); err != nil { // it may be a link, which writing would follow
		return err
	}
	if err := os.WriteFile(beside, []byte(reasons+"\n"), 0o666); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// rejected returns the files in the rejected folder.
func (in *Inbox) rejected() (names []string, err error) {
	err = walk(filepath.Join(in.dir, rejectedFolder), isHidden, func(name string, _ fs.FileInfo) {
		if !strings.HasSuffix(name, reasonsEnding) {
			names = append(names, name)
		}
	})
	return names, unlessGone(err)
}

func move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
