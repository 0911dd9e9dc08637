package delivery

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/reports"
)

// QueuePublication queues a new version for its configured recipients, and for all who were sent an earlier one.
// It passes over a recipient who may see none of it, as on a holiday of their indices.
func (c *Courier) QueuePublication(ctx context.Context, tx *db.Tx, p db.Publication) error {
	ids, err := tx.RecipientsSoFar(ctx, p)
	if err != nil {
		return err
	}
	for _, spec := range c.service.Config.Publications {
		if spec.ID == p.Name {
			ids = slices.Concat(spec.To, ids)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	results, err := tx.PublishedResults(ctx, p.ID)
	if err != nil {
		return err
	}
	for _, id := range ids {
		// One who has left the configuration is queued too: the failure tells the operators who holds wrong figures.
		if r := c.config.Recipients[id]; r != nil && shareOf(r, p, results).empty() {
			continue
		}
		err := c.add(ctx, tx, db.Delivery{Stamp: p.Stamp, Kind: db.DeliveryOfPublication, Publication: p.ID, Recipient: id, Subject: p.String()})
		if err != nil {
			return err
		}
	}
	return nil
}

// warning is the detail of a delivery that warns of a known error.
type warning struct {
	Indices  []string   `json:"indices"`
	Cause    string     `json:"cause"`
	Expected dates.Date `json:"expected,omitzero"`
	Declined string     `json:"declined,omitempty"` // why no revision is coming after all
}

// QueueWarning queues a warning for those who were sent the publication and may see one of the indices.
// A warning that names no index is about them all. The same warning is queued only once.
func (c *Courier) QueueWarning(ctx context.Context, tx *db.Tx, w production.KnownError) error {
	p := w.Publication
	subject := "warning about " + p.String()
	ids, err := tx.RecipientsSoFar(ctx, p)
	if err == nil && w.Declined != "" {
		subject = "no revision of " + p.String()
		ids, err = awaitingRevision(ctx, tx.Reader, w)
	}
	if err != nil {
		return err
	}
	if len(w.Indices) == 0 {
		results, err := tx.PublishedResults(ctx, p.ID)
		if err != nil {
			return err
		}
		w.Indices = indicesOf(results)
	}
	detail, err := json.Marshal(warning{w.Indices, w.Cause, w.Expected, w.Declined})
	if err != nil {
		return err
	}
	for _, id := range ids {
		if r := c.config.Recipients[id]; r != nil && len(config.Chosen(w.Indices, r.Indices)) == 0 {
			continue
		}
		err := c.add(ctx, tx, db.Delivery{
			Stamp: c.service.Stamp(), Kind: db.DeliveryOfWarning, Publication: p.ID, Recipient: id,
			Key: db.Hash(detail), Subject: subject, Detail: string(detail),
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Alert is an e-mail to the operators.
type Alert struct {
	Key     string // alerts with one key are sent once, ever
	Subject string
	Body    string // plain text; a blank line ends a paragraph
}

// QueueAlert queues an alert. With no operators configured, it only logs it.
func (c *Courier) QueueAlert(ctx context.Context, tx *db.Tx, a Alert) error {
	if len(c.config.Operators) == 0 {
		c.logger.Warn("no operators are configured to alert", "subject", a.Subject)
		return nil
	}
	return c.add(ctx, tx, db.Delivery{
		Stamp: c.service.Stamp(), Kind: db.DeliveryOfAlert, Recipient: Operators, Key: a.Key,
		Subject: singleLine(a.Subject), Detail: visibleLines(a.Body),
	})
}

// share is the part of a publication that one recipient gets.
type share struct {
	indices []string
	reports []reports.Report
	formats []reports.Format
}

func shareOf(r *config.Recipient, p db.Publication, results []db.PublishedResult) share {
	return share{
		indices: config.Chosen(indicesOf(results), r.Indices),
		reports: config.Chosen(words[reports.Report](p.Reports), r.Reports),
		formats: config.Chosen(words[reports.Format](p.Formats), r.Formats),
	}
}

func (s share) empty() bool { return len(s.indices) == 0 || len(s.reports) == 0 || len(s.formats) == 0 }

func indicesOf(results []db.PublishedResult) []string {
	ids := make([]string, len(results))
	for i, result := range results {
		ids[i] = result.Index
	}
	return ids
}

func words[T ~string](text string) (list []T) {
	for word := range strings.FieldsSeq(text) {
		list = append(list, T(word))
	}
	return list
}
