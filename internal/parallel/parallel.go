// Package parallel spreads work over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls work for 0 to n-1. Each call must write only to its own place.
func Each(n int, work func(i int)) {
	const fewest = 64 // calls that are worth a goroutine
	Spans(n, fewest, func(from, to int) {
		for i := from; i < to; i++ {
			work(i)
		}
	})
}

// Spans calls work for each span of that size from 0 to n. Each call must write only to its own places.
func Spans(n, size int, work func(from, to int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), (n+size-1)/size) {
		workers.Go(func() {
			for to := int(next.Add(int64(size))); to-size < n; to = int(next.Add(int64(size))) {
				work(to-size, min(to, n))
			}
		})
	}
	workers.Wait()
}

// Start begins work beside the caller, and returns a function that waits for it.
func Start[T any](work func() (T, error)) func() (T, error) {
	once := sync.OnceValues(work)
	go func() { _, _ = once() }() // the caller's call gets the outcome
	return once
}
