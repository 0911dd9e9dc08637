package cache_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"

	"monthend/internal/cache"
)

func TestTheLeastRecentlyUsedGoesAndErrorsAreNotKept(t *testing.T) {
	c, made := cache.New(25_000, func(string) int { return 10_000 }), ""
	for _, key := range []string{"a", "b", "a", "c", "a", "b", "!", "!"} {
		got, err := c.Get(t.Context(), key, func(context.Context) (string, error) {
			if made += key; key == "!" {
				return key, errors.New("failed")
			}
			return key, nil
		})
		if got != key || (err != nil) != (key == "!") {
			t.Errorf("%s gave %q, %v", key, got, err)
		}
	}
	if made != "abcb!!" {
		t.Errorf("made %s", made)
	}
}

func TestCallersShareOneMakingEvenIfTheFirstLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, made, finish := cache.New(1000, func(int) int { return 0 }), 0, make(chan struct{})
		first, leave := context.WithCancel(t.Context())
		var callers sync.WaitGroup
		for _, ctx := range []context.Context{first, t.Context(), t.Context()} {
			callers.Go(func() {
				got, err := c.Get(ctx, "key", func(ctx context.Context) (int, error) {
					made++
					<-finish
					return made, ctx.Err()
				})
				if got != 1 || err != nil {
					t.Errorf("got %d, %v", got, err)
				}
			})
			synctest.Wait()
		}
		leave()
		close(finish)
		callers.Wait()
	})
}
