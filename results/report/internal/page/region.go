package page

import "slices"

var (
	perceptualPSNR = measure{metric: "psnr_perceptual_db", name: "Perceptual PSNR", unit: "dB", decimals: 2, floating: true}
	regionPSNR     = measure{metric: "psnr_roi_db", name: "PSNR in the region", unit: "dB", decimals: 2, floating: true}
	backgroundPSNR = measure{metric: "psnr_background_db", name: "PSNR of the background", unit: "dB", decimals: 2, floating: true}
	composite      = measure{metric: "composite_distortion", name: "Composite distortion"}
	skippedShare   = measure{metric: "skipped_share", name: "Frames or backgrounds skipped", unit: "%"}
)

// withRegion adds the measures of a region of interest. They lead if every flow of every case has one.
func (b *builder) withRegion(f focus) focus {
	if !b.ever(perceptualPSNR) {
		return f
	}
	f.others = slices.Concat([]measure{regionPSNR, backgroundPSNR, perceptualPSNR, composite}, f.others)
	f.columns = slices.Concat([]measure{perceptualPSNR, perceptualPSNR.difference(), regionPSNR, backgroundPSNR, composite, skippedShare}, f.columns)
	for _, c := range b.cases {
		for _, flow := range c.Flows {
			if _, has := flow.Metric(perceptualPSNR.metric); flow.IsVideo() && !has {
				return f
			}
		}
	}
	f.others[slices.Index(f.others, perceptualPSNR)], f.chief = f.chief, perceptualPSNR
	return f
}
