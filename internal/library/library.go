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
	"monthend/internal/veil"
	"monthend/reports"
)

const megabyte = 1 << 20

// Library is a workspace's publications. They never change, so whatever it works out from them it keeps.
type Library struct {
	service    *production.Service
	published  *production.PublishedReader
	veils      *cache.Cache[*veil.Veil]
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
		published:  production.NewPublishedReader(service.Store.Reader, 320*megabyte),
		veils:      cache.New(64*megabyte, func(*veil.Veil) int { return len(service.Config.Indices) * perListing }),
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
	veil     *veil.Veil // nil for a scope of all indices
	newest   int64      // the number of the last publication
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
		r.veil, err = l.veils.Get(ctx, r.scopeKey, func(context.Context) (*veil.Veil, error) {
			return veil.New(l.service.Config.Indices, scope.IDs()), nil
		})
		if err != nil {
			return nil, err
		}
	}
	r.shelf, err = l.shelves.Get(ctx, r.Key(), r.readShelf)
	return r, err
}

// Key is the same for two readers only if they see the same things.
func (r *Reader) Key() string { return fmt.Sprintf("%d %s", r.newest, r.scopeKey) }
