package web

import (
	"net/url"
	"strconv"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
)

// param returns a parameter of the address.
func (v *visit) param(name string) string { return strings.TrimSpace(v.request.URL.Query().Get(name)) }

// field returns a field of the posted form.
func (v *visit) field(name string) string { return strings.TrimSpace(v.request.PostForm.Get(name)) }

// number returns a parameter that is a whole number from 1 to most, or 0 if it is absent.
func (v *visit) number(name string, most int) (int, error) {
	text := v.param(name)
	if text == "" {
		return 0, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > most {
		return 0, badRequest("`%s` must be a whole number from 1 to %s, not %q.", name, grouped(most), text)
	}
	return n, nil
}

// largestNumber is above the number of any page or record.
const largestNumber = 1_000_000_000

// date returns a parameter that is a date, or zero if it is absent.
func (v *visit) date(name string) (dates.Date, error) {
	text := v.param(name)
	if text == "" {
		return 0, nil
	}
	day, err := dates.Parse(text)
	if err != nil {
		return 0, badRequest("`%s` must be a date such as 2024-04-30, not %q.", name, text)
	}
	return day, nil
}

// pathID returns the number of the record that the path names.
func (v *visit) pathID() (int64, error) {
	id, err := strconv.ParseInt(v.request.PathValue("id"), 10, 64)
	if err != nil || id < 1 {
		return 0, db.ErrNotFound
	}
	return id, nil
}

// withParams returns an address with parameters, given as names and values. Empty ones are left out.
func withParams(path string, base url.Values, pairs ...string) string {
	query := url.Values{}
	for name := range base {
		query.Set(name, base.Get(name))
	}
	for i := 0; i < len(pairs); i += 2 {
		query.Set(pairs[i], pairs[i+1])
	}
	for name := range query {
		if query.Get(name) == "" {
			query.Del(name)
		}
	}
	return strings.TrimSuffix(path+"?"+query.Encode(), "?")
}

// here returns this page's address with some parameters changed.
func (v *visit) here(pairs ...string) string {
	return withParams(v.request.URL.EscapedPath(), v.request.URL.Query(), pairs...)
}

// pager says which part of a list a page has.
type pager struct {
	Number             int
	First, Last, Total int    // items, from 1
	Previous, Next     string // addresses; empty at the ends
}

const pageSize = 50

// pageOf returns the part of a list that the page parameter asks for. Past the end, it is empty.
func pageOf[T any](v *visit, list []T, size int) ([]T, pager, error) {
	number, err := v.number("page", largestNumber)
	number = max(number, 1)
	from := min((number-1)*size, len(list))
	to := min(from+size, len(list))
	p := pager{Number: number, First: from + 1, Last: to, Total: len(list)}
	if number > 1 {
		p.Previous = v.here("page", strconv.Itoa(max(1, min(number-1, (len(list)+size-1)/size))))
	}
	if to < len(list) {
		p.Next = v.here("page", strconv.Itoa(number+1))
	}
	return list[from:to], p, err
}

// Position says in words where the page is.
func (p pager) Position() string {
	if p.First > p.Last {
		return "Past the last of " + grouped(p.Total)
	}
	return grouped(p.First) + "–" + grouped(p.Last) + " of " + grouped(p.Total)
}
