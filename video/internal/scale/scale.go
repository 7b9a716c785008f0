// Package scale resizes planes with a three-lobed Lanczos filter.
package scale

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

const lobes = 3

// A kernel makes one output sample from the input samples that start at first.
type kernel struct {
	first   int
	weights []float32
}

// A Scaler resizes planes of one size to another. It holds only the few rows
// that the filter spans, and serves one goroutine at a time.
type Scaler struct {
	across, down []kernel
	input, sum   []float32
	recent       [][]float32 // a ring of rows already resized across
}

// New returns a Scaler between two sizes of plane.
func New(from, to picture.Size) *Scaler {
	s := &Scaler{
		across: kernels(from.Width, to.Width), down: kernels(from.Height, to.Height),
		input: make([]float32, from.Width), sum: make([]float32, to.Width),
	}
	for _, k := range s.down {
		for len(s.recent) < len(k.weights) {
			s.recent = append(s.recent, make([]float32, to.Width))
		}
	}
	return s
}

// Rows supplies a plane from top to bottom, on the scale of 0 to 255.
type Rows interface {
	NextRow(into []float32) error
}

// Scale reads every row of a plane and writes the resized plane.
func (s *Scaler) Scale(rows Rows, into *picture.Plane) error {
	read := 0
	for y, k := range s.down {
		for ; read < k.first+len(k.weights); read++ {
			if err := rows.NextRow(s.input); err != nil {
				return err
			}
			s.resizeAcross(s.recent[read%len(s.recent)])
		}
		s.resizeDown(k, into.Row(y))
	}
	return nil
}

func (s *Scaler) resizeAcross(into []float32) {
	for x, k := range s.across {
		samples, sum := s.input[k.first:][:len(k.weights)], float32(0)
		for i, weight := range k.weights {
			sum += weight * samples[i]
		}
		into[x] = sum
	}
}

func (s *Scaler) resizeDown(k kernel, into []uint8) {
	clear(s.sum)
	for i, weight := range k.weights {
		for x, sample := range s.recent[(k.first+i)%len(s.recent)] {
			s.sum[x] += weight * sample
		}
	}
	for x, sum := range s.sum {
		into[x] = uint8(max(0, min(255, int32(sum+0.5))))
	}
}

// kernels lines up the outer edges of input and output. When shrinking, the
// filter widens to remove the detail that would alias.
func kernels(from, to int) []kernel {
	step := float64(from) / float64(to)
	all := make([]kernel, to)
	for i := range all {
		if from == to {
			all[i] = kernel{first: i, weights: []float32{1}}
		} else {
			all[i] = kernelAt((float64(i)+0.5)*step-0.5, max(1, step), from)
		}
	}
	return all
}

// kernelAt gives the weight of samples beyond either end to the end sample.
func kernelAt(centre, stretch float64, samples int) kernel {
	low, high := int(math.Ceil(centre-lobes*stretch)), int(math.Floor(centre+lobes*stretch))
	first, last := max(low, 0), min(high, samples-1)
	weights, total := make([]float32, last-first+1), float32(0)
	for i := low; i <= high; i++ {
		distance := (float64(i) - centre) / stretch
		weight := float32(sinc(distance) * sinc(distance/lobes))
		weights[max(first, min(last, i))-first] += weight
		total += weight
	}
	for i := range weights {
		weights[i] /= total
	}
	return kernel{first: first, weights: weights}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
