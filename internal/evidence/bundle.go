package evidence

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"monthend/internal/production"
	"monthend/reports/document"
)

// A zip may expand to maxExpansion times its size, plus expansionGrace. Real exports expand about five times.
const (
	maxExpansion   = 100
	expansionGrace = 64 << 20
	maxInMemory    = 1 << 30 // of a file that is read whole
)

// bundle is an opened export. Nothing in it is trusted, and no file of it is ever written under its own name.
type bundle struct {
	Manifest
	unread map[string]*zip.File // by path
}

func differs(format string, args ...any) error {
	return &production.Difference{What: fmt.Sprintf(format, args...)}
}

func safePath(path string) bool {
	return fs.ValidPath(path) && !strings.ContainsAny(path, `\:`) && document.Visible(path) == path
}

// openBundle checks a zip's names and sizes, and every file against the manifest.
func openBundle(ctx context.Context, file io.ReaderAt, size int64) (*bundle, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // safePath names the file
		return nil, fmt.Errorf("it cannot be read as a zip: %w", err)
	}
	b := &bundle{unread: map[string]*zip.File{}}
	room := uint64(size)*maxExpansion + expansionGrace
	for _, f := range archive.File {
		switch {
		case !safePath(strings.TrimSuffix(f.Name, "/")):
			return nil, fmt.Errorf("it has a file with the unsafe name %q", f.Name)
		case b.unread[f.Name] != nil:
			return nil, fmt.Errorf("it has two files named %s", f.Name)
		case f.UncompressedSize64 > room: // the zip reader stops a file at its declared size
			return nil, fmt.Errorf("it would expand to more than %d times its size, which no export does", maxExpansion)
		case !strings.HasSuffix(f.Name, "/"):
			b.unread[f.Name], room = f, room-f.UncompressedSize64
		}
	}
	if b.unread[manifestPath] == nil {
		return nil, errors.New("it is not an audit export: it has no " + manifestPath)
	}
	content, err := b.readAll(manifestPath)
	if err == nil {
		err = json.Unmarshal(content, &b.Manifest)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", manifestPath, err)
	}
	if b.Format != format {
		return nil, fmt.Errorf("its format is %d, and this program reads %d: use the monthend that made it, or a later one", b.Format, format)
	}
	return b, b.checkHashes(ctx)
}

func (b *bundle) checkHashes(ctx context.Context) error {
	unlisted := maps.Clone(b.unread)
	for _, member := range b.Files {
		f := unlisted[member.Path]
		if f == nil {
			return differs("%s is in the manifest, but has been removed from the zip", member.Path)
		}
		delete(unlisted, member.Path)
		content := newTally(io.Discard)
		err := readFile(f, func(r io.Reader) error {
			_, err := io.Copy(content, r)
			return err
		})
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			return differs("%s is damaged: %v", member.Path, err)
		case content.sum() != member.SHA256 || content.bytes != member.Bytes:
			return differs("%s has been altered: it no longer has the hash and size in the manifest", member.Path)
		}
	}
	if len(unlisted) > 0 {
		return differs("%s has been added to the zip: it is not in the manifest", firstPath(unlisted))
	}
	return nil
}

func firstPath(files map[string]*zip.File) string {
	return slices.Min(slices.Collect(maps.Keys(files)))
}

// read passes a file's content to use, and marks it as read.
func (b *bundle) read(path string, use func(io.Reader) error) error {
	f := b.unread[path]
	if f == nil {
		return fmt.Errorf("%s is missing", path)
	}
	delete(b.unread, path)
	return readFile(f, use)
}

func (b *bundle) readAll(path string) (content []byte, err error) {
	if f := b.unread[path]; f != nil && f.UncompressedSize64 > maxInMemory {
		return nil, fmt.Errorf("%s is larger than %d MiB", path, maxInMemory>>20)
	}
	err = b.read(path, func(r io.Reader) (err error) {
		content, err = io.ReadAll(r)
		return err
	})
	return content, err
}

func readFile(f *zip.File, use func(io.Reader) error) error {
	content, err := f.Open()
	if err != nil {
		return err
	}
	return errors.Join(use(content), content.Close())
}
