package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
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

// screens makes one for each receiver of a sender. They share what decoding they can.
type screens func(*session) (screen, error)

func newScreens(lead *session) screens {
	if lead.Stream != nil {
		films := shareFilms(lead)
		return func(s *session) (screen, error) { return newViewing(s, films) }
	}
	shown, reviewed := shareShown(lead), shareReviewed(lead)
	return func(s *session) (screen, error) { return newScorer(s, shown, reviewed), nil }
}

// score puts a picture's scores in its record.
func score(f *results.Frame, comparer *picture.Comparer, source, shown *picture.Picture) {
	f.MSE, f.SSIM = picture.MSE(source, shown), 1
	if f.PSNR = picture.PSNR(f.MSE); f.MSE > 0 {
		f.SSIM = comparer.SSIM(source, shown)
	}
}

func copyScores(to, from *results.Frame) {
	to.MSE, to.PSNR, to.SSIM, to.ConcealedGOBs = from.MSE, from.PSNR, from.SSIM, from.ConcealedGOBs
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
	decoder *viewer[*projector, showing]
	// patient decodes every packet that was merely late. joinedLayers decodes all
	// those of the layers that the receiver has joined, and is nil unless it may lack some.
	patient, joinedLayers *viewer[*projector, float64]
	restored              [][]byte

	// These add up the measured frames.
	quality                             quality
	patientPSNR, codedPSNR, expectedMSE float64
	intraBlocks, blocks, skipped        int
	region                              regionScorer
	layers                              layerScores
}

func newScorer(s *session, shown *sharing[*projector, showing], reviewed *sharing[*projector, float64]) *scorer {
	own := &scorer{session: s, decoder: shown.newViewer(), patient: reviewed.newViewer()}
	if !s.flow.Forward.Holds(uint8(s.Layers() - 1)) {
		own.joinedLayers = reviewed.newViewer()
	}
	return own
}

func (s *scorer) show(frame *auditedFrame, gobs [][]byte) {
	f := &frame.record
	shown, err := s.decoder.take(received{number: f.Number, units: gobs})
	if !s.ok(err) || !s.ok(s.region.score(s.session, f.Number, f, shown.source, shown.picture)) {
		return
	}
	for i, gob := range gobs {
		if s.UDPLite && gob != nil { // so that damage is not taken for lateness
			frame.gobs[i] = append(frame.gobs[i][:0], gob...)
		}
		frame.had = append(frame.had, gob != nil)
	}
	if copyScores(f, &shown.scores); s.measured(f.Number) {
		s.quality.add(f)
		s.skipped += one(f.Skipped)
		s.expectedMSE, s.layers.basePSNR = s.expectedMSE+f.ExpectedMSE, s.layers.basePSNR+shown.basePSNR
		s.intraBlocks, s.blocks = s.intraBlocks+f.IntraBlocks, s.blocks+f.IntraBlocks+f.InterBlocks+f.SkippedBlocks
	}
	if len(frame.gobs) == 0 { // Nothing was sent, so nothing is missing.
		f.ConcealedGOBs = 0
	}
	if s.Record.Frame != nil {
		s.ok(s.Record.Frame(*f))
	}
	if s.Record.Shown != nil {
		s.ok(s.Record.Shown(shown.picture, shown.source))
	}
}

// review decodes a frame again, with its late packets restored.
func (s *scorer) review(f *auditedFrame, outcomes []outcome) {
	s.restored = append(s.restored[:0], f.gobs...)
	for i, o := range outcomes {
		bundle := f.Bundles[f.Needs[i].Bundle]
		for gob := bundle.First; gob < bundle.End; gob++ {
			spoilt := o.at <= o.due && len(f.Needs) == len(f.Bundles) && gob < len(f.had) && !f.had[gob]
			if spoilt || !f.wants(f.Needs[i]) || o.at == sim.Never && o.own.firstLeft != sim.Never && o.own.fate != links.Late {
				s.restored[gob] = nil
			}
		}
	}
	patientMSE, err := s.patient.take(received{number: f.record.Number, units: s.restored})
	if codedMSE := s.codedMSE(f); s.ok(err) && s.measured(f.record.Number) {
		s.layers.review(f, outcomes)
		s.patientPSNR += picture.PSNR(patientMSE)
		s.codedPSNR += picture.PSNR(codedMSE)
	}
}

// codedMSE returns what the viewer would have seen, had every packet of its layers arrived.
func (s *scorer) codedMSE(f *auditedFrame) float64 {
	if s.joinedLayers == nil {
		return f.codedMSE
	}
	s.restored = append(s.restored[:0], f.gobs...)
	for _, need := range f.Needs {
		if bundle := f.Bundles[need.Bundle]; !f.wants(need) {
			clear(s.restored[bundle.First:bundle.End])
		}
	}
	mse, err := s.joinedLayers.take(received{number: f.record.Number, units: s.restored})
	s.ok(err)
	return mse
}

func (*scorer) finish() error { return nil }

func (s *scorer) metrics() []results.Metric {
	frames := s.quality.frames
	metrics := slices.Concat(s.quality.metrics(), s.layers.metrics(s.session, frames), []results.Metric{
		{Name: "mse_expected", Value: s.expectedMSE / frames},
		{Name: "psnr_coded_db", Value: s.codedPSNR / frames},
		{Name: "psnr_lost_to_drops_db", Value: (s.codedPSNR - s.patientPSNR) / frames},
		{Name: "psnr_lost_to_lateness_db", Value: (s.patientPSNR - s.quality.psnr) / frames},
		{Name: "intra_share", Value: float64(s.intraBlocks) / float64(s.blocks)},
	})
	if s.Skips() {
		metrics = append(metrics, results.Metric{Name: "skipped_share", Value: float64(s.skipped) / frames})
	}
	return append(metrics, s.region.metrics(s.session)...)
}
