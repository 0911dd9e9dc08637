package production

import (
	"cmp"
	"context"
	"slices"

	"monthend/db"
	"monthend/reports"
)

// withdrawWarnings tells those who were warned of a declined proposal's error that no revision is coming. It
// passes over a publication that another open proposal may still revise.
func (s *Service) withdrawWarnings(ctx context.Context, tx *db.Tx, declined Proposal, reason string) error {
	if s.Outbox == nil {
		return nil
	}
	standing, err := notInOpenProposals(ctx, tx.Reader, declined.Replaces)
	if err != nil {
		return err
	}
	var request WarnRequest
	request.describe(declined)
	withdrawals, err := request.about(ctx, tx.Reader, standing)
	for _, w := range withdrawals {
		w.Declined = reason
		if err := s.Outbox.QueueWarning(ctx, tx, w); err != nil {
			return err
		}
	}
	return err
}

func notInOpenProposals(ctx context.Context, store db.Reader, publications []db.Publication) ([]db.Publication, error) {
	stored, err := store.Restatements(ctx)
	if err != nil {
		return nil, err
	}
	publications = slices.Clone(publications)
	for _, r := range stored {
		other, err := readProposal(ctx, store, r.ID)
		if err != nil {
			return nil, err
		}
		if other.State == Open {
			publications = slices.DeleteFunc(publications, func(p db.Publication) bool { return slices.Contains(other.Publications, p.ID) })
		}
	}
	return publications, nil
}

// ToldTable has a row for each delivery of a version that a proposal made, or of a warning about one that it affects.
func (s *Service) ToldTable(ctx context.Context, p Proposal) (*reports.Table, error) {
	var told []db.Delivery
	for kind, publications := range map[db.DeliveryKind][]db.Publication{db.DeliveryOfWarning: p.Replaces, db.DeliveryOfPublication: p.Made} {
		for _, publication := range publications {
			deliveries, err := s.Store.Deliveries(ctx, db.DeliveryQuery{Publication: publication.ID})
			if err != nil {
				return nil, err
			}
			told = append(told, slices.DeleteFunc(deliveries, func(d db.Delivery) bool { return d.Kind != kind })...)
		}
	}
	slices.SortFunc(told, func(a, b db.Delivery) int {
		return cmp.Or(cmp.Compare(a.Recipient, b.Recipient), cmp.Compare(a.ID, b.ID))
	})
	table := reports.Table{Name: "told", Title: "Who was told", IfEmpty: "Nobody has been told."}
	return tableOf(table, told, func(d *db.Delivery) []entry {
		return []entry{
			textEntry("recipient", "Recipient", d.Recipient),
			countEntry("delivery", "Delivery", d.ID),
			textEntry("what", "What", d.Subject),
			textEntry("state", "State", string(d.State)),
			textEntry("since", "Since", Instant(d.Changed)),
			textEntry("reply", "Last reply", d.Reply).wide(),
		}
	}), nil
}
