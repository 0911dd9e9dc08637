package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const (
	workbookPart = "xl/workbook.xml"
	// These bound the parts of a workbook that are held in memory.
	maxStringsMB = 256
	maxPartMB    = 32
)

// workbook is what a workbook's sheets share. It is read here, not by excelize, whose streaming reader gives
// a cell's value or its rounded display, but not whether it is text, a number, a percentage or a date.
type workbook struct {
	strings  []string
	formats  []numberFormat // by the number of a cell's style
	from1904 bool
}

// numberFormat is what a cell's format says of the number in it.
type numberFormat struct {
	date, percent bool
	abridged      bool // a comma after the digits, as in #,##0, divides what is shown by a thousand
	digits        int  // of a format such as 000000000, which shows an identifier's leading zeros
}

func openWorkbook(parts map[string]*zip.File, member string, limits Limits) ([]*Table, error) {
	var index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := errors.Join(decodePart(parts[workbookPart], &index), decodePart(parts["xl/_rels/workbook.xml.rels"], &links))
	book := &workbook{from1904: index.Properties.From1904}
	sheets := map[string]*zip.File{}
	for _, link := range links.All {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		part := parts[strings.ToLower(target)]
		switch role := path.Base(link.Type); {
		case err != nil:
		case role == "worksheet" && part == nil:
			err = errMissingPart
		case role == "worksheet":
			sheets[link.ID] = part
		case role == "sharedStrings" && part != nil && book.strings == nil:
			err = book.readStrings(part)
		case role == "styles" && book.formats == nil:
			err = book.readFormats(part)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be read: %w", damaged(err))
	}
	var tables []*Table
	for _, s := range index.Sheets {
		if part := sheets[s.Link]; part != nil { // a chart has none
			delete(sheets, s.Link)
			tables = append(tables, &Table{
				Member: member, Sheet: s.Name, Hidden: s.State != "" && s.State != "visible", From1904: book.from1904,
				size: int64(part.UncompressedSize64), content: part.Open, limits: limits, book: book,
				merges: sync.OnceValues(func() ([]merge, error) { return readMerges(part.Open) }),
			})
		}
	}
	return tables, nil
}

var errMissingPart = errors.New("one of its parts is missing")

func readPart(part *zip.File, limitMB uint64, read func(*xml.Decoder) error) error {
	if part == nil {
		return errMissingPart
	}
	if part.UncompressedSize64 > limitMB*megabyte {
		return fmt.Errorf("its part %s is over %d MB: save the sheets as CSV", part.Name, limitMB)
	}
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // only read
	return read(xml.NewDecoder(content))
}

func decodePart[T any](part *zip.File, target *T) error {
	return readPart(part, maxPartMB, func(d *xml.Decoder) error { return d.Decode(target) })
}

func (b *workbook) readStrings(part *zip.File) error {
	return readPart(part, maxStringsMB, func(d *xml.Decoder) error {
		for {
			token, err := d.RawToken()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
				text, _, err := readText(d, "si")
				if err != nil {
					return err
				}
				b.strings = append(b.strings, text)
			}
		}
	})
}

// escapedCharacter is how a workbook writes a character that XML cannot hold: _x000D_.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// readText returns the value or the runs of text up to the end of an element, without any phonetic guide.
func readText(d *xml.Decoder, element string) (text string, formula bool, err error) {
	var content strings.Builder
	wanted, phonetic := false, false
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return "", false, io.ErrUnexpectedEOF
		} else if err != nil {
			return "", false, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			name := t.Name.Local
			wanted, phonetic, formula = name == "v" || name == "t", phonetic || name == "rPh", formula || name == "f"
		case xml.CharData:
			if wanted && !phonetic {
				content.Write(t)
			}
		case xml.EndElement:
			wanted, phonetic = false, phonetic && t.Name.Local != "rPh"
			if t.Name.Local == element {
				return trim(unescape(content.String())), formula, nil
			}
		}
	}
}

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(code string) string {
		character, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has checked it
		return string(rune(character))
	})
}

func (b *workbook) readFormats(part *zip.File) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := decodePart(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, ok := custom[style.ID]
		if id := style.ID; !ok { // built in; from 27 they are East Asian
			f = numberFormat{percent: id == 9 || id == 10, date: id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58}
		}
		b.formats = append(b.formats, f)
	}
	return nil
}

// formatLiterals are the parts of a format that only add text, colour or padding.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func parseFormat(code string) numberFormat {
	code, _, _ = strings.Cut(strings.ToLower(formatLiterals.ReplaceAllString(code, "")), ";")
	f := numberFormat{date: strings.ContainsAny(code, "dy"), percent: strings.Contains(code, "%")}
	f.abridged = strings.HasSuffix(strings.TrimRight(code, " )"), ",")
	if strings.Trim(code, "0") == "" {
		f.digits = min(len(code), 40)
	}
	return f
}
