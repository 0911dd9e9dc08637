package index

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel calls work for 0 to n-1 on every core. Each call must write only to its own place, so that
// results do not depend on the number of cores.
func inParallel(n int, work func(i int)) {
	const chunk = 64
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), (n+chunk-1)/chunk) {
		workers.Go(func() {
			for start := int(next.Add(chunk)) - chunk; start < n; start = int(next.Add(chunk)) - chunk {
				for i := start; i < min(start+chunk, n); i++ {
					work(i)
				}
			}
		})
	}
	workers.Wait()
}

// memo remembers a function's values, and computes each once. It is safe for concurrent use, and its zero value is ready.
type memo[K comparable, V any] struct {
	lock    sync.RWMutex
	entries map[K]*memoEntry[V]
}

type memoEntry[V any] struct {
	once  sync.Once
	value V
}

func (m *memo[K, V]) get(key K, compute func() V) V {
	m.lock.RLock()
	entry := m.entries[key]
	m.lock.RUnlock()
	if entry == nil {
		entry = m.add(key)
	}
	entry.once.Do(func() { entry.value = compute() })
	return entry.value
}

func (m *memo[K, V]) add(key K) *memoEntry[V] {
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.entries == nil {
		m.entries = map[K]*memoEntry[V]{}
	}
	if m.entries[key] == nil {
		m.entries[key] = &memoEntry[V]{}
	}
	return m.entries[key]
}
