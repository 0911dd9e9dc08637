package delivery

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
)

// localFolder is a folder on this machine, by its absolute path. It is made if need be.
type localFolder string

func (f localFolder) destinations() []string { return []string{string(f)} }

func (f localFolder) open(context.Context, *secrets) (session, error) {
	if err := os.MkdirAll(string(f), 0o777); errors.Is(err, syscall.ENOTDIR) {
		return nil, permanent(err)
	} else if err != nil {
		return nil, classifyFileError(err)
	}
	return folderSession{f}, nil
}

func (f localFolder) path(name string) string { return filepath.Join(string(f), name) }

func (f localFolder) create(name string, content []byte) error {
	file, err := os.OpenFile(f.path(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Sync(), file.Close())
}

func (f localFolder) replace(from, to string) error {
	if err := os.Rename(f.path(from), f.path(to)); err != nil {
		return err
	}
	// So that the name survives a power cut. Not every system can sync a folder.
	if dir, err := os.Open(string(f)); err == nil {
		_, _ = dir.Sync(), dir.Close()
	}
	return nil
}

func (f localFolder) remove(name string) error { return os.Remove(f.path(name)) }

func (f localFolder) read(name string, limit int) ([]byte, error) {
	file, err := os.Open(f.path(name))
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, int64(limit)))
	return content, errors.Join(err, file.Close())
}

func (f localFolder) list() (names []string, err error) {
	entries, err := os.ReadDir(string(f))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

func (localFolder) close() {}
