package inbox

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest"
)

// maxFailures is how often an intake's load may fail, with no fault found in its rows, before its files get
// the blame. The cause may be a lost connection, or a file that will never be readable.
const maxFailures = 3

// loadFiles is the inbox's one call of the loader.
func (in *Inbox) loadFiles(ctx context.Context, tx *db.Tx, files []file, dryRun bool) (ingest.Outcome, error) {
	request := ingest.Request{Reason: "from the inbox", DryRun: dryRun, Stamp: in.service.Stamp(), Loading: in.service.Config.Loading}
	for _, f := range files {
		if !f.regular {
			return ingest.Outcome{}, &ingest.Refusal{Problems: []ingest.Problem{{File: f.path, Cause: "it is a link or a device, not a plain file"}}}
		}
		request.Paths = append(request.Paths, f.path)
	}
	return ingest.LoadIn(ctx, tx, request)
}

func (in *Inbox) receipts(ctx context.Context, intake string) (map[string]db.Receipt, error) {
	receipts, err := in.service.Store.Receipts(ctx, intake)
	byName := map[string]db.Receipt{}
	for _, r := range receipts {
		byName[r.Name] = r
	}
	return byName, err
}

// load gives a receipt to each of an intake's files. They load as one batch if they can. If not, they load
// one by one, so that a bad file holds back no other, and a later file corrects an earlier one.
func (in *Inbox) load(ctx context.Context, intake string) error {
	files, err := in.filesOf(intake)
	if err != nil {
		return err
	}
	receipts, err := in.receipts(ctx, intake)
	if err != nil {
		return err
	}
	files = slices.DeleteFunc(files, func(f file) bool { return receipts[f.key()].Name != "" })
	if len(files) > 1 {
		if err := in.accept(ctx, intake, files); !in.blamesFiles(ctx, intake, err) {
			return err
		}
		files = in.securitiesFirst(ctx, files)
	}
	for _, f := range files {
		err := in.accept(ctx, intake, []file{f})
		if in.blamesFiles(ctx, intake, err) {
			err = in.refuse(ctx, intake, f, err)
		}
		if err != nil {
			return err
		}
	}
	delete(in.failures, intake)
	return nil
}

// blamesFiles reports whether a load's error is to be put down to its files.
func (in *Inbox) blamesFiles(ctx context.Context, intake string, err error) bool {
	var refusal *ingest.Refusal
	if err == nil || ctx.Err() != nil {
		return false
	}
	if errors.As(err, &refusal) {
		return true
	}
	if _, down := in.service.Store.LastBatch(ctx); down == nil {
		in.failures[intake]++
	}
	return in.failures[intake] >= maxFailures
}

// securitiesFirst moves the files with securities' terms, which the others may need, to the front.
func (in *Inbox) securitiesFirst(ctx context.Context, files []file) []file {
	var first, rest []file
	for _, f := range files {
		var outcome ingest.Outcome
		err := in.service.Store.Write(ctx, func(tx *db.Tx) (err error) {
			outcome, err = in.loadFiles(ctx, tx, []file{f}, true)
			return err
		})
		hasTerms := func(o ingest.FileOutcome) bool { return slices.Contains(strings.Fields(o.Kind), db.Securities.Name) }
		if err == nil && slices.ContainsFunc(outcome.Files, hasTerms) { // the real load reports any error
			first = append(first, f)
		} else {
			rest = append(rest, f)
		}
	}
	return append(first, rest...)
}

// accept loads files and stores their receipts, all or nothing.
func (in *Inbox) accept(ctx context.Context, intake string, files []file) error {
	var outcome ingest.Outcome
	err := in.service.Store.Write(ctx, func(tx *db.Tx) (err error) {
		if outcome, err = in.loadFiles(ctx, tx, files, false); err != nil {
			return err
		}
		for _, f := range files {
			if err := tx.AddReceipt(ctx, db.Receipt{Intake: intake, Name: f.key(), At: in.service.Stamp().At, Batch: outcome.Batch}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, warning := range outcome.Warnings {
		in.logger.Warn("inbox warning", "warning", in.asDropped(intake, warning))
	}
	for _, f := range outcome.Files {
		in.logger.Info("file loaded", "file", in.asDropped(intake, f.Path), "kind", f.Kind, "batch", outcome.Batch,
			"added", f.Added, "corrected", f.Corrected, "unchanged", f.Unchanged)
	}
	return nil
}

// refuse stores a file's rejection, and tells the operators.
func (in *Inbox) refuse(ctx context.Context, intake string, f file, cause error) error {
	reasons := in.asDropped(intake, cause.Error())
	err := in.service.Store.Write(ctx, func(tx *db.Tx) error {
		if err := tx.AddReceipt(ctx, db.Receipt{Intake: intake, Name: f.key(), At: in.service.Stamp().At, Reasons: reasons}); err != nil {
			return err
		}
		text := fmt.Sprintf("%s\n\nThe file goes to %s. Mend it and put it back in the inbox.", reasons, filepath.Join(in.dir, rejectedFolder))
		if !in.service.Config.Server.WaitForRejected {
			text += " Scheduled runs go ahead without it if they have their prices and exchange rates."
		}
		return in.alert(ctx, tx, "inbox "+intake+" "+f.key(), "Rejected from the inbox: "+f.key(), text)
	})
	if err == nil {
		in.logger.Error("file rejected", "file", f.key(), "reasons", reasons)
	}
	return err
}

// asDropped makes the loader's text name files as the vendor did.
func (in *Inbox) asDropped(intake, text string) string {
	return printable(strings.ReplaceAll(text, in.intakeDir(intake)+string(filepath.Separator), ""))
}
