package web

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/library"
)

type archivePage struct {
	Editions     []*library.Edition
	Pager        pager
	Names, Years []string // to choose from
	Name, Year   string
}

func (v *visit) archive() (http.Handler, error) {
	return v.showPublished("archive", func(_ context.Context, reader *library.Reader) (_ string, _ any, err error) {
		page := archivePage{Name: v.param("name"), Year: v.param("year")}
		for _, e := range reader.Editions("", "") {
			year, _, _ := strings.Cut(e.Period, "-")
			page.Names, page.Years = append(page.Names, e.Name), append(page.Years, year)
			if (page.Name == "" || e.Name == page.Name) && (page.Year == "" || year == page.Year) {
				page.Editions = append(page.Editions, e)
			}
		}
		slices.Sort(page.Names)
		page.Names, page.Years = slices.Compact(page.Names), slices.Compact(page.Years)
		page.Editions, page.Pager, err = pageOf(v, page.Editions, pageSize)
		return "Publications", page, err
	})
}

// edition returns the edition that the path names. With no period it is the latest, and with no version the current.
func (v *visit) edition(reader *library.Reader) (*library.Edition, error) {
	period := v.request.PathValue("period")
	if period == "" {
		period = library.Latest
	}
	return reader.Find(v.request.PathValue("name"), period, v.request.PathValue("version"))
}

type publicationPage struct {
	*library.Edition
	Files    []db.PublishedFile
	Versions []*library.Edition
	Summary  *grid
	Pager    pager
	Limited  bool // the files hold only the reader's indices
	Staff    bool
}

func (v *visit) publication() (http.Handler, error) {
	return v.showPublished("publication", func(ctx context.Context, reader *library.Reader) (string, any, error) {
		e, err := v.edition(reader)
		if err != nil {
			return "", nil, err
		}
		page := publicationPage{Edition: e, Versions: reader.Editions(e.Name, e.Period), Limited: !v.user.Scope.All(), Staff: v.is(access.Auditor)}
		if page.Files, err = reader.Files(ctx, e); err != nil {
			return "", nil, err
		}
		contents, err := reader.Contents(ctx, e)
		if err != nil {
			return "", nil, err
		}
		if contents, page.Pager, err = pageOf(v, contents, pageSize); err != nil {
			return "", nil, err
		}
		editions, err := reader.Figures(ctx, contents...)
		if err != nil {
			return "", nil, err
		}
		page.Summary, err = summaryGrid(editions, func(_ int, id string) string { return fmt.Sprintf("/indices/%s?edition=%d", id, e.ID) })
		return e.Title + ", " + periodInWords(e.Period), page, err
	})
}
