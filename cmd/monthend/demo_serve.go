package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"syscall"

	"monthend/internal/access"
	"monthend/internal/production"
	"monthend/internal/server"
)

// serveDemo serves the demo until ctx ends. With no address it takes the usual one, or a free port if that is taken.
func (a *app) serveDemo(ctx context.Context, s *production.Service, address string) error {
	users, password, err := access.DemoUsers(ctx, s.Store, s.Now)
	if err != nil {
		return err
	}
	names := make([]string, len(users))
	for i, u := range users {
		names[i] = u.Name
	}
	options := server.Options{
		Listen: address,
		// Routine entries would push the password off the screen.
		Logger: slog.New(slog.NewTextHandler(a.stderr, &slog.HandlerOptions{Level: slog.LevelWarn})),
		Ready: func(url string) {
			fmt.Fprintf(a.stdout, "\nThe portal is running until you press Ctrl-C.\n  Address:  %s\n  Users:    %s\n  Password: %s\n",
				url, strings.Join(names, ", "), password)
		},
	}
	if err := server.Run(ctx, s, options); address != "" || !errors.Is(err, syscall.EADDRINUSE) {
		return err
	}
	options.Listen = "127.0.0.1:0"
	return server.Run(ctx, s, options)
}
