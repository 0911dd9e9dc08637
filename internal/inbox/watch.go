package inbox

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// patience is how many settling times a file that keeps changing can hold back the other files and the runs.
const patience = 60

// sighting is what is known of a file in the inbox. Its times are on this server's clock, since a file's own
// may come from the vendor's.
type sighting struct {
	info         fs.FileInfo
	first, since time.Time // when it was first seen, and first seen as it is now
}

func (s sighting) matches(info fs.FileInfo) bool {
	return s.info != nil && s.info.Size() == info.Size() && s.info.ModTime().Equal(info.ModTime())
}

// look returns the files that have stopped changing, and those that are worth waiting for.
func (in *Inbox) look() (ready, arriving []string, err error) {
	now, settle := in.service.Now(), in.service.Config.Server.Settle
	seen := map[string]sighting{}
	err = walk(in.dir, isOurs, func(name string, info fs.FileInfo) {
		s, known := in.seen[name]
		if !known {
			s.first = now
		}
		if !s.matches(info) {
			s.info, s.since = info, now
		}
		seen[name] = s
		switch settled := now.Sub(s.since) >= settle; {
		case settled && !isPartial(name):
			ready = append(ready, name)
		case !settled && now.Sub(s.first) < patience*settle:
			arriving = append(arriving, name)
		}
	})
	if err == nil {
		in.seen = seen
	}
	return ready, arriving, err
}

// isOurs reports whether a path in the inbox is one of its own folders, or hidden.
func isOurs(name string) bool {
	return name == doneFolder || name == rejectedFolder || name == "lost+found" || isHidden(name)
}

func isHidden(name string) bool { return strings.HasPrefix(filepath.Base(name), ".") }

// isPartial knows the names that upload tools and editors use for a file that is not finished.
func isPartial(name string) bool {
	endings := []string{".part", ".partial", ".filepart", ".tmp", ".crdownload"}
	return slices.Contains(endings, strings.ToLower(filepath.Ext(name))) || strings.HasPrefix(filepath.Base(name), "~$")
}

// walk visits all but the folders under dir, by their paths from it. It follows no link, and passes over
// whatever is moved away meanwhile.
func walk(dir string, skip func(name string) bool, visit func(name string, info fs.FileInfo)) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, walkErr error) error {
		if path == dir {
			return walkErr
		}
		name, err := filepath.Rel(dir, path)
		if err != nil {
			return err
		}
		switch {
		case skip(name) && entry.IsDir():
			return filepath.SkipDir
		case skip(name):
			return nil
		case walkErr != nil || entry.IsDir():
			return unlessGone(walkErr)
		}
		info, err := entry.Info()
		if err == nil {
			visit(name, info)
		}
		return unlessGone(err)
	})
}

func unlessGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
