package delivery

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"strings"
)

// A folder is a recipient's folder, here or on a server. Names are of files directly inside it.
type folder interface {
	// create writes a new file, as durably as it can.
	create(name string, content []byte) error
	// replace renames a file, over any that has the new name.
	replace(from, to string) error
	remove(name string) error
	// read returns at most limit bytes of a file.
	read(name string, limit int) ([]byte, error)
	list() ([]string, error)
	close()
}

// folderSession puts parcels into a folder, so that a file under its final name is always whole, and a
// manifest is there only when all of its files are.
type folderSession struct{ folder }

func temporaryPrefix(token string) string { return ".monthend-" + token + "-" }

func (s folderSession) send(p *parcel, _ string) (string, error) {
	manifest := p.manifest()
	// Clearing up is a courtesy: many drop folders cannot be listed.
	names, _ := s.list()
	for _, name := range names {
		if strings.HasPrefix(name, temporaryPrefix(p.delivery.Token)) {
			_ = s.remove(name)
		}
	}
	there, err := s.read(manifest.Name, len(manifest.Content)+1)
	if err == nil && p.delivery.Round == 1 && p.delivery.Attempts > 1 && bytes.Equal(there, manifest.Content) {
		return manifest.Name + " is there already: an earlier attempt had finished", nil
	}
	if err == nil {
		if err := s.remove(manifest.Name); err != nil {
			return "", classifyFileError(err)
		}
	}
	size := 0
	for i, f := range append(p.files, manifest) {
		// The attempt's number keeps a dead process's last writes away from this one's files.
		temporary := fmt.Sprintf("%s%d-%d.part", temporaryPrefix(p.delivery.Token), p.delivery.Attempts, i)
		err := s.create(temporary, f.Content)
		if err == nil {
			err = s.replace(temporary, f.Name)
		}
		if err != nil {
			_ = s.remove(temporary) // or the next attempt will
			return "", classifyFileError(fmt.Errorf("%s: %w", f.Name, err))
		}
		size += len(f.Content)
	}
	return fmt.Sprintf("stored %s and %s (%s)", counted(len(p.files), "file"), manifest.Name, sizeInWords(size)), nil
}

func (s folderSession) probe(string) (string, error) {
	first := temporaryPrefix("test") + strings.ToLower(rand.Text()) + ".part"
	second := strings.TrimSuffix(first, ".part") + "-renamed.part"
	err := s.create(first, []byte("A test of the connection. This file can be deleted.\n"))
	if err == nil {
		err = s.replace(first, second)
	}
	if err != nil {
		_ = s.remove(first)
		return "", err
	}
	if err := s.remove(second); err != nil {
		return fmt.Sprintf("wrote and renamed a test file, but %s is left there (%v)", second, err), nil
	}
	return "wrote, renamed and removed a test file", nil
}

func classifyFileError(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return permanent(err)
	}
	return err
}
