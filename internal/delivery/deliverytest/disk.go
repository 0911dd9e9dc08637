package deliverytest

import (
	"errors"
	"io"
	"net"
	"os"
	"path"
	"path/filepath"

	"github.com/pkg/sftp"
)

// disk answers one connection's SFTP requests.
type disk struct {
	server *SFTP
	conn   net.Conn
}

// path maps a request's path, which the library has made absolute and clean.
func (d *disk) path(remote string) string { return filepath.Join(filepath.Dir(d.server.Dir), remote) }

func (d *disk) allow(o Operation) error {
	hook := d.server.hook.Load()
	if hook == nil || *hook == nil {
		return nil
	}
	err := (*hook)(o)
	if errors.Is(err, ErrDrop) {
		_ = d.conn.Close()
	}
	return err
}

func (d *disk) Fileread(r *sftp.Request) (io.ReaderAt, error) { return os.Open(d.path(r.Filepath)) }

func (d *disk) Filewrite(r *sftp.Request) (io.WriterAt, error) {
	if err := d.allow(Operation{Method: "Open", Name: path.Base(r.Filepath)}); err != nil {
		return nil, err
	}
	file, err := os.Create(d.path(r.Filepath))
	return upload{file, d}, err
}

type upload struct {
	*os.File
	disk *disk
}

func (u upload) WriteAt(content []byte, offset int64) (int, error) {
	if err := u.disk.allow(Operation{Method: "Write", Name: filepath.Base(u.Name()), Offset: offset}); err != nil {
		return 0, err
	}
	return u.File.WriteAt(content, offset)
}

func (d *disk) Filecmd(r *sftp.Request) error {
	if err := d.allow(Operation{Method: r.Method, Name: path.Base(r.Filepath), Target: path.Base(r.Target)}); err != nil {
		return err
	}
	switch r.Method {
	case "Remove":
		return os.Remove(d.path(r.Filepath))
	case "Rename":
		if _, err := os.Lstat(d.path(r.Target)); err == nil { // as version 3 of the protocol demands
			return sftp.ErrSSHFxFailure
		}
		return os.Rename(d.path(r.Filepath), d.path(r.Target))
	case "PosixRename":
		return os.Rename(d.path(r.Filepath), d.path(r.Target))
	}
	return sftp.ErrSSHFxOpUnsupported
}

func (d *disk) PosixRename(r *sftp.Request) error { return d.Filecmd(r) }

func (d *disk) Filelist(r *sftp.Request) (sftp.ListerAt, error) {
	if r.Method != "List" {
		info, err := os.Stat(d.path(r.Filepath))
		return listing{info}, err
	}
	entries, err := os.ReadDir(d.path(r.Filepath))
	var infos listing
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	return infos, err
}

type listing []os.FileInfo

func (l listing) ListAt(page []os.FileInfo, offset int64) (int, error) {
	if offset >= int64(len(l)) {
		return 0, io.EOF
	}
	return copy(page, l[offset:]), nil
}
