package delivery

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"time"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"

	"monthend/internal/config"
)

// writesInFlight is how many 32 kB writes may await their answers: enough for a distant server, and few
// enough for a slow line to take within the time-out.
const writesInFlight = 16

type sftpRoute struct {
	*config.SFTP
	timeout time.Duration
}

func (r sftpRoute) destinations() []string {
	return []string{fmt.Sprintf("sftp://%s@%s/%s", r.User, r.Host, strings.TrimPrefix(r.Folder, "./"))}
}

func (r sftpRoute) open(ctx context.Context, secrets *secrets) (session, error) {
	settings, err := sshSettings(r.SFTP, secrets)
	if err != nil {
		return nil, permanent(err)
	}
	line, err := dial(ctx, r.Host, r.timeout)
	if err != nil {
		return nil, err
	}
	f := &remoteFolder{line: line, dir: r.Folder}
	if err := f.enter(r.Host, settings); err != nil {
		line.hangUp()
		return nil, err
	}
	return folderSession{f}, nil
}

// remoteFolder is a folder on an SFTP server.
type remoteFolder struct {
	line   *line
	client *sftp.Client
	dir    string
}

func (f *remoteFolder) enter(host string, settings *ssh.ClientConfig) error {
	err := f.line.step("log in to "+host+" as "+settings.User, func() error {
		conn, channels, requests, err := ssh.NewClientConn(f.line, host, settings)
		if err != nil {
			return classifyLogin(err)
		}
		f.client, err = sftp.NewClient(ssh.NewClient(conn, channels, requests))
		return err
	})
	if err != nil {
		return err
	}
	return f.line.step("folder "+f.dir, func() error {
		// It is not created: a mistyped folder must not pass for a delivery. One that may not be examined may still be written.
		info, err := f.client.Stat(f.dir)
		if errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() {
			return permanent(errors.New("the server has no such folder"))
		}
		if errors.Is(err, fs.ErrPermission) || errors.As(err, new(*sftp.StatusError)) {
			return nil
		}
		return err
	})
}

func (f *remoteFolder) path(name string) string { return path.Join(f.dir, name) }

func (f *remoteFolder) create(name string, content []byte) error {
	return f.line.step("upload", func() error {
		file, err := f.client.OpenFile(f.path(name), os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
		if err != nil {
			return err
		}
		written, err := file.ReadFromWithConcurrency(metered{bytes.NewReader(content), f.line}, writesInFlight)
		if err == nil && written != int64(len(content)) {
			err = io.ErrShortWrite
		}
		if _, canSync := f.client.HasExtension("fsync@openssh.com"); canSync && err == nil {
			f.line.progress()
			if err = file.Sync(); notOffered(err) {
				err = nil
			}
		}
		f.line.progress()
		if closing := file.Close(); err == nil {
			return closing
		}
		return err
	})
}

func (f *remoteFolder) replace(from, to string) error {
	from, to = f.path(from), f.path(to)
	return f.line.step("rename", func() error {
		if _, atomic := f.client.HasExtension("posix-rename@openssh.com"); atomic {
			if err := f.client.PosixRename(from, to); !notOffered(err) {
				return err
			}
		}
		// The protocol's own rename refuses to replace a file. The name is briefly absent, but never partial.
		err := f.client.Rename(from, to)
		if err != nil && f.client.Remove(to) == nil {
			return f.client.Rename(from, to)
		}
		return err
	})
}

// notOffered reports whether a server turned down an extension that it had announced.
func notOffered(err error) bool {
	var status *sftp.StatusError
	return errors.Is(err, fs.ErrPermission) || errors.As(err, &status) && status.FxCode() == sftp.ErrSSHFxOpUnsupported
}

func (f *remoteFolder) remove(name string) error {
	return f.line.step("remove "+name, func() error { return f.client.Remove(f.path(name)) })
}

func (f *remoteFolder) read(name string, limit int) (content []byte, err error) {
	err = f.line.step("read "+name, func() error {
		file, err := f.client.Open(f.path(name))
		if err != nil {
			return err
		}
		content, err = io.ReadAll(io.LimitReader(file, int64(limit)))
		return errors.Join(err, file.Close())
	})
	return content, err
}

func (f *remoteFolder) list() (names []string, err error) {
	err = f.line.step("list", func() error {
		// A folder too long to list in half of the time-out must not cost the connection.
		ctx, cancel := context.WithTimeout(f.line.ctx, f.line.timeout/2)
		defer cancel()
		entries, err := f.client.ReadDirContext(ctx, f.dir)
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		return err
	})
	return names, err
}

func (f *remoteFolder) close() {
	_ = f.line.step("log out", f.client.Close) // the outcome is settled by now
	f.line.hangUp()
}
