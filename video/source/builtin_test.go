package source

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

var builtins = []string{"builtin:talk", "builtin:pan", "builtin:action"}

// footage describes how the first 300 frames of a clip code and conceal.
type footage struct {
	kbps    [3]float64 // at quantizers 4, 8 and 16, and 30 frames a second
	heldDB  float64    // mean PSNR of each frame against the one before
	changes []float64  // MSE of the same, the last being across the loop
}

func measureFootage(t *testing.T, name string) (f footage) {
	clip, folder := open(t, Spec{Name: name}), t.TempDir()
	arguments := []string{"-i", record(t, clip, 300)}
	for i := range f.kbps {
		arguments = append(arguments, "-c:v", "h263", "-qscale:v", strconv.Itoa(4<<i), "-g", "600", "-f", "h263", filepath.Join(folder, strconv.Itoa(i)))
	}
	runFFmpeg(t, arguments...)
	for i := range f.kbps {
		f.kbps[i] = float64(len(contentOf(t, filepath.Join(folder, strconv.Itoa(i))))) * 8 / 10 / 1000
	}
	for n := range 300 {
		f.changes = append(f.changes, picture.MSE(read(t, clip, n), read(t, clip, n+1)))
	}
	for _, mse := range f.changes[:299] {
		f.heldDB += picture.PSNR(mse) / 299
	}
	t.Logf("%-14s %4.0f kbps, held frame %.1f dB", filepath.Base(name), f.kbps, f.heldDB)
	return f
}

// With -v, this prints the table in docs/video.md.
func TestBuiltinsCodeLikeCameraFootage(t *testing.T) {
	t.Parallel()
	foreman := measureFootage(t, simtest.Clip(t, "foreman", "176x144"))
	carphone := measureFootage(t, simtest.Clip(t, "carphone", "176x144"))
	talk, pan, action := measureFootage(t, builtins[0]), measureFootage(t, builtins[1]), measureFootage(t, builtins[2])
	for _, reference := range []footage{foreman, carphone} {
		for i, kbps := range reference.kbps {
			if ratio := talk.kbps[i] / kbps; ratio < 0.5 || ratio > 2 {
				t.Errorf("talk needs %.2f times the bits at quantizer %d", ratio, 4<<i)
			}
		}
		if !(math.Abs(talk.heldDB-reference.heldDB) <= 3) {
			t.Errorf("a held frame scores %.1f dB in talk, and %.1f dB in real footage", talk.heldDB, reference.heldDB)
		}
	}
	if pan.heldDB >= talk.heldDB || action.heldDB >= pan.heldDB {
		t.Error("motion should rise from talk to pan to action")
	}
	for name, f := range map[string]footage{"talk": talk, "pan": pan} {
		if loop := f.changes[299]; loop > 1.5*max(f.changes[298], f.changes[0]) {
			t.Errorf("%s jumps as it loops: MSE %.0f", name, loop)
		}
	}
}

func TestBuiltinsAreOneSceneAtAnySizeAndRate(t *testing.T) {
	t.Parallel()
	for _, name := range builtins {
		small, large := Spec{Name: name, Size: sized(66, 54), FrameRate: fps(1)}, Spec{Name: name, FrameRate: fps(1)}
		drawn := open(t, small)
		shrunk := open(t, Spec{Name: record(t, open(t, large), 10), Size: small.Size})
		small.FrameRate = picture.FrameRate{}
		everyFrame := open(t, small)
		for n := 9; n >= 0; n-- {
			p := read(t, drawn, n)
			if db := picture.PSNR(picture.MSE(p, read(t, shrunk, n))); db < 27 {
				t.Errorf("%s at %d s: drawn small and shrunk agree to only %.1f dB", name, n, db)
			}
			if !bytes.Equal(p.Y.Pixels, read(t, everyFrame, 300+30*n).Y.Pixels) {
				t.Errorf("%s at %d s differs between rates or loops", name, n)
			}
		}
	}
}

func TestBuiltinsAtExtremeSizes(t *testing.T) {
	for _, name := range builtins {
		for _, size := range []picture.Size{sized(1, 1), sized(3, 50), sized(51, 2)} {
			if p := read(t, open(t, Spec{Name: name, Size: size}), 150); p.Y.Pixels[0] < 24 {
				t.Errorf("%s at %v is black", name, size)
			}
		}
	}
}

// Scores are checked here because this package can write what ffmpeg reads.
func TestScoresMatchFFmpegFilters(t *testing.T) {
	t.Parallel()
	const frames = 4
	for _, size := range []picture.Size{sized(176, 144), sized(101, 75), sized(90, 62)} {
		original := open(t, Spec{Name: "builtin:talk", Size: size})
		path := record(t, original, frames)
		coded := open(t, Spec{Name: convert(t, path, "coded.mkv", "-c:v mpeg4 -qscale:v 20")})
		// Some versions of ffmpeg's vector code get SSIM wrong at some widths.
		report := runFFmpeg(t, "-cpuflags", "0", "-i", record(t, coded, frames), "-i", path,
			"-lavfi", "[0][1]psnr[p];[p][1]ssim,metadata=mode=print:file=-", "-f", "null", "-")
		var comparer picture.Comparer
		for key, score := range map[string]func(a, b *picture.Picture) float64{
			"psnr.mse.y":  picture.MSE,
			"psnr.psnr.y": func(a, b *picture.Picture) float64 { return picture.PSNR(picture.MSE(a, b)) },
			"ssim.Y":      comparer.SSIM,
		} {
			values := regexp.MustCompile(fmt.Sprintf(`lavfi\.%s=(\S+)`, key)).FindAllSubmatch(report, -1)
			if len(values) != frames {
				t.Fatalf("ffmpeg reports %s for %d frames", key, len(values))
			}
			for n, value := range values {
				want, err := strconv.ParseFloat(string(value[1]), 64)
				if got := score(read(t, coded, n), read(t, original, n)); err != nil || !(math.Abs(got/want-1) < 2e-6) {
					t.Errorf("%v, frame %d: %s is %v, ffmpeg says %s", size, n, key, got, value[1])
				}
			}
		}
	}
}
