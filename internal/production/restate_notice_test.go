package production_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/reports"
)

// rendered returns a version's files for a recipient of some indices, by what follows the version in their names.
func (s *shop) rendered(p db.Publication, indices ...string) map[string][]byte {
	s.t.Helper()
	edition, err := s.Edition(s.t.Context(), p, indices)
	s.must(err)
	files, err := reports.Render(edition, reports.AllFormats())
	s.must(err)
	byEnding := map[string][]byte{}
	for _, f := range files {
		_, ending, _ := strings.Cut(f.Name, fmt.Sprint("_v", p.Version))
		byEnding[ending] = f.Content
	}
	return byEnding
}

// readWorkbook returns all of a workbook's text, and the values of each sheet's shaded cells.
func (s *shop) readWorkbook(content []byte) (text string, shaded map[string][]string) {
	book, err := excelize.OpenReader(bytes.NewReader(content))
	s.must(err)
	defer func() { s.must(book.Close()) }()
	shaded = map[string][]string{}
	for _, sheet := range book.GetSheetList() {
		rows, err := book.GetRows(sheet)
		s.must(err)
		text += fmt.Sprintln(sheet, rows)
		for r, row := range rows {
			for c, value := range row {
				cell, err := excelize.CoordinatesToCellName(c+1, r+1)
				s.must(err)
				id, err := book.GetCellStyle(sheet, cell)
				s.must(err)
				style, err := book.GetStyle(id)
				s.must(err)
				if slices.Contains(style.Fill.Color, "FFE99A") {
					shaded[sheet] = append(shaded[sheet], value)
				}
			}
		}
	}
	return text, shaded
}

func TestARestatedVersionHasItsNoticeAndMarksWhatChanged(t *testing.T) {
	s := twoShop(t, dbtest.SQLite(t), "")
	s.load("id,date,price\nHOMEBOND,2024-02-29,52\n")
	p, err := s.Propose(t.Context(), production.ProposeRequest{From: s.period("2024-02"), Reason: "=1+1 <b>wrong</b>"})
	s.must(err)
	releases := s.approve(p)
	files := s.rendered(releases[0].Publication)
	text, shaded := s.readWorkbook(files[".xlsx"])
	for _, want := range []string{"prices HOMEBOND 2024-02-29", "price 51 → 52", "102.0000", "104.0000", "200.00", "monthly_2024-02_v1.xlsx"} {
		s.wantText(string(files["_notice.html"]), want)
		s.wantText(text, want)
	}
	s.wantText(string(files["_notice.html"]), "=1&#43;1 &lt;b&gt;wrong")
	s.wantText(string(files["_restatements.csv"]), "'=1+1")
	s.wantText(string(files[".html"]), `<td class="number changed">104.0000</td>`)
	s.wantText(string(files[".html"]), `<dd class="number changed">104.0000`)
	s.wantText(string(files["_notice.html"]), "Hedge market value")
	// The level, the total and price returns of the month and since inception, and the year to date.
	s.wantList(shaded["Returns"], "104.0000 4.0000 4.0000 4.0000 4.0000 4.0000")
	s.wantList(shaded["History"], "104.0000 4.0000 4.0000")

	march := s.rendered(releases[1].Publication)
	s.wantText(string(march["_notice.html"]), "Earlier month-ends change too, from 2024-02-29")

	changes, err := s.Differences(t.Context(), p.Replaces[0], releases[0].Publication, []string{"abroad"})
	s.must(err)
	s.wantList(changes, "")
}

func TestARecipientLearnsNothingOfOtherIndices(t *testing.T) {
	for _, fixes := range []string{"HOMEBOND,2024-02-29,52\n", "HOMEBOND,2024-02-29,52\nEUROBOND,2024-02-29,49\n"} {
		s := twoShop(t, dbtest.SQLite(t), "")
		s.load("id,date,price\n" + fixes)
		files := s.rendered(s.approve(s.propose("2024-02"))[0].Publication, "abroad")
		text, shaded := s.readWorkbook(files[".xlsx"])
		files[".xlsx"] = []byte(text)
		for name, content := range files {
			if bytes.Contains(bytes.ToLower(content), []byte("home")) {
				t.Errorf("%s names the other index or its bond", name)
			}
		}
		concerned := strings.Contains(fixes, "EUROBOND")
		if strings.Contains(text, "a wrong input") != concerned || len(shaded) > 0 != concerned || files["_restatements.csv"] != nil != concerned {
			t.Errorf("after %q, the reason, the marks or the history are wrong: %v", fixes, shaded)
		}
	}
}

func TestEveryVersionRendersAgainAsItWasMade(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := wrongShop(t, location)
		s.approve(s.propose("2024-02"))
		s.load("id,date,price\nZ,2024-03-29,52.001\n")
		s.decline(s.propose("2024-03"))
		s.load("id,date,price\nZ,2024-04-30,54\n")
		s.approve(s.propose("2024-04"))
		s.configure(strings.Replace(zeroIndex, "zero", "other", 1))
		versions, err := s.Versions(t.Context())
		s.must(err)
		for _, v := range versions {
			again := s.rendered(v.Publication)
			for _, f := range v.Files {
				if _, ending, _ := strings.Cut(f.Name, fmt.Sprint("_v", v.Version)); db.Hash(again[ending]) != f.SHA256 {
					t.Errorf("%s renders differently now", f.Name)
				}
			}
		}
		history := string(s.rendered(versions[len(versions)-1].Publication)["_restatements.csv"])
		if strings.Count(history, "approved") != 2 || strings.Count(history, "declined") != 1 {
			t.Errorf("the last version's history is %s", history)
		}
	})
}
