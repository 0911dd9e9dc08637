// Package workbook writes a document as an Excel workbook.
package workbook

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"sort"
	"time"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

// A book is a workbook being written. It keeps the first error, after which its output is discarded.
type book struct {
	file     *excelize.File
	doc      *document.Document
	rowLimit int
	styles   map[style]int
	sheets   int
	plotted  []*document.Table // the charts' values, in the order of the sheet that holds them
	err      error
}

// Write writes the workbook. The same document always gives the same bytes.
func Write(w io.Writer, doc *document.Document) error { return write(w, doc, excelize.TotalRows) }

func write(w io.Writer, doc *document.Document, rowLimit int) (err error) {
	b := &book{file: excelize.NewFile(), doc: doc, rowLimit: rowLimit, styles: map[style]int{}}
	defer func() { err = errors.Join(err, b.file.Close()) }()

	stamp := doc.Published.Format(time.RFC3339)
	b.keep(b.file.SetDocProps(&excelize.DocProperties{
		Title: document.Visible(doc.Title + ", " + doc.Period), Creator: "monthend", Created: stamp, Modified: stamp, ContentStatus: doc.Version,
	}))
	b.summarySheets()
	b.noticeSheets()
	for _, section := range doc.Reports {
		for _, sheet := range section.Sheets {
			b.tableSheets(sheet, nil)
		}
	}
	b.notesSheets()
	b.chartDataSheet()
	if b.err != nil {
		return b.err
	}
	// A chart makes excelize declare the image types, in a map's order.
	types := b.file.ContentTypes.Defaults
	sort.Slice(types, func(i, j int) bool { return types[i].Extension < types[j].Extension })
	packed, err := b.file.SetZipWriter(quickZip).WriteToBuffer()
	if err != nil {
		return err
	}
	return sortParts(w, packed.Bytes())
}

func (b *book) keep(err error) {
	if b.err == nil {
		b.err = err
	}
}

// sortParts copies a zip with its entries in order of name: excelize writes streamed sheets in a map's order.
// That also puts [Content_Types].xml first, where programs that sniff file types look for it.
func sortParts(w io.Writer, packed []byte) error {
	in, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	out := zip.NewWriter(w)
	for _, part := range slices.SortedFunc(slices.Values(in.File), func(a, b *zip.File) int { return cmp.Compare(a.Name, b.Name) }) {
		if err := out.Copy(part); err != nil {
			return err
		}
	}
	return out.Close()
}

// quickZip deflates several times faster than the standard library, to about the same size.
func quickZip(w io.Writer) excelize.ZipWriter {
	packer := zip.NewWriter(w)
	packer.RegisterCompressor(zip.Deflate, func(part io.Writer) (io.WriteCloser, error) { return flate.NewWriter(part, flate.DefaultCompression) })
	return packer
}
