package ingest

import (
	"context"
	"fmt"
	"slices"

	"monthend/db"
)

// offers are the partial terms that fill_in tables give, merged by security. They take memory for each
// security, not for each row.
type offers struct {
	byID    map[string]*offer
	inOrder []*offer
}

type offer struct {
	row   db.Row
	part  *part    // the first to name the security
	clash *Problem // which matters only if the terms are needed
}

// offer merges the part's row in hand with what other rows have said of its security.
func (l *loader) offer(p *part) {
	id := fields{db.Securities, p.row.Cells}.text("id")
	o := l.offers.byID[id]
	if o == nil {
		if l.offers.byID == nil {
			l.offers.byID = map[string]*offer{}
		}
		o = &offer{row: db.Row{Source: p.row.Source, Cells: slices.Clone(p.row.Cells)}, part: p}
		l.offers.byID[id], l.offers.inOrder = o, append(l.offers.inOrder, o)
	}
	for i, cell := range p.row.Cells {
		column, held := &db.Securities.Columns[i], &o.row.Cells[i]
		switch {
		case cell.String == "" || cell == *held:
		case held.String == "":
			*held = cell
		case column.Name == "dated_date" || column.Name == "as_of": // a history lists the reopenings too
			held.String = min(held.String, cell.String)
		case column.Type == db.Text || o.clash != nil:
		case isNumber(column) && fields{db.Securities, p.row.Cells}.number(column.Name).Equal(fields{db.Securities, o.row.Cells}.number(column.Name)):
		default:
			o.clash = &Problem{File: p.source.path, Row: p.row.Line, Column: column.Name, order: p.row.File,
				Cause: fmt.Sprintf("%s has two values: %s here, and %s in an earlier row", id, quote(cell.String), quote(held.String))}
		}
	}
}

// fillIn stages the offered terms of each security that has no others, if they are complete.
func (l *loader) fillIn(ctx context.Context) error {
	if l.offers.inOrder == nil {
		return nil
	}
	known, err := l.staging.KnownSecurities(ctx)
	if err != nil {
		return err
	}
	for _, o := range l.offers.inOrder {
		terms := fields{db.Securities, o.row.Cells}
		missing := lacking(db.Securities, func(column string) bool { return terms.text(column) != "" })
		switch {
		case known[terms.text("id")]:
			o.part.skip("the security has terms already", 1, o.row.Line)
		case missing != nil:
			o.part.skip("no file of this load gives the security's "+listWords(missing, "and"), 1, o.row.Line)
		default:
			if o.clash != nil {
				l.refusal.add(*o.clash)
			}
			o.part.checkRule(o.row)
			o.part.rows++
			if err := l.staging.Add(ctx, db.Securities, o.row); err != nil {
				return err
			}
		}
	}
	return nil
}
