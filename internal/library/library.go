// Package library reads what has been published, for someone who may see only some indices. The portal's
// pages and its API get every figure and file for a subscriber from here, so the limit is kept in one place.
//
// What lies outside a reader's scope is db.ErrNotFound, exactly as what does not exist.
package library

import (
	"context"
	"fmt"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/cache"
	"monthend/internal/production"
	"monthend/reports"
)

const megabyte = 1 << 20

// Library is a workspace's publications. They never change, so whatever it works out from them it keeps.
type Library struct {
	service    *production.Service
	shelves    *cache.Cache[*shelf]
	catalogues *cache.Cache[[]Listing]
	tables     *cache.Cache[*reports.Table]
	files      *cache.Cache[[]db.PublishedFile]
}

// New returns the library of a workspace.
func New(service *production.Service) *Library {
	const perEdition, perListing, perCell = 500, 64, 40 // bytes, roughly
	return &Library{
		service:    service,
		shelves:    cache.New(32*megabyte, func(s *shelf) int { return len(s.editions) * perEdition }),
		catalogues: cache.New(16*megabyte, func(l []Listing) int { return len(l) * perListing }),
		tables:     cache.New(128*megabyte, func(t *reports.Table) int { return len(t.Rows) * len(t.Columns) * perCell }),
		files: cache.New(128*megabyte, func(files []db.PublishedFile) (size int) {
			for _, f := range files {
				size += len(f.Content)
			}
			return size
		}),
	}
}

// Reader is the library as one scope sees it at one moment.
type Reader struct {
	library  *Library
	store    db.Reader
	scope    access.Scope
	scopeKey string
	newest   int64 // the number of the last publication
	*shelf
}

// Open returns a reader of all that has been published so far of the indices in a scope.
func (l *Library) Open(ctx context.Context, scope access.Scope) (*Reader, error) {
	progress, err := l.service.Store.Progress(ctx)
	if err != nil {
		return nil, err
	}
	r := &Reader{library: l, store: l.service.Store.Reader, scope: scope, scopeKey: "all", newest: progress.Publication}
	if !scope.All() {
		r.scopeKey = db.Hash([]byte(scope.String()))
	}
	r.shelf, err = l.shelves.Get(ctx, r.Key(), r.readShelf)
	return r, err
}

// Key is the same for two readers only if they see the same things.
func (r *Reader) Key() string { return fmt.Sprintf("%d %s", r.newest, r.scopeKey) }

// conceal removes from figures the names of other indices that the reader may not see.
func (r *Reader) conceal(figures []reports.IndexFigures) {
	for i := range figures {
		figures[i].KeepParts(r.scope.Has)
		if d := &figures[i].Definition; !r.scope.Has(d.Parent) {
			d.Parent = ""
		}
	}
}
