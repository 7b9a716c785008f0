package call

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A scorer compares what was shown with what was captured, and with what would
// have been shown had no packet been late, and had none been missing at all.
type scorer struct {
	*session
	source   *picture.Picture
	comparer picture.Comparer
	// patient decodes every packet that was merely late.
	patient  *video.Decoder
	restored [][]byte

	// sum adds up the records of the measured frames.
	sum                    results.Frame
	patientPSNR, codedPSNR float64
	count, overBudget      int
}

func newScorer(s *session) (*scorer, error) {
	patient, err := video.NewDecoder(s.Clip.Size())
	return &scorer{session: s, source: picture.New(s.Clip.Size()), patient: patient, restored: make([][]byte, s.gobs)}, err
}

// shown completes a frame's record.
func (s *scorer) shown(f *results.Frame, shown *picture.Picture) {
	if !s.ok(s.Clip.Read(f.Number, s.source)) {
		return
	}
	f.MSE, f.SSIM = picture.MSE(s.source, shown), s.comparer.SSIM(s.source, shown)
	f.PSNR = picture.PSNR(f.MSE)
	if s.measured(f.Number) {
		s.add(f)
	}
	if s.Record.Frame != nil {
		s.ok(s.Record.Frame(*f))
	}
	if s.Record.Shown != nil {
		s.ok(s.Record.Shown(shown))
	}
}

// unhurried decodes the next frame again, with its late packets restored.
func (s *scorer) unhurried(f *results.Frame, gobs [][]byte, codedMSE float64) {
	decoded := s.patient.Decode(gobs)
	if s.measured(f.Number) && s.ok(s.Clip.Read(f.Number, s.source)) {
		s.patientPSNR += picture.PSNR(picture.MSE(s.source, decoded))
		s.codedPSNR += picture.PSNR(codedMSE)
	}
}

func (s *scorer) add(f *results.Frame) {
	s.count++
	if f.OverBudget {
		s.overBudget++
	}
	s.sum.IntraBlocks += f.IntraBlocks
	s.sum.InterBlocks += f.InterBlocks
	s.sum.SkippedBlocks += f.SkippedBlocks
	s.sum.SourceSize += f.SourceSize
	s.sum.ParitySize += f.ParitySize
	s.sum.Packets += f.Packets
	s.sum.MissingPackets += f.MissingPackets
	s.sum.ExpectedMSE += f.ExpectedMSE
	s.sum.MSE += f.MSE
	s.sum.PSNR += f.PSNR
	s.sum.SSIM += f.SSIM
}

func (s *scorer) metrics() []results.Metric {
	frames, sum := float64(s.count), &s.sum
	return []results.Metric{
		{Name: "psnr_db", Value: sum.PSNR / frames},
		{Name: "mse", Value: sum.MSE / frames},
		{Name: "mse_expected", Value: sum.ExpectedMSE / frames},
		{Name: "ssim", Value: sum.SSIM / frames},
		{Name: "psnr_coded_db", Value: s.codedPSNR / frames},
		{Name: "psnr_lost_to_drops_db", Value: (s.codedPSNR - s.patientPSNR) / frames},
		{Name: "psnr_lost_to_lateness_db", Value: (s.patientPSNR - sum.PSNR) / frames},
		{Name: "residual_loss", Value: float64(sum.MissingPackets) / float64(sum.Packets)},
		{Name: "intra_share", Value: float64(sum.IntraBlocks) / float64(sum.IntraBlocks+sum.InterBlocks+sum.SkippedBlocks)},
		{Name: "frames_over_budget", Value: float64(s.overBudget)},
		{Name: "source_kbps", Value: s.flow.Kbps(sum.SourceSize)},
		{Name: "parity_kbps", Value: s.flow.Kbps(sum.ParitySize)},
	}
}
