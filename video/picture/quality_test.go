package picture

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func flat(size Size, level uint8) *Picture {
	p := New(size)
	for i := range p.Y.Pixels {
		p.Y.Pixels[i] = level
	}
	return p
}

func TestMSECountsVisibleLumaOnly(t *testing.T) {
	eachSize(func(size Size) {
		a, b := noisy(size, 1), noisy(size, 2)
		for y := range size.Height {
			copy(b.Y.Row(y), a.Y.Row(y))
		}
		a.Y.Row(size.Height - 1)[size.Width-1], b.Y.Row(size.Height - 1)[size.Width-1] = 10, 250
		if got, want := MSE(a, b), 240*240/float64(size.Width*size.Height); got != want {
			t.Errorf("%v: got %v, want %v", size, got, want)
		}
	})
}

func TestMSEDoesNotOverflow(t *testing.T) {
	size := Size{8192, 32}
	if got := MSE(flat(size, 0), flat(size, 255)); got != 255*255 {
		t.Errorf("black against white: %v", got)
	}
}

func TestPSNR(t *testing.T) {
	for mse, want := range map[float64]float64{65025: 0, 65.025: 30, 1: 48.1308036, 1e-9: 100, 0: 100} {
		if got := PSNR(mse); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("PSNR(%v) = %v, want %v", mse, got, want)
		}
	}
}

// Without variance, only the luminance term is left.
func TestSSIMOfFlatPictures(t *testing.T) {
	var c Comparer
	eachSize(func(size Size) {
		for _, levels := range [][2]float64{{255, 255}, {0, 0}, {0, 255}, {100, 120}, {1, 0}} {
			a, b := levels[0], levels[1]
			want := (2*a*b + 416.0/4096) / (a*a + b*b + 416.0/4096)
			if got := c.SSIM(flat(size, uint8(a)), flat(size, uint8(b))); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%v, levels %v: got %v, want %v", size, levels, got, want)
			}
		}
	})
}

// windowSSIM is Wang's formula on sample statistics, with ffmpeg's constants.
func windowSSIM(a, b *Picture, left, top int) float64 {
	var p, q []float64
	for i := range 64 {
		p, q = append(p, float64(a.Y.Row(top + i/8)[left+i%8])), append(q, float64(b.Y.Row(top + i/8)[left+i%8]))
	}
	const c1, c2 = 0.01 * 0.01 * 255 * 255 / 64, 0.03 * 0.03 * 255 * 255
	meanP, varianceP := stat.MeanVariance(p, nil)
	meanQ, varianceQ := stat.MeanVariance(q, nil)
	return (2*meanP*meanQ + c1) * (2*stat.Covariance(p, q, nil) + c2) /
		((meanP*meanP + meanQ*meanQ + c1) * (varianceP + varianceQ + c2))
}

func TestSSIMEqualsBruteForce(t *testing.T) {
	var c Comparer // shared, so that scratch left by another size would show
	eachSize(func(size Size) {
		a, b := noisy(size, 1), noisy(size, 2)
		for i, pixel := range a.Y.Pixels {
			b.Y.Pixels[i] = pixel/2 + b.Y.Pixels[i]/3
		}
		var windows []float64
		for top := 0; top+8 <= size.Height; top += 4 {
			for left := 0; left+8 <= size.Width; left += 4 {
				windows = append(windows, windowSSIM(a, b, left, top))
			}
		}
		if got := c.SSIM(a, b); len(windows) > 0 && !(math.Abs(got-stat.Mean(windows, nil)) < 1e-7) {
			t.Errorf("%v: got %v, want %v", size, got, stat.Mean(windows, nil))
		}
	})
}

func TestScoringDoesNotAllocate(t *testing.T) {
	var c Comparer
	a, b := noisy(Size{176, 144}, 1), noisy(Size{176, 144}, 2)
	if n := testing.AllocsPerRun(10, func() { c.SSIM(a, b); MSE(a, b) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestDifferentSizesGetNoScore(t *testing.T) {
	for name, measure := range map[string]func(a, b *Picture) float64{"MSE": MSE, "SSIM": new(Comparer).SSIM} {
		t.Run(name, func(t *testing.T) {
			defer func() { _ = recover() }()
			t.Errorf("scored %v", measure(New(Size{16, 16}), New(Size{32, 16})))
		})
	}
}

func BenchmarkScoreQCIF(b *testing.B) {
	p, q := noisy(Size{176, 144}, 1), noisy(Size{176, 144}, 2)
	for name, measure := range map[string]func(a, b *Picture) float64{"MSE": MSE, "SSIM": new(Comparer).SSIM} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				measure(p, q)
			}
		})
	}
}
