package record_test

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

// flat returns a picture of one grey, in video range.
func flat(width, height int, luma uint8) *image.YCbCr {
	p := image.NewYCbCr(image.Rect(0, 0, width, height), image.YCbCrSubsampleRatio420)
	p.Y, p.Cb, p.Cr = bytes.Repeat([]byte{luma}, len(p.Y)), bytes.Repeat([]byte{128}, len(p.Cb)), bytes.Repeat([]byte{128}, len(p.Cr))
	return p
}

// film plays a stream whose source frame n has grey 16+7n, and is shown with grey 235-7n, both modulo 30 frames.
func film(t rapid.TB, setup record.Setup) *record.Recorder {
	s := setup.Streams[0]
	var sources, shown [30]*image.YCbCr
	for n := range sources {
		sources[n], shown[n] = flat(s.Width, s.Height, uint8(16+7*n)), flat(s.Width, s.Height, uint8(235-7*n))
	}
	r := record.New(setup)
	v := r.Video(0, func(n int) (*image.YCbCr, error) { return sources[n%30], nil })
	for n := range s.Frames {
		v.Frame(results.Frame{Number: n, PSNR: float64(n), ConcealedGOBs: uint32(n), SourceSize: 3, ClassSizes: []sim.Size{5}, Quantizer: math.NaN()})
		if err := v.Shown(shown[n%30]); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func stream(width, height, frames int) []record.Stream {
	return []record.Stream{{Flow: "call", Classes: []string{"gold"}, FrameRate: 30, Frames: frames, Width: width, Height: height}}
}

func TestPicturesAndScoresBelongToTheirFrames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]image.Point{{16, 16}, {33, 21}, {50, 34}, {803, 18}}).Draw(t, "size")
		frames, warmup := rapid.IntRange(0, 45).Draw(t, "frames"), rapid.IntRange(0, 3).Draw(t, "warmup")
		setup := record.Setup{Duration: 2 * sim.Second, Warmup: sim.Time(warmup) * sim.Second / 10, Streams: stream(size.X, size.Y, frames), Cases: 1}
		f := decoded(t, film(t, setup)).Videos[0].Film
		if want := max(0, frames-3*warmup); f.First != 3*warmup || f.Pictures != want || len(f.PSNR) != want {
			t.Fatalf("%d pictures and %d scores from frame %d", f.Pictures, len(f.PSNR), f.First)
		}
		checkFilm(t, &f)
	})
}

func checkFilm(t rapid.TB, f *record.Film) {
	for i := range f.PSNR {
		if n := f.First + i; f.PSNR[i] != float32(n) || f.Concealed[i] != uint32(n) {
			t.Fatalf("frame %d has the scores of frame %v", n, f.PSNR[i])
		}
	}
	for strip := range f.Strips {
		source, shown := greys(t, f.Source[strip], f.Pitch), greys(t, f.Shown[strip], f.Pitch)
		for i := range source {
			// Black is 16 and white 235 in video, but 0 and 255 on a screen.
			want := 7 * float64((f.First+(strip*f.PerStrip+i)*f.Stride)%30) * 255 / 219
			if !(math.Abs(source[i]-want) <= 2) || !(math.Abs(shown[i]-(255-want)) <= 2) {
				t.Fatalf("picture %d of strip %d has greys %v and %v, not %v and %v", i, strip, source[i], shown[i], want, 255-want)
			}
		}
	}
}

// greys reads the top right corner of each picture.
func greys(t rapid.TB, strip []byte, pitch int) (levels []float64) {
	picture, err := jpeg.Decode(bytes.NewReader(strip))
	if err != nil {
		t.Fatal(err)
	}
	for y := 0; y < picture.Bounds().Dy(); y += pitch {
		red, _, _, _ := picture.At(picture.Bounds().Dx()-1, y).RGBA()
		levels = append(levels, float64(red>>8))
	}
	return levels
}

func TestAnHourIsThinnedButStillAddsUp(t *testing.T) {
	const frames = 3600 * 30
	r := film(t, record.Setup{Duration: 3600 * sim.Second, Streams: stream(176, 144, frames), Cases: 12})
	video := decoded(t, r).Videos[0]
	var sum record.Span
	var gold sim.Size
	for _, span := range video.Spans {
		if span.WorstPSNR != float64(sum.Frames) {
			t.Fatalf("the span from frame %d has worst PSNR %v", sum.Frames, span.WorstPSNR)
		}
		sum.Frames, sum.Source, sum.PSNR, gold = sum.Frames+span.Frames, sum.Source+span.Source, sum.PSNR+span.PSNR, gold+span.Classes[0]
	}
	if sum.Frames != frames || sum.Source != 3*frames || gold != 5*frames || sum.PSNR != frames*(frames-1)/2 {
		t.Errorf("the spans add up to %+v, and %v in the class", sum, gold)
	}
	f := &video.Film
	if len(video.Spans) > 100 || f.Pictures < 30 || f.Pictures > 60 || f.Stride != 3 || len(f.PSNR) != 3*f.Pictures {
		t.Errorf("%d spans, and %d pictures of one frame in %d with %d scores", len(video.Spans), f.Pictures, f.Stride, len(f.PSNR))
	}
	checkFilm(t, f)
}

func TestSharingSourcesChangesNoByte(t *testing.T) {
	shared := new(record.Sources)
	for _, frames := range []int{25, 25, 23, 45} {
		setup := record.Setup{Duration: 2 * sim.Second, Streams: stream(32, 16, frames), Cases: 1}
		alone := decoded(t, film(t, setup))
		setup.Sources = shared
		if !reflect.DeepEqual(alone, decoded(t, film(t, setup))) {
			t.Errorf("a film of %d frames differs", frames)
		}
	}
}

func TestHugeCampaignsKeepNoPictures(t *testing.T) {
	video := decoded(t, film(t, record.Setup{Duration: sim.Second, Streams: stream(16, 16, 30), Cases: 201})).Videos[0]
	if video.Film.Pictures != 0 || len(video.Spans) != 30 {
		t.Errorf("%d pictures and %d spans", video.Film.Pictures, len(video.Spans))
	}
}
