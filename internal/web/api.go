package web

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"monthend/calc/dates"
	"monthend/internal/library"
	"monthend/reports/document"
)

const apiPath = "/api/v1"

//go:embed openapi.json
var openAPI []byte

func (v *visit) apiDescription() (http.Handler, error) {
	return content{http.StatusOK, jsonType, openAPI}, nil
}

type apiError struct {
	Error string `json:"error"`
}

// apiList is one page of a list.
type apiList[T any] struct {
	Data  T      `json:"data"`
	Total int    `json:"total"`
	Next  string `json:"next,omitempty"`
}

// apiPageOf is pageOf, with the size that the per_page parameter asks for.
func apiPageOf[T any](v *visit, list []T) ([]T, pager, error) {
	size, err := v.perPage()
	if err != nil {
		return nil, pager{}, err
	}
	return pageOf(v, list, size)
}

func (v *visit) perPage() (int, error) {
	const usual, most = 100, 1000
	size, err := v.number("per_page", most)
	return cmp.Or(size, usual), err
}

type apiEdition struct {
	Edition     int64     `json:"edition"`
	Name        string    `json:"name"`
	Title       string    `json:"title"`
	Period      string    `json:"period"`
	Status      string    `json:"status"`
	Version     int       `json:"version"`
	PublishedAt time.Time `json:"published_at"`
	Superseded  bool      `json:"superseded"`
	Successor   string    `json:"successor,omitempty"`
	URL         string    `json:"url"`
}

func apiAddress(e *library.Edition) string { return apiPath + "/publications/" + e.Path() }

func apiEditionOf(e *library.Edition) apiEdition {
	described := apiEdition{
		Edition: e.ID, Name: e.Name, Title: e.Title, Period: e.Period, Status: e.Status, Version: e.Version,
		PublishedAt: e.At.Time, Superseded: e.Superseded, URL: apiAddress(e),
	}
	if e.Successor != nil {
		described.Successor = apiAddress(e.Successor)
	}
	return described
}

func (v *visit) apiPublications() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	editions, p, err := apiPageOf(v, reader.Editions(v.param("name"), v.param("period")))
	if err != nil {
		return nil, err
	}
	list := make([]apiEdition, len(editions))
	for i, e := range editions {
		list[i] = apiEditionOf(e)
	}
	return asJSON(http.StatusOK, apiList[[]apiEdition]{list, p.Total, p.Next})
}

type apiFile struct {
	Name   string `json:"name"`
	Format string `json:"format"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
	URL    string `json:"url"`
	Latest string `json:"latest_url"`
}

func (v *visit) apiPublication() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	e, err := v.edition(reader)
	if err != nil {
		return nil, err
	}
	files, err := reader.Files(v.ctx, e)
	if err != nil {
		return nil, err
	}
	contents, err := reader.Contents(v.ctx, e)
	if err != nil {
		return nil, err
	}
	answer := struct {
		apiEdition
		AuditHead string    `json:"audit_head"`
		Indices   []string  `json:"indices"`
		Files     []apiFile `json:"files"`
	}{apiEdition: apiEditionOf(e), AuditHead: e.AuditHead}
	for _, p := range contents {
		answer.Indices = append(answer.Indices, p.Index)
	}
	latest := apiPath + "/publications/" + e.Name + "/" + library.Latest + "/"
	for _, f := range files {
		answer.Files = append(answer.Files, apiFile{f.Name, f.Format, f.Bytes, f.SHA256, answer.URL + "/" + f.Name, latest + e.Alias(f.Name)})
	}
	return asJSON(http.StatusOK, answer)
}

// apiRows returns a table's rows as objects.
func apiRows(t *document.Table) (json.RawMessage, error) {
	var rows bytes.Buffer
	err := t.WriteJSON(&rows)
	return rows.Bytes(), err
}

func (v *visit) apiIndices() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	size, err := v.perPage()
	if err != nil {
		return nil, err
	}
	placements, p, err := v.latest(v.ctx, reader, size)
	if err != nil {
		return nil, err
	}
	summary := library.Summary(nil)
	for some := range slices.Chunk(placements, pageSize) { // a thousand indices' histories at once would fill the memory
		editions, err := reader.Figures(v.ctx, some...)
		if err != nil {
			return nil, err
		}
		summary.Rows = append(summary.Rows, library.Summary(editions).Rows...)
	}
	rows, err := apiRows(summary)
	if err != nil {
		return nil, err
	}
	return asJSON(http.StatusOK, apiList[json.RawMessage]{rows, p.Total, p.Next})
}

func (v *visit) apiIndex() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	p, appearances, err := v.place(v.ctx, reader)
	if err != nil {
		return nil, err
	}
	editions, err := reader.Figures(v.ctx, p)
	if err != nil {
		return nil, err
	}
	d := editions[0].Indices[0].Definition
	answer := struct {
		ID          string       `json:"id"`
		Name        string       `json:"name"`
		Currency    string       `json:"currency"`
		Inception   dates.Date   `json:"inception"`
		Date        dates.Date   `json:"date"`
		Publication apiEdition   `json:"publication"`
		Tables      []string     `json:"tables"`
		Dates       []dates.Date `json:"dates"`
	}{d.ID, d.Title(), string(d.Currency), d.Inception, p.Date.Date, apiEditionOf(p.Edition), p.Tables(), []dates.Date{}}
	for _, standing := range appearances.Standing() {
		answer.Dates = append(answer.Dates, standing.Date.Date)
	}
	return asJSON(http.StatusOK, answer)
}

func (v *visit) apiTable() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	placement, appearances, err := v.place(v.ctx, reader)
	if err != nil {
		return nil, err
	}
	name := v.request.PathValue("table")
	carrier := appearances.Carrier(placement, name)
	t, err := reader.Table(v.ctx, placement, name)
	if err != nil {
		return nil, err
	}
	if t, err = v.selectRows(t); err != nil {
		return nil, err
	}
	var p pager
	if t.Rows, p, err = apiPageOf(v, t.Rows); err != nil {
		return nil, err
	}
	if p.Next != "" { // so that the rows of one walk are all of one version, whatever is published meanwhile
		p.Next = v.here("page", strconv.Itoa(p.Number+1), "edition", fmt.Sprint(carrier.Publication))
	}
	rows, err := apiRows(t)
	if err != nil {
		return nil, err
	}
	return asJSON(http.StatusOK, struct {
		apiList[json.RawMessage]
		Publication apiEdition `json:"publication"`
	}{apiList[json.RawMessage]{rows, p.Total, p.Next}, apiEditionOf(carrier.Edition)})
}

func (v *visit) apiRestatements() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	t, err := reader.RestatementsTable(v.ctx)
	if err != nil {
		return nil, err
	}
	var p pager
	if t.Rows, p, err = apiPageOf(v, t.Rows); err != nil {
		return nil, err
	}
	rows, err := apiRows(t)
	if err != nil {
		return nil, err
	}
	return asJSON(http.StatusOK, apiList[json.RawMessage]{rows, p.Total, p.Next})
}
