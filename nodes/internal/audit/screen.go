package audit

import (
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
)

// A screen decodes and scores what the receiver had of each frame. Each method sees the frames in sending order.
type screen interface {
	// coded is given each frame as it is sent.
	coded(*video.Plan)
	// show is given the GOBs that came in time, and nil for the others.
	show(f *frame, gobs [][]byte)
	// review follows once all of the frame's packets have ended.
	review(f *frame, outcomes []outcome)
	// finish follows the last frame's review.
	finish() error
	metrics() []results.Metric
}

// screens makes one for each receiver of a sender. They share what decoding they can.
type screens func(*Call) (screen, error)

func newScreens(lead *Call) screens {
	if lead.Stream != nil {
		films := shareFilms(lead)
		return func(s *Call) (screen, error) { return newViewing(s, films) }
	}
	shown, reviewed := shareShown(lead), shareReviewed(lead)
	return func(s *Call) (screen, error) { return newScorer(s, shown, reviewed), nil }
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
