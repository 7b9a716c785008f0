package audit

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

// A regionScorer scores a flow's region of interest, if it has one, apart from the background.
type regionScorer struct {
	tally region.Tally
}

// score puts the scores of a frame, numbered in display order, in its record.
func (r *regionScorer) score(s *Call, number int, f *results.Frame, source, shown *picture.Picture) error {
	if s.Region == nil {
		return nil
	}
	found, err := s.Region.Find(number, source)
	if err != nil {
		return err
	}
	score := s.Region.Score(found, source, shown)
	f.Region = &results.FrameRegion{
		Columns: found.Columns, Inside: found.Inside, Share: score.Share,
		InsidePSNR: picture.PSNR(score.Inside.MSE), OutsidePSNR: picture.PSNR(score.Outside.MSE), PerceptualPSNR: picture.PSNR(score.PerceptualMSE),
		InsideBlockiness: score.Inside.Blockiness, OutsideBlockiness: score.Outside.Blockiness,
	}
	if s.Measured(number) {
		r.tally.Add(s.Region, score)
	}
	return nil
}

func (r *regionScorer) metrics(s *Call) []results.Metric {
	if s.Region == nil {
		return nil
	}
	sum := r.tally.Summary(s.Region)
	return []results.Metric{
		{Name: "psnr_roi_db", Value: sum.InsidePSNR},
		{Name: "psnr_background_db", Value: sum.OutsidePSNR},
		{Name: "psnr_perceptual_db", Value: sum.PerceptualPSNR},
		{Name: "blockiness_roi", Value: sum.InsideBlockiness},
		{Name: "blockiness_background", Value: sum.OutsideBlockiness},
		{Name: "composite_distortion", Value: sum.Composite},
		{Name: "roi_share", Value: sum.Share},
	}
}
