package main

import (
	"github.com/spf13/cobra"

	"monthend/internal/ingest"
)

// addReadingFlags adds the flags of `load` that say how files are read.
func (a *app) addReadingFlags(command *cobra.Command, request *ingest.Request) {
	command.Flags().StringVar(&request.Kind, "kind", "", "the `kind` of every file (default: told from its header)")
}
