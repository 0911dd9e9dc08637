package main

import (
	"github.com/spf13/cobra"

	"monthend/internal/production"
	"monthend/internal/server"
)

func init() { register(operationGroup, serveCommand) }

func serveCommand(a *app) *cobra.Command {
	var options server.Options
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the portal, load the inbox, publish on schedule and deliver",
		Long: "Run the portal, load the inbox, publish on schedule and deliver, until stopped. The log goes to standard error.\n" +
			"SIGTERM or Ctrl-C finishes the work in hand, or hands it back to the queue.",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return a.withService(c.Context(), func(s *production.Service) error {
				options.Logger = server.NewLogger(a.stderr, s.Config.Server.LogFormat)
				users, err := s.Store.Users(c.Context())
				if err != nil {
					return err
				}
				if len(users) == 0 {
					options.Logger.Info("nobody can sign in to the portal until `monthend user add` adds a user")
				}
				return server.Run(c.Context(), s, options)
			})
		},
	}
	command.Flags().StringVar(&options.Listen, "listen", "", "the `address` for HTTP (default: the configuration's, or 127.0.0.1:8080)")
	return command
}
