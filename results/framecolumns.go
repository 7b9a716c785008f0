package results

import "io"

// FrameColumns are columns of FLOW.frames.csv that only some flows have.
type FrameColumns struct {
	names []string
	cells func(*Frame) []string
}

// RegionColumns are those of a flow with a region of interest.
func RegionColumns() FrameColumns {
	names := []string{"roi_share", "psnr_roi_db", "psnr_background_db", "psnr_perceptual_db", "blockiness_roi", "blockiness_background"}
	return FrameColumns{names, func(f *Frame) []string {
		r := f.Region
		if r == nil {
			return make([]string, len(names))
		}
		return []string{
			number(r.Share), number(r.InsidePSNR), number(r.OutsidePSNR), number(r.PerceptualPSNR), number(r.InsideBlockiness), number(r.OutsideBlockiness),
		}
	}}
}

// SkippingColumns are those of a flow whose rate control skips frames or backgrounds.
func SkippingColumns() FrameColumns {
	return FrameColumns{[]string{"skipped"}, func(f *Frame) []string { return []string{bit(f.Skipped)} }}
}

// A frameSheet has the usual columns, and then a flow's further ones.
type frameSheet struct {
	sheet
	further []FrameColumns
}

func newFrameSheet(w io.Writer, further []FrameColumns, names ...string) frameSheet {
	for _, columns := range further {
		names = append(names, columns.names...)
	}
	return frameSheet{newSheet(w, names...), further}
}

func (s frameSheet) frameRow(f *Frame, cells ...string) error {
	for _, columns := range s.further {
		cells = append(cells, columns.cells(f)...)
	}
	return s.row(cells...)
}
