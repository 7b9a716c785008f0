package call

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

// A scorer stands outside the simulation. It sees both ends, and compares what
// was shown with what was captured.
type scorer struct {
	*session
	source   *picture.Picture
	comparer picture.Comparer
	// unshown holds the sender's half of the records of frames not yet shown.
	unshown sim.FIFO[results.Frame]

	// sum adds up the records of the measured frames.
	sum               results.Frame
	count, overBudget int
}

func newScorer(s *session) *scorer {
	return &scorer{session: s, source: picture.New(s.Clip.Size())}
}

func (s *scorer) expect(sent results.Frame) { s.unshown.Push(sent) }

// shown scores the next frame, of which the given number of packets arrived in time.
func (s *scorer) shown(shown *picture.Picture, packets int) {
	f := s.unshown.Pop()
	if !s.ok(s.Clip.Read(f.Number, s.source)) {
		return
	}
	f.MissingPackets = max(0, f.Packets-packets) // a frame delivered beforehand has none to miss
	f.MSE, f.SSIM = picture.MSE(s.source, shown), s.comparer.SSIM(s.source, shown)
	f.PSNR = picture.PSNR(f.MSE)
	if s.measured(f.Number) {
		s.add(&f)
	}
	if s.Record.Frame != nil {
		s.ok(s.Record.Frame(f))
	}
	if s.Record.Shown != nil {
		s.ok(s.Record.Shown(shown))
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
	s.sum.RetransmitSize += f.RetransmitSize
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
		{Name: "residual_loss", Value: float64(sum.MissingPackets) / float64(sum.Packets)},
		{Name: "source_kbps", Value: s.flow.Kbps(sum.SourceSize)},
		{Name: "retransmit_kbps", Value: s.flow.Kbps(sum.RetransmitSize)},
		{Name: "intra_share", Value: float64(sum.IntraBlocks) / float64(sum.IntraBlocks+sum.InterBlocks+sum.SkippedBlocks)},
		{Name: "frames_over_budget", Value: float64(s.overBudget)},
	}
}
