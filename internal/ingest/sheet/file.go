package sheet

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

const (
	maxDepth   = 3 // a workbook in a zip in a gzip
	maxMembers = 10_000
)

// Extensions are the endings of the names of the files that are read from a folder or an archive.
var Extensions = []string{".csv", ".tsv", ".tab", ".psv", ".txt", ".xlsx", ".xlsm", ".zip", ".gz"}

// IsSupported reports whether a name has one of the Extensions.
func IsSupported(name string) bool {
	return slices.Contains(Extensions, strings.ToLower(path.Ext(name)))
}

// IsHidden reports whether a name is that of a hidden file, or of one that macOS or Excel keeps for itself.
func IsHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// File is an open file and the tables in it.
type File struct {
	Tables  []*Table
	Skipped []string // the members of an archive that have none of the Extensions
	SHA256  string   // of the file's own bytes, in hex
	Bytes   int64

	limits   Limits
	unpacked int64
	original *os.File
	opened   os.FileInfo
	copies   []*os.File // temporary
}

// Open finds a file's tables. It tells formats by their content, not by the file's name.
func Open(ctx context.Context, name string, limits Limits) (*File, error) {
	original, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f := &File{limits: limits.orDefaults(), original: original}
	if err := f.open(ctx); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) open(ctx context.Context) (err error) {
	if f.opened, err = f.original.Stat(); err != nil {
		return err
	}
	limit := f.limits.FileMB * megabyte
	tooLarge := fmt.Errorf("the file is over %d MB: split it, or raise limits.file_mb", f.limits.FileMB)
	whole := io.NewSectionReader(f.original, 0, f.opened.Size())
	if !f.opened.Mode().IsRegular() { // a pipe can be read only once
		if whole, err = f.copy(ctx, &meter{content: f.original, limit: limit, stop: tooLarge}); err != nil {
			return err
		}
	}
	if f.Bytes = whole.Size(); f.Bytes > limit {
		return tooLarge
	}
	if err := f.unpack(ctx, "", sectionOpener(whole), whole, 0); err != nil {
		return err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, interruptible{ctx, whole})
	f.SHA256 = hex.EncodeToString(sum.Sum(nil))
	return err
}

func sectionOpener(s *io.SectionReader) opener {
	return func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(s, 0, s.Size())), nil }
}

// Unchanged returns an error if the file has been written to since it was opened.
func (f *File) Unchanged() error {
	now, err := f.original.Stat()
	if err == nil && now.Mode().IsRegular() && (now.Size() != f.opened.Size() || !now.ModTime().Equal(f.opened.ModTime())) {
		return errors.New("the file changed while it was being read: load it again when it is complete")
	}
	return err
}

// Close closes the file, and removes what was unpacked from it.
func (f *File) Close() {
	_ = f.original.Close() // only read
	for _, file := range f.copies {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
}

// unpack adds the tables of some content. The whole is nil unless the content is on disk as it is.
func (f *File) unpack(ctx context.Context, member string, open opener, whole *io.SectionReader, depth int) error {
	content, err := open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = content.Close() }() // only read
	source := &meter{content: interruptible{ctx, content}}
	if whole == nil {
		source.limit, source.stop = f.limits.UnpackedMB*megabyte-f.unpacked, f.overflow()
	}
	var magic [8]byte
	n, err := io.ReadFull(source, magic[:])
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged(err)
	}
	start := string(magic[:n])
	all := io.MultiReader(bytes.NewReader(magic[:n]), source)
	isGzip, isZip := strings.HasPrefix(start, "\x1F\x8B"), strings.HasPrefix(start, "PK\x03\x04") || strings.HasPrefix(start, "PK\x05\x06")
	switch {
	case (isGzip || isZip) && depth == maxDepth:
		return fmt.Errorf("archives are nested more than %d deep: unpack the file first", maxDepth)
	case isGzip:
		return f.unpack(ctx, member, gunzip(open), nil, depth+1)
	case isZip:
		if whole == nil {
			if whole, err = f.copy(ctx, all); err != nil {
				return damaged(err)
			}
			f.unpacked += whole.Size()
		}
		return f.unzip(ctx, member, whole, depth+1)
	case strings.HasPrefix(start, "\xD0\xCF\x11\xE0"):
		return errors.New("the file is an old .xls workbook, or one with a password: save it as .xlsx with none")
	case strings.HasPrefix(start, "%PDF"):
		return errors.New("the file is a PDF: ask for it as CSV or .xlsx")
	}
	table := &Table{Member: member, content: open, limits: f.limits}
	if table.text, err = surveyText(all, f.limits); err != nil {
		return damaged(err)
	}
	table.size, f.Tables = source.bytes, append(f.Tables, table)
	if whole == nil {
		f.unpacked += source.bytes
	}
	return nil
}

func (f *File) overflow() error {
	return fmt.Errorf("the file unpacks to over %d MB: split it, or raise limits.unpacked_mb", f.limits.UnpackedMB)
}

// damaged explains the errors of a broken archive, and leaves others as they are.
func damaged(err error) error {
	for _, kind := range []error{io.EOF, io.ErrUnexpectedEOF, zip.ErrFormat, zip.ErrChecksum, gzip.ErrChecksum, gzip.ErrHeader} {
		if errors.Is(err, kind) {
			return fmt.Errorf("the file is damaged or cut short (%s): fetch it again", err.Error())
		}
	}
	return err
}

func gunzip(open opener) opener {
	return func() (io.ReadCloser, error) {
		packed, err := open()
		if err != nil {
			return nil, err
		}
		content, err := gzip.NewReader(packed)
		if err != nil {
			return nil, errors.Join(err, packed.Close())
		}
		return struct {
			io.Reader
			io.Closer
		}{content, packed}, nil
	}
}

func (f *File) unzip(ctx context.Context, member string, whole *io.SectionReader, depth int) error {
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return damaged(err)
	}
	if len(archive.File)+len(f.Tables) > maxMembers {
		return fmt.Errorf("the archive holds more than %d files: split it", maxMembers)
	}
	room := uint64(max(f.limits.UnpackedMB*megabyte-f.unpacked, 0))
	parts := map[string]*zip.File{}
	for _, entry := range archive.File { // the zip package holds each to the size that it declares
		if entry.UncompressedSize64 > room {
			return f.overflow()
		}
		if entry.Flags&1 != 0 {
			return errors.New("the archive has a password: unpack it first")
		}
		room -= entry.UncompressedSize64
		parts[strings.ToLower(entry.Name)] = entry
	}
	switch {
	case parts[workbookPart] != nil:
		f.unpacked = f.limits.UnpackedMB*megabyte - int64(room)
		tables, err := openWorkbook(parts, member, f.limits)
		f.Tables = append(f.Tables, tables...)
		return err
	case parts["xl/workbook.bin"] != nil || parts["mimetype"] != nil:
		return errors.New("the file is an .xlsb or OpenDocument file: save it as .xlsx")
	}
	for _, entry := range archive.File {
		name := strings.ToValidUTF8(strings.ReplaceAll(entry.Name, "\x00", ""), "\uFFFD")
		switch {
		case entry.FileInfo().IsDir() || slices.ContainsFunc(strings.Split(path.Clean(name), "/"), IsHidden):
		case !IsSupported(name):
			f.Skipped = append(f.Skipped, path.Join(member, name))
		default:
			if err := f.unpack(ctx, path.Join(member, name), entry.Open, nil, depth); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

// copy puts content in a temporary file.
func (f *File) copy(ctx context.Context, content io.Reader) (*io.SectionReader, error) {
	file, err := os.CreateTemp("", "monthend-load-")
	if err != nil {
		return nil, err
	}
	f.copies = append(f.copies, file)
	size, err := io.Copy(file, interruptible{ctx, content})
	return io.NewSectionReader(file, 0, size), err
}

// interruptible is a reader that fails once its context has ended.
type interruptible struct {
	ctx     context.Context
	content io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.content.Read(p)
}
