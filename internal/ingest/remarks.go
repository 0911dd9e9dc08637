package ingest

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/sheet"
)

// A column's meaning can hang on words outside its cells: a title, a footnote, or a currency in its heading.

var (
	speaksOfScale = regexp.MustCompile(`(?i)\b(thousands?|millions?|billions?|000s|mm|mn|mio|mln|bn|mrd)\b|['’]000\b|[$£€¥] ?(m|k|000)\b`)
	speaksOfDirty = regexp.MustCompile(`(?i)\bdirty\b|\bfull prices?\b|\bincl\w*\.? accrued`)
)

// remark is some words beside a table.
type remark struct{ where, text string }

// keepRemark remembers the first note that speaks of each matter.
func (p *part) keepRemark(note *sheet.Record) {
	text := joinCells(note.Cells)
	for _, matter := range []*regexp.Regexp{speaksOfScale, speaksOfDirty} {
		if _, known := p.remarkOn(matter); !known && mentions(matter, text) {
			p.remarks = append(p.remarks, remark{"a note", text})
		}
	}
}

func joinCells(cells []string) string {
	return strings.Join(strings.Fields(strings.Join(cells, " ")), " ")
}

func mentions(matter *regexp.Regexp, text string) bool {
	return matter.MatchString(datePicture.ReplaceAllString(text, " ")) // whose mm is no unit
}

func (p *part) remarkOn(matter *regexp.Regexp) (remark, bool) {
	i := slices.IndexFunc(p.remarks, func(r remark) bool { return mentions(matter, r.text) })
	if i < 0 {
		return remark{}, false
	}
	return p.remarks[i], true
}

// weighRemarks speaks up where a title or a note casts doubt on how a column was read.
func (p *part) weighRemarks(f *field) {
	column := "column " + f.label()
	if r, found := p.remarkOn(speaksOfScale); found && f.measure == money && f.scale == nil {
		p.warn(fmt.Sprintf("%s is read in whole units, though %s says %s: a profile can give a scale", column, r.where, quote(r.text)))
	}
	if f.column.Type != db.Price || strings.Contains(f.heading.whole, "clean") || p.Columns[f.column.Name] != "" {
		return
	}
	if above := p.plan.cellAbove(f.source); speaksOfDirty.MatchString(above) {
		p.loader.refuse(db.Source{File: p.row.File, Line: p.plan.lastLine}, f.label(),
			fmt.Sprintf("it is under %s, so it includes interest: if these bonds are quoted so, name the heading in a profile's columns", quote(above)))
	} else if r, found := p.remarkOn(speaksOfDirty); found {
		p.warn(fmt.Sprintf("%s is read as clean prices, though %s says %s", column, r.where, quote(r.text)))
	}
}

// cellAbove returns the upper part of a heading that takes two rows, or "".
func (p *plan) cellAbove(source int) string {
	if p.header == 0 || source == 0 { // a title starts in the first column too
		return ""
	}
	text, _ := p.records[p.header-1].Cell(source)
	return text
}

// checkCurrencies refuses a column such as "Amount (USD)" that has a bond in another currency, whose figure the
// vendor has then converted. A profile that names the heading vouches for it.
func (l *loader) checkCurrencies(ctx context.Context) error {
	for _, p := range l.parts {
		for _, f := range p.fields {
			if f.heading.currency == "" || f.measure != money && f.measure != perHundred || p.Columns[f.column.Name] != "" {
				continue
			}
			err := l.staging.FirstInAnotherCurrency(ctx, p.key(), f.column.Name, f.heading.currency, func(id db.Cell) {
				l.refuse(id.Source, f.label(), fmt.Sprintf("%s is not a bond in %s, and a figure must be in its bond's own currency: "+
					"if it is, whatever the heading says, name the heading in a profile's columns", quote(id.Text), f.heading.currency))
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}
