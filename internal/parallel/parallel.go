// Package parallel spreads work over the cores.
package parallel

import (
	"runtime"
	"sync"
)

// Each calls work for 0 to n-1. Each call must write only to its own place.
func Each(n int, work func(i int)) {
	const fewest = 64 // calls that are worth a goroutine
	shares := min(runtime.GOMAXPROCS(0), 1+n/fewest)
	var workers sync.WaitGroup
	for share := range shares {
		workers.Go(func() {
			for i := n * share / shares; i < n*(share+1)/shares; i++ {
				work(i)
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
