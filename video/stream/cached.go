package stream

import "sync"

// A cached value is made when first wanted. A failure is not kept, since it may
// come of one caller's context.
type cached[T any] struct {
	lock  sync.Mutex
	made  bool
	value T
}

func (c *cached[T]) get(build func() (T, error)) (T, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if !c.made {
		value, err := build()
		if err != nil {
			return value, err
		}
		c.value, c.made = value, true
	}
	return c.value, nil
}
