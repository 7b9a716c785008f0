package record

import (
	"crypto/sha256"
	"fmt"
	"image"
	"sync"
)

// mostSharedStrips bounds the memory of Sources at about 10 MB.
const mostSharedStrips = 128

// Sources lets the cases of a campaign compress the same source pictures only
// once. It changes no result. The zero value is ready, and safe for concurrent use.
type Sources struct {
	mutex  sync.Mutex
	strips map[[sha256.Size]byte]*sharedStrip
}

type sharedStrip struct {
	once sync.Once
	data []byte
	err  error
}

// compress works without sharing if s is nil.
func (s *Sources) compress(strip *image.YCbCr) ([]byte, error) {
	if s == nil {
		return compress(strip)
	}
	shared := s.entry(fingerprint(strip))
	shared.once.Do(func() { shared.data, shared.err = compress(strip) })
	return shared.data, shared.err
}

func (s *Sources) entry(key [sha256.Size]byte) *sharedStrip {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.strips[key] == nil {
		if s.strips == nil || len(s.strips) == mostSharedStrips {
			s.strips = map[[sha256.Size]byte]*sharedStrip{}
		}
		s.strips[key] = new(sharedStrip)
	}
	return s.strips[key]
}

func fingerprint(strip *image.YCbCr) [sha256.Size]byte {
	hash := sha256.New()
	for _, part := range [][]byte{fmt.Append(nil, strip.Rect), strip.Y, strip.Cb, strip.Cr} {
		hash.Write(part)
	}
	return [sha256.Size]byte(hash.Sum(nil))
}
