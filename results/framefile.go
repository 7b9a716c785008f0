package results

import (
	"io"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/sim"
)

// FrameColumns names a group of the columns of FLOW.frames.csv.
type FrameColumns uint8

// A file starts with one of the first two groups.
const (
	LiveColumns FrameColumns = iota
	StreamColumns
	// RegionColumns are those of a flow with a region of interest.
	RegionColumns
	// SkippingColumns are those of a flow whose rate control skips frames or backgrounds.
	SkippingColumns
)

var columnNames = [...][]string{
	LiveColumns: {
		"frame", "captured_ms", "intra_blocks", "inter_blocks", "skipped_blocks", "quantizer", "source_bytes", "retransmit_bytes", "cost",
		"over_budget", "mse_expected", "packets", "missing_packets", "mse", "psnr_db", "ssim", "parity_bytes", "rate_kbps", "concealed_gobs",
	},
	StreamColumns: {
		"frame", "order", "type", "encoding", "released_ms", "source_bytes", "parity_bytes", "retransmit_bytes", "cost", "rate_kbps",
		"packets", "missing_packets", "dropped", "decodable", "stalled_ms", "held", "mse", "psnr_db", "ssim",
	},
	RegionColumns:   {"roi_share", "psnr_roi_db", "psnr_background_db", "psnr_perceptual_db", "blockiness_roi", "blockiness_background"},
	SkippingColumns: {"skipped"},
}

type frameCell func(*Frame) string

var frameCells = map[string]frameCell{
	"frame":            func(f *Frame) string { return integer(f.Number) },
	"order":            func(f *Frame) string { return integer(f.Order) },
	"type":             func(f *Frame) string { return f.Type },
	"encoding":         func(f *Frame) string { return integer(f.Encoding) },
	"captured_ms":      func(f *Frame) string { return milliseconds(f.Captured) },
	"released_ms":      func(f *Frame) string { return milliseconds(f.Captured) },
	"intra_blocks":     func(f *Frame) string { return integer(f.IntraBlocks) },
	"inter_blocks":     func(f *Frame) string { return integer(f.InterBlocks) },
	"skipped_blocks":   func(f *Frame) string { return integer(f.SkippedBlocks) },
	"quantizer":        func(f *Frame) string { return number(f.Quantizer) },
	"source_bytes":     func(f *Frame) string { return integer(f.SourceSize) },
	"parity_bytes":     func(f *Frame) string { return integer(f.ParitySize) },
	"retransmit_bytes": func(f *Frame) string { return integer(f.RetransmitSize) },
	"cost":             func(f *Frame) string { return number(float64(f.Cost)) },
	"rate_kbps":        func(f *Frame) string { return pacing(f.Rate) },
	"over_budget":      func(f *Frame) string { return bit(f.OverBudget) },
	"mse_expected":     func(f *Frame) string { return number(f.ExpectedMSE) },
	"skipped":          func(f *Frame) string { return bit(f.Skipped) },
	"dropped":          func(f *Frame) string { return bit(f.Dropped) },
	"packets":          func(f *Frame) string { return integer(f.Packets) },
	"missing_packets":  func(f *Frame) string { return integer(f.MissingPackets) },
	"concealed_gobs":   func(f *Frame) string { return listBits(f.ConcealedGOBs) },
	"decodable":        func(f *Frame) string { return bit(f.Decodable) },
	"stalled_ms":       func(f *Frame) string { return milliseconds(f.Stalled) },
	"mse":              func(f *Frame) string { return number(f.MSE) },
	"psnr_db":          func(f *Frame) string { return number(f.PSNR) },
	"ssim":             func(f *Frame) string { return number(f.SSIM) },
	"held":             heldCell,

	"roi_share":             regionCell(func(r *FrameRegion) float64 { return r.Share }),
	"psnr_roi_db":           regionCell(func(r *FrameRegion) float64 { return r.InsidePSNR }),
	"psnr_background_db":    regionCell(func(r *FrameRegion) float64 { return r.OutsidePSNR }),
	"psnr_perceptual_db":    regionCell(func(r *FrameRegion) float64 { return r.PerceptualPSNR }),
	"blockiness_roi":        regionCell(func(r *FrameRegion) float64 { return r.InsideBlockiness }),
	"blockiness_background": regionCell(func(r *FrameRegion) float64 { return r.OutsideBlockiness }),
}

// A FrameWriter writes FLOW.frames.csv. Call Flush at the end.
type FrameWriter struct {
	sheet
	columns []string
}

// NewFrameWriter starts a file with the given groups of columns.
func NewFrameWriter(w io.Writer, groups ...FrameColumns) *FrameWriter {
	var columns []string
	for _, group := range groups {
		columns = append(columns, columnNames[group]...)
	}
	return &FrameWriter{newSheet(w, columns...), columns}
}

// Write adds a frame.
func (w *FrameWriter) Write(f Frame) error {
	cells := make([]string, len(w.columns))
	for i, name := range w.columns {
		cells[i] = frameCells[name](&f)
	}
	return w.row(cells...)
}

// heldCell is empty for a stream that has no pictures.
func heldCell(f *Frame) string {
	if math.IsNaN(f.MSE) {
		return ""
	}
	return bit(f.Held)
}

func regionCell(score func(*FrameRegion) float64) frameCell {
	return func(f *Frame) string {
		if f.Region == nil {
			return ""
		}
		return number(score(f.Region))
	}
}

// pacing is empty for a flow with no rate of its own.
func pacing(rate sim.Rate) string {
	if rate == 0 {
		return ""
	}
	return number(rate.Kbps())
}

// listBits gives the places of the bits that are set, with spaces between them.
func listBits(set uint32) string {
	var places []string
	for ; set != 0; set &= set - 1 {
		places = append(places, strconv.Itoa(bits.TrailingZeros32(set)))
	}
	return strings.Join(places, " ")
}
