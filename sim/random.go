package sim

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// Stream returns the random numbers of the source with the given name. They
// depend on the seed, the run number and the name alone, so adding a source
// disturbs no other, and variants of a scenario meet the same luck. Each call
// starts the stream afresh.
func (e *Engine) Stream(name string) *rand.Rand {
	key := binary.LittleEndian.AppendUint64(nil, e.seed)
	key = binary.LittleEndian.AppendUint64(key, uint64(e.run))
	sum := sha256.Sum256(append(key, name...))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:8]), binary.LittleEndian.Uint64(sum[8:16])))
}
