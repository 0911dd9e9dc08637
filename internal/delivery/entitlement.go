package delivery

import (
	"context"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/veil"
	"monthend/reports"
)

// edition returns what a publication shows of some indices, cleared of the names of those that the recipient lacks.
func (c *Courier) edition(ctx context.Context, p db.Publication, r *config.Recipient, indices []string, chosen []reports.Report) (reports.Edition, error) {
	e, err := c.service.Edition(ctx, p, indices)
	e.Reports = chosen
	c.veilFor(r).Edition(&e)
	return e, err
}

func (c *Courier) veilFor(r *config.Recipient) *veil.Veil {
	if r.Indices == nil {
		return nil
	}
	return veil.New(c.service.Config.Indices, r.Indices)
}
