package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"monthend/internal/config"
)

// servedDemo runs `demo` until the test ends, and returns the address and the password that it prints.
func servedDemo(t testing.TB, args ...string) (address, password string) {
	ctx, stop := context.WithCancel(t.Context())
	output, stdout := io.Pipe()
	var stderr bytes.Buffer
	exit := make(chan int, 1)
	go func() {
		exit <- execute(ctx, append([]string{"demo", "--listen", "127.0.0.1:0"}, args...), stdout, &stderr)
		_ = stdout.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-exit != exitSuccess {
			t.Errorf("the demo failed: %s", &stderr)
		}
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		switch label, value, _ := strings.Cut(strings.TrimSpace(lines.Text()), ":"); label {
		case "Address":
			address = strings.TrimSpace(value)
		case "Password":
			return address, strings.TrimSpace(value)
		}
	}
	t.Fatal("the demo printed no password")
	return "", ""
}

// signedIn returns a client with its own connection and session.
func signedIn(t testing.TB, address, name, password string) *http.Client {
	jar, _ := cookiejar.New(nil) // it cannot fail
	client := &http.Client{Jar: jar, Transport: &http.Transport{}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.PostForm(address+"/sign-in", url.Values{"name": {name}, "password": {password}})
	if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusSeeOther {
		t.Fatalf("%s cannot sign in: %v, %v", name, response, err)
	}
	t.Cleanup(client.CloseIdleConnections)
	return client
}

func TestTheDemoEndsByServingAndStillVerifies(t *testing.T) {
	dir := t.TempDir()
	address, password := servedDemo(t, "--dir", dir)
	cfg, err := config.Load(filepath.Join(dir, "monthend.toml"))
	if err != nil {
		t.Fatal(err)
	}
	visits := map[string][]string{
		"subscriber": {"/", "/api/v1/indices", "/publications/monthly/2025-12", "/compare?before=1&after=3", "/publications/monthly/latest/report.xlsx"},
		"auditor":    {"/restatements/1"}, "operator": {"/operations"}, "approver": {"/uploads"},
	}
	for _, d := range cfg.Indices { // the demo has every type of index
		visits["auditor"] = append(visits["auditor"], "/indices/"+d.ID, "/indices/"+d.ID+"/explain")
	}
	for name, paths := range visits {
		client := signedIn(t, address, name, password)
		for _, path := range paths {
			response, err := client.Get(address + path)
			if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
				t.Errorf("%s as %s: %v, %v", path, name, response, err)
			}
		}
	}
	for i, indices := range []string{"dollar-credit-mirror", "dollar-credit-mirror,dollar-credit"} {
		var secret bytes.Buffer
		name := fmt.Sprint("desk", i)
		execute(t.Context(), []string{"user", "add", name, "--indices", indices, "--config", cfg.Path, "--db", filepath.Join(dir, "monthend.db")}, &secret, io.Discard)
		response, err := signedIn(t, address, name, strings.TrimSpace(secret.String())).Get(address + "/api/v1/indices/dollar-credit-mirror/mirrors")
		if err != nil {
			t.Fatal(err)
		}
		body, err := io.ReadAll(response.Body)
		withheld := bytes.Contains(body, []byte(`"index_return": null`))
		if errors.Join(err, response.Body.Close()) != nil || response.StatusCode != http.StatusOK || withheld != (i == 0) {
			t.Errorf("a subscriber of %s reads %s", indices, body)
		}
	}
	var output bytes.Buffer
	args := []string{"verify", "--month", "2025-12", "--config", cfg.Path, "--db", filepath.Join(dir, "monthend.db")}
	if execute(t.Context(), args, &output, &output) != exitSuccess {
		t.Errorf("verify fails after sign-ins and a download: %s", &output)
	}
}
