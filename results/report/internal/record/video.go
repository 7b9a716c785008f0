package record

import (
	"cmp"
	"image"
	"math"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const (
	// allPixels is shared by all the films of a report. It is about 6 MB of JPEG.
	allPixels = 750 * 176 * 144
	// Below leastFrameRate a film no longer shows motion, so it is cut short instead.
	leastFrameRate = 10
	widestPicture  = 400
	perStrip       = 10
)

// A VideoRecorder records one video flow.
type VideoRecorder struct {
	video   Video
	perSpan int

	source func(frame int) (*image.YCbCr, error)
	// excerpt counts the frames that the film covers.
	excerpt               int
	nextShown             int
	shownReel, sourceReel reel
}

// planFilm chooses the excerpt, which starts when the warm-up ends.
func (v *VideoRecorder) planFilm(warmup sim.Time, pixels int) {
	s, film := &v.video.Stream, &v.video.Film
	const rounding = 1e-6
	film.First = max(0, int(math.Ceil((warmup-s.Start).Seconds()*s.FrameRate-rounding)))
	film.Shrink = min(ceilDiv(max(s.Width, s.Height), widestPicture), s.Width, s.Height)
	size := image.Pt(s.Width/film.Shrink, s.Height/film.Shrink)
	pictures, frames := max(1, pixels/(size.X*size.Y)), max(0, s.Frames-film.First)
	film.Stride = max(1, min(ceilDiv(frames, pictures), int(math.Round(s.FrameRate/leastFrameRate))))
	v.excerpt = min(frames, pictures*film.Stride)
	v.shownReel = reel{size: size, shrink: film.Shrink}
	v.sourceReel = v.shownReel
	film.PerStrip, film.Pitch = perStrip, v.shownReel.pitch()
}

func (v *VideoRecorder) inExcerpt(frame int) bool {
	return frame >= v.video.Film.First && frame < v.video.Film.First+v.excerpt
}

// Frame takes the record of each frame, in order.
func (v *VideoRecorder) Frame(f results.Frame) {
	spans := &v.video.Spans
	if len(*spans) == 0 || (*spans)[len(*spans)-1].Frames == v.perSpan {
		*spans = append(*spans, Span{Classes: make([]sim.Size, len(v.video.Classes)), WorstPSNR: f.PSNR})
	}
	(*spans)[len(*spans)-1].add(&f)
	if film := &v.video.Film; v.inExcerpt(f.Number) {
		if f.Type != "" && (f.MissingPackets > 0 || f.Dropped) { // of a stored stream, whose rows are unknown
			f.ConcealedGOBs = 1
		}
		film.PSNR, film.Concealed = append(film.PSNR, float32(f.PSNR)), append(film.Concealed, f.ConcealedGOBs)
		film.GOBHeight = cmp.Or(f.GOBHeight, v.video.Height)
		if f.Region != nil && (f.Number-film.First)%film.Stride == 0 {
			film.Regions, film.RegionColumns = append(film.Regions, packBits(f.Region.Inside)), f.Region.Columns
		}
	}
}

func packBits(bits []bool) []byte {
	packed := make([]byte, ceilDiv(len(bits), 8))
	for i, set := range bits {
		if set {
			packed[i/8] |= 1 << (i % 8)
		}
	}
	return packed
}

func (s *Span) add(f *results.Frame) {
	s.Frames++
	s.Intra += f.IntraBlocks
	s.Inter += f.InterBlocks
	s.Skipped += f.SkippedBlocks
	s.Source += f.SourceSize
	s.Parity += f.ParitySize
	s.Repeats += f.RetransmitSize
	for i, size := range f.ClassSizes {
		s.Classes[i] += size
	}
	s.PSNR += f.PSNR
	s.WorstPSNR = min(s.WorstPSNR, f.PSNR)
	if f.Rate > 0 {
		s.Paced++
		s.Rate += f.Rate
	}
	if !math.IsNaN(f.Quantizer) {
		s.Quantized++
		s.Quantizer += f.Quantizer
	}
}

// Shown takes the picture of each frame, in order: 4:2:0, in video range.
func (v *VideoRecorder) Shown(shown *image.YCbCr) error {
	frame, film := v.nextShown, &v.video.Film
	v.nextShown++
	if !v.inExcerpt(frame) || (frame-film.First)%film.Stride != 0 {
		return nil
	}
	source, err := v.source(frame)
	if err != nil {
		return err
	}
	film.Pictures++
	if err := v.sourceReel.add(source); err != nil {
		return err
	}
	return v.shownReel.add(shown)
}

func (v *VideoRecorder) finish() (Video, error) {
	for _, r := range []*reel{&v.shownReel, &v.sourceReel} {
		if err := r.flush(); err != nil {
			return Video{}, err
		}
	}
	film := &v.video.Film
	film.Shown, film.Source, film.Strips = v.shownReel.strips, v.sourceReel.strips, len(v.shownReel.strips)
	return v.video, nil
}
