package audit

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A scorer is the screen of live video. It compares what was shown with what was captured,
// and with what would have been shown had no packet been late, and had none been missing at all.
type scorer struct {
	*Call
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

func newScorer(s *Call, shown *sharing[*projector, showing], reviewed *sharing[*projector, float64]) *scorer {
	own := &scorer{Call: s, decoder: shown.newViewer(), patient: reviewed.newViewer()}
	if !s.Flow.Forward.Holds(uint8(s.Layers - 1)) {
		own.joinedLayers = reviewed.newViewer()
	}
	return own
}

// coded keeps the bitstream.
func (s *scorer) coded(plan *video.Plan) {
	if s.Record.Bitstream == nil {
		return
	}
	standard := plan.Stream
	if standard == nil {
		standard = plan.Units
	}
	for _, unit := range standard {
		_, err := s.Record.Bitstream.Write(unit)
		s.Flow.OK(err)
	}
}

func (s *scorer) show(frame *frame, gobs [][]byte) {
	f := &frame.record
	shown, err := s.decoder.take(received{number: f.Number, units: gobs})
	if !s.Flow.OK(err) || !s.Flow.OK(s.region.score(s.Call, f.Number, f, shown.source, shown.picture)) {
		return
	}
	for i, gob := range gobs {
		if s.UDPLite && gob != nil { // so that damage is not taken for lateness
			frame.gobs[i] = append(frame.gobs[i][:0], gob...)
		}
		frame.had = append(frame.had, gob != nil)
	}
	if copyScores(f, &shown.scores); s.Measured(f.Number) {
		s.quality.add(f)
		s.skipped += one(f.Skipped)
		s.expectedMSE, s.layers.basePSNR = s.expectedMSE+f.ExpectedMSE, s.layers.basePSNR+shown.basePSNR
		s.intraBlocks, s.blocks = s.intraBlocks+f.IntraBlocks, s.blocks+f.IntraBlocks+f.InterBlocks+f.SkippedBlocks
	}
	if len(frame.gobs) == 0 { // Nothing was sent, so nothing is missing.
		f.ConcealedGOBs = 0
	}
	s.record(f, shown.picture, shown.source)
}

// review decodes a frame again, with its late packets restored.
func (s *scorer) review(f *frame, outcomes []outcome) {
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
	if codedMSE := s.codedMSE(f); s.Flow.OK(err) && s.Measured(f.record.Number) {
		s.layers.review(f, outcomes)
		s.patientPSNR += picture.PSNR(patientMSE)
		s.codedPSNR += picture.PSNR(codedMSE)
	}
}

// codedMSE returns what the viewer would have seen, had every packet of its layers arrived.
func (s *scorer) codedMSE(f *frame) float64 {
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
	s.Flow.OK(err)
	return mse
}

func (*scorer) finish() error { return nil }

func (s *scorer) metrics() []results.Metric {
	frames := s.quality.frames
	metrics := slices.Concat(s.quality.metrics(), s.layers.metrics(s.Call, frames), []results.Metric{
		{Name: "mse_expected", Value: s.expectedMSE / frames},
		{Name: "psnr_coded_db", Value: s.codedPSNR / frames},
		{Name: "psnr_lost_to_drops_db", Value: (s.codedPSNR - s.patientPSNR) / frames},
		{Name: "psnr_lost_to_lateness_db", Value: (s.patientPSNR - s.quality.psnr) / frames},
		{Name: "intra_share", Value: float64(s.intraBlocks) / float64(s.blocks)},
	})
	if s.Skips {
		metrics = append(metrics, results.Metric{Name: "skipped_share", Value: float64(s.skipped) / frames})
	}
	return append(metrics, s.region.metrics(s.Call)...)
}
