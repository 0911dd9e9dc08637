// Package cache remembers values that never change, within a budget of memory.
package cache

import (
	"container/list"
	"context"
	"sync"

	"golang.org/x/sync/singleflight"
)

// Cache keeps the values that were used last. It is safe for concurrent use; callers must not change a value.
type Cache[V any] struct {
	budget int
	sizeOf func(V) int
	making singleflight.Group

	mutex   sync.Mutex
	used    int
	recent  list.List // of entry[V], the last used first
	entries map[string]*list.Element
}

type entry[V any] struct {
	key   string
	value V
	size  int
}

// New returns a cache of about budget bytes. The newest value is kept even if it is larger than that.
func New[V any](budget int, sizeOf func(V) int) *Cache[V] {
	return &Cache[V]{budget: budget, sizeOf: sizeOf, entries: map[string]*list.Element{}}
}

// Get returns the value for a key, calling create once however many ask for it meanwhile. Errors are not kept.
func (c *Cache[V]) Get(ctx context.Context, key string, create func(context.Context) (V, error)) (V, error) {
	if value, ok := c.find(key); ok {
		return value, nil
	}
	made, err, _ := c.making.Do(key, func() (any, error) {
		if value, ok := c.find(key); ok {
			return value, nil
		}
		// Others may be waiting, so the first caller's deadline counts but its going away does not.
		shared := context.WithoutCancel(ctx)
		if deadline, ok := ctx.Deadline(); ok {
			var cancel context.CancelFunc
			shared, cancel = context.WithDeadline(shared, deadline)
			defer cancel()
		}
		value, err := create(shared)
		if err == nil {
			c.keep(key, value)
		}
		return value, err
	})
	value, _ := made.(V)
	return value, err
}

func (c *Cache[V]) find(key string) (value V, ok bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	element, ok := c.entries[key]
	if !ok {
		return value, false
	}
	c.recent.MoveToFront(element)
	return element.Value.(entry[V]).value, true
}

func (c *Cache[V]) keep(key string, value V) {
	const overhead = 200 // bytes of bookkeeping
	size := overhead + len(key) + c.sizeOf(value)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries[key] = c.recent.PushFront(entry[V]{key, value, size})
	for c.used += size; c.used > c.budget && c.recent.Len() > 1; {
		oldest := c.recent.Remove(c.recent.Back()).(entry[V])
		delete(c.entries, oldest.key)
		c.used -= oldest.size
	}
}
