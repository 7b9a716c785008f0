package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A screen decodes and scores what the receiver had of each frame. Each method sees the frames in sending order.
type screen interface {
	// show is given the GOBs that came in time, and nil for the others.
	show(f *auditedFrame, gobs [][]byte)
	// review follows once all of the frame's packets have ended.
	review(f *auditedFrame, outcomes []outcome)
	// finish follows the last frame's review.
	finish() error
	metrics() []results.Metric
}

func newScreen(s *session) (screen, error) {
	if s.Stream != nil {
		return newViewing(s)
	}
	return newScorer(s)
}

// score puts a picture's scores in its record.
func score(f *results.Frame, comparer *picture.Comparer, source, shown *picture.Picture) {
	f.MSE, f.SSIM = picture.MSE(source, shown), 1
	if f.PSNR = picture.PSNR(f.MSE); f.MSE > 0 {
		f.SSIM = comparer.SSIM(source, shown)
	}
}

// quality adds up the scores of frames.
type quality struct {
	frames, psnr, mse, ssim float64
}

func (q *quality) add(f *results.Frame) {
	*q = quality{q.frames + 1, q.psnr + f.PSNR, q.mse + f.MSE, q.ssim + f.SSIM}
}

func (q *quality) metrics() []results.Metric {
	return []results.Metric{{Name: "psnr_db", Value: q.psnr / q.frames}, {Name: "mse", Value: q.mse / q.frames}, {Name: "ssim", Value: q.ssim / q.frames}}
}

// A scorer is the screen of live video. It compares what was shown with what was captured,
// and with what would have been shown had no packet been late, and had none been missing at all.
type scorer struct {
	*session
	source   *picture.Picture
	comparer picture.Comparer
	// patient decodes every packet that was merely late.
	decoder, patient *video.Decoder
	restored         [][]byte

	// These add up the measured frames.
	quality                             quality
	patientPSNR, codedPSNR, expectedMSE float64
	intraBlocks, blocks                 int
}

func newScorer(s *session) (*scorer, error) {
	decoder, err := video.NewDecoder(s.Clip.Size(), s.Coding)
	if err != nil {
		return nil, err
	}
	patient, err := video.NewDecoder(s.Clip.Size(), s.Coding)
	return &scorer{session: s, source: picture.New(s.Clip.Size()), decoder: decoder, patient: patient}, err
}

func (s *scorer) show(frame *auditedFrame, gobs [][]byte) {
	f, shown := &frame.record, s.decoder.Decode(gobs)
	f.ConcealedGOBs = s.decoder.Concealed()
	for i, gob := range gobs {
		if s.UDPLite && gob != nil { // so that damage is not taken for lateness
			frame.gobs[i] = append(frame.gobs[i][:0], gob...)
		}
		frame.had = append(frame.had, gob != nil)
	}
	if !s.ok(s.Clip.Read(f.Number, s.source)) {
		return
	}
	if score(f, &s.comparer, s.source, shown); s.measured(f.Number) {
		s.quality.add(f)
		s.expectedMSE += f.ExpectedMSE
		s.intraBlocks, s.blocks = s.intraBlocks+f.IntraBlocks, s.blocks+f.IntraBlocks+f.InterBlocks+f.SkippedBlocks
	}
	if s.Record.Frame != nil {
		s.ok(s.Record.Frame(*f))
	}
	if s.Record.Shown != nil {
		s.ok(s.Record.Shown(shown, s.source))
	}
}

// review decodes a frame again, with its late packets restored.
func (s *scorer) review(f *auditedFrame, outcomes []outcome) {
	s.restored = append(s.restored[:0], f.gobs...)
	for i, o := range outcomes {
		bundle := f.Bundles[f.Needs[i].Bundle]
		for gob := bundle.First; gob < bundle.End; gob++ {
			spoilt := o.at <= o.due && len(f.Needs) == len(f.Bundles) && gob < len(f.had) && !f.had[gob]
			if spoilt || o.at == sim.Never && o.own.firstLeft != sim.Never && o.own.fate != links.Late {
				s.restored[gob] = nil
			}
		}
	}
	decoded := s.patient.Decode(s.restored)
	if number := f.record.Number; s.measured(number) && s.ok(s.Clip.Read(number, s.source)) {
		s.patientPSNR += picture.PSNR(picture.MSE(s.source, decoded))
		s.codedPSNR += picture.PSNR(f.codedMSE)
	}
}

func (*scorer) finish() error { return nil }

func (s *scorer) metrics() []results.Metric {
	frames := s.quality.frames
	return append(s.quality.metrics(), []results.Metric{
		{Name: "mse_expected", Value: s.expectedMSE / frames},
		{Name: "psnr_coded_db", Value: s.codedPSNR / frames},
		{Name: "psnr_lost_to_drops_db", Value: (s.codedPSNR - s.patientPSNR) / frames},
		{Name: "psnr_lost_to_lateness_db", Value: (s.patientPSNR - s.quality.psnr) / frames},
		{Name: "intra_share", Value: float64(s.intraBlocks) / float64(s.blocks)},
	}...)
}
