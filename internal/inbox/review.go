package inbox

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"monthend/db"
)

// review tells the operators of the publications that an intake's batches affect. It goes by the receipts, so
// that the next server does it if this one dies after a load.
func (in *Inbox) review(ctx context.Context, intake string) error {
	receipts, err := in.service.Store.Receipts(ctx, intake)
	if err != nil {
		return err
	}
	files := map[int64][]string{}
	for _, r := range receipts {
		if r.Batch != 0 {
			files[r.Batch] = append(files[r.Batch], r.Name)
		}
	}
	for _, batch := range slices.Sorted(maps.Keys(files)) {
		if err := in.reviewBatch(ctx, batch, someOf(files[batch])); err != nil {
			return err
		}
	}
	return nil
}

func (in *Inbox) reviewBatch(ctx context.Context, batch int64, files string) error {
	loaded := in.service.ReviewBatch(ctx, batch)
	findings, subject := loaded.Warnings, "Loaded with a warning: "
	if affected := loaded.Affected.String(); affected != "" {
		findings, subject = append([]string{affected}, findings...), "Published figures affected: "
	}
	if len(findings) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	for _, finding := range findings {
		in.logger.Warn("inbox warning", "batch", batch, "warning", finding)
	}
	text := fmt.Sprintf("The inbox loaded %s as batch %d.\n\n%s", files, batch, printable(strings.Join(findings, "\n\n")))
	return in.service.Store.Write(ctx, func(tx *db.Tx) error {
		return in.alert(ctx, tx, fmt.Sprint("inbox batch ", batch), subject+files, text)
	})
}
