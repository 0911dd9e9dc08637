// Package deliverytest runs SFTP and SMTP servers on loopback inside a test, with ways to make them fail.
package deliverytest

import (
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

// Greeting is how a server treats a new connection.
type Greeting int

// The greetings.
const (
	Answer Greeting = iota
	Refuse          // close it at once
	Hang            // keep it open and say nothing
)

// Listener is a port on loopback whose connections end with the test.
type Listener struct {
	socket net.Listener
	done   chan struct{}

	mutex    sync.Mutex
	greeting Greeting
	conns    []net.Conn
}

func listen(t testing.TB) *Listener {
	t.Helper()
	l := &Listener{socket: must(net.Listen("tcp", "127.0.0.1:0")), done: make(chan struct{})}
	t.Cleanup(func() {
		close(l.done)
		_ = l.socket.Close()
		l.DropConnections()
	})
	return l
}

// Host returns the address and port.
func (l *Listener) Host() string { return l.socket.Addr().String() }

// Greet sets how new connections are treated.
func (l *Listener) Greet(g Greeting) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.greeting = g
}

// Connections returns how many connections there have been.
func (l *Listener) Connections() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return len(l.conns)
}

// DropConnections cuts every open connection.
func (l *Listener) DropConnections() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, conn := range l.conns {
		_ = conn.Close()
	}
}

// Stall blocks until the test ends. A hook calls it to make the server hang.
func (l *Listener) Stall() { <-l.done }

// answered is a net.Listener of the connections that are to be answered.
type answered struct {
	net.Listener
	owner *Listener
}

func (l *Listener) answered() net.Listener { return answered{l.socket, l} }

func (a answered) Accept() (net.Conn, error) {
	for {
		conn, err := a.Listener.Accept()
		if err != nil {
			return nil, err
		}
		a.owner.mutex.Lock()
		a.owner.conns = append(a.owner.conns, conn)
		greeting := a.owner.greeting
		a.owner.mutex.Unlock()
		if greeting == Answer {
			return conn, nil
		}
		if greeting == Refuse {
			_ = conn.Close()
		}
	}
}

// must is for steps that fail only if the machine does.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
