package h263

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// A ratePoint is one point of a compression curve.
type ratePoint struct{ kbps, psnr float64 }

func measurePoint(sources, decoded []*picture.Picture, stream []byte) ratePoint {
	return ratePoint{8 * float64(len(stream)) * fps.PerSecond() / float64(len(sources)) / 1000, videotest.PSNR(sources, decoded, 0)}
}

// psnrAt reads a curve, ordered by falling rate, as straight between its points
// on a logarithmic scale of rate.
func psnrAt(curve []ratePoint, kbps float64) float64 {
	i := 0
	for i+2 < len(curve) && kbps < curve[i+1].kbps {
		i++
	}
	a, b := curve[i], curve[i+1]
	return a.psnr + (b.psnr-a.psnr)*math.Log(kbps/a.kbps)/math.Log(b.kbps/a.kbps)
}

// bestModes gives each macroblock the mode with the least error plus the worth of its bits.
func bestModes(quantizer int) policy {
	return func(e *Encoder, first int, modes []Mode) int {
		var left Vector
		for i := range modes {
			block, least := first+i, math.Inf(1)
			for _, mode := range []Mode{Skip, Inter, Intra} {
				trial := e.Trial(block, mode, quantizer)
				if mode == Inter {
					trial.Bits += VectorBits(e.Vectors()[block], left)
				}
				cost := trial.Distortion + bitWorthFactor*float64(quantizer*quantizer*trial.Bits)
				if cost < least && (mode != Inter || !e.RefreshDue(block)) {
					modes[i], least = mode, cost
				}
			}
			if left = (Vector{}); modes[i] == Inter {
				left = e.Vectors()[block]
			}
		}
		return quantizer
	}
}

var curveQuantizers = []int{4, 6, 8, 12, 18}

func ourCurve(t *testing.T, sources []*picture.Picture, config Config, choose func(int) policy) (curve []ratePoint) {
	config.Layout, config.FrameRate = mustLayout(t, qcif), fps
	for _, quantizer := range curveQuantizers {
		coded := encode(t, config, sources, quantizer, choose(quantizer))
		curve = append(curve, measurePoint(sources, coded.reconstructions, coded.stream()))
	}
	return curve
}

func ffmpegCurve(t *testing.T, sources []*picture.Picture, options ...string) (curve []ratePoint) {
	for _, quantizer := range curveQuantizers {
		stream := ffmpegEncode(t, sources, slices.Concat([]string{"-c:v", "h263", "-qscale:v", fmt.Sprint(quantizer), "-g", "600", "-ps", "1"}, options)...)
		curve = append(curve, measurePoint(sources, ffmpegDecode(t, stream, qcif, fps), stream))
	}
	return curve
}

// checkGain compares two curves at the rates of the first.
func checkGain(t *testing.T, ours, theirs []ratePoint, rival string, least float64) {
	t.Helper()
	for i, point := range ours {
		gain := point.psnr - psnrAt(theirs, point.kbps)
		t.Logf("quantizer %d, kbit/s and dB: ours %.2f, %s %.2f: %+.2f dB", curveQuantizers[i], point, rival, theirs[i], gain)
		if gain < least {
			t.Errorf("that is below %+.2f dB", least)
		}
	}
}

func TestCompressionIsAtLeastFFmpegs(t *testing.T) {
	t.Parallel()
	sources := foreman(t, 300)
	half := ourCurve(t, sources, Config{HalfPixel: true}, plainInter)
	checkGain(t, half, ffmpegCurve(t, sources), "ffmpeg", 0)
	checkGain(t, half, ourCurve(t, sources, Config{}, plainInter), "whole pixels", 1)
}

func TestOptimizedCompressionIsAtLeastTunedFFmpegs(t *testing.T) {
	t.Parallel()
	sources := foreman(t, 300)
	optimized := ourCurve(t, sources, Config{HalfPixel: true, Optimize: true}, bestModes)
	checkGain(t, optimized, ffmpegCurve(t, sources, "-mbd", "rd", "-trellis", "1", "-cmp", "2", "-subcmp", "2"), "tuned ffmpeg", 0)
	checkGain(t, optimized, ourCurve(t, sources, Config{HalfPixel: true}, bestModes), "not optimized", 0.1)
}
