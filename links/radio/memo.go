package radio

import (
	"sync"
)

// A memo keeps the values of a function. Two callers may both work one out, to the same result.
type memo[K comparable, V any] struct {
	lock   sync.RWMutex
	values map[K]V
}

func (m *memo[K, V]) get(key K, work func(K) V) V {
	m.lock.RLock()
	value, known := m.values[key]
	m.lock.RUnlock()
	if known {
		return value
	}
	value = work(key)
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.values == nil {
		m.values = map[K]V{}
	}
	m.values[key] = value
	return value
}
