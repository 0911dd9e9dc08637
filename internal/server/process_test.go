//go:build unix

package server_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/jobs"
	"monthend/internal/production"
	"monthend/internal/server"
)

// serverArgument has the test binary be a server. The configuration's path and the database follow it.
const serverArgument = "be-a-server"

func TestMain(m *testing.M) {
	if len(os.Args) != 4 || os.Args[1] != serverArgument {
		os.Exit(m.Run())
	}
	if err := beAServer(os.Args[2], os.Args[3]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// beAServer is `monthend serve` with the test's clock, and a dead server's jobs rescued after half a second.
func beAServer(configPath, location string) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	go func() { // it must not outlive the test
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}()
	cfg, err := config.Load(configPath)
	if err != nil {
		return err
	}
	store, err := db.Open(ctx, location)
	if err != nil {
		return err
	}
	service := &production.Service{Store: store, Config: cfg, Now: sharedClock(cfg.Dir).now, Program: "test"}
	return server.Run(ctx, service, server.Options{
		Logger: server.NewLogger(os.Stderr, config.JSONLog), Jobs: jobs.Options{Poll: 50 * time.Millisecond, Rescue: time.Second / 2},
	})
}

// sharedClock runs at the real rate, and is set through a file in this folder.
type sharedClock string

func (c sharedClock) path() string { return filepath.Join(string(c), "clock") }

func (c sharedClock) now() time.Time {
	text, err := os.ReadFile(c.path())
	if err != nil {
		panic(err)
	}
	offset, err := time.ParseDuration(string(text))
	if err != nil {
		panic(err)
	}
	return time.Now().Add(offset)
}

func (c sharedClock) set(t *testing.T, to time.Time) {
	writeWhole(t, c.path(), time.Until(to).String())
}

func writeWhole(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path+".part", []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Rename(path+".part", path); err != nil {
		t.Fatal(err)
	}
}

// process is a server that is started again whenever it is killed.
type process struct {
	mutex    sync.Mutex
	current  *os.Process // nil unless it is serving
	stopping bool
	ended    chan error
}

// supervise starts a process, and calls heard with each line of its log.
func supervise(heard func(line string), args ...string) *process {
	p := &process{ended: make(chan error, 1)}
	go func() {
		for {
			err := p.live(heard, args)
			p.mutex.Lock()
			p.current = nil
			p.mutex.Unlock()
			if err == nil || err.Error() != "signal: killed" {
				p.ended <- err
				return
			}
		}
	}()
	return p
}

func (p *process) live(heard func(string), args []string) error {
	command := exec.Command(os.Args[0], append([]string{serverArgument}, args...)...)
	if _, err := command.StdinPipe(); err != nil {
		return err
	}
	log, err := command.StderrPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if strings.Contains(lines.Text(), "server started") {
			p.mutex.Lock()
			if p.current = command.Process; p.stopping {
				_ = p.current.Signal(syscall.SIGTERM)
			}
			p.mutex.Unlock()
		}
		heard(lines.Text())
	}
	return command.Wait()
}

// kill reports whether there was a serving process to kill.
func (p *process) kill() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.current == nil || p.stopping {
		return false
	}
	victim := p.current
	p.current = nil
	return victim.Kill() == nil
}

// terminate sends SIGTERM, and returns how the process ended.
func (p *process) terminate() error {
	p.mutex.Lock()
	if p.stopping = true; p.current != nil {
		_ = p.current.Signal(syscall.SIGTERM)
	}
	p.mutex.Unlock()
	return <-p.ended
}
