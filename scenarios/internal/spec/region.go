package spec

import (
	"image"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
	"github.com/vidsim/vidsim/video/source"
)

const maxWeight = 1000

var (
	detectors    = oneOf([]option[region.Skin]{{"skin", region.UsualSkin}}...)
	regionWeight = orAuto(orNone(number(1.0/maxWeight, maxWeight), 1))
)

// readRegion reads a flow's region of interest, once its video and its coding are known.
func readRegion(f *flow, c *call.Config) {
	read := func(t *table) *region.Region {
		r := &region.Region{Finder: readFinder(f, t, c), Importance: optional(t, "importance", importance, 0.9), Weight: 1}
		readComposite(t, r)
		if c.Stream == nil {
			r.Weight = optional(t, "weight", regionWeight, 0)
		} else if optional(t, "weight", regionWeight, 1) != 1 {
			t.child("weight").errorf("a stream is already encoded, so its region can only be scored; remove this")
		}
		return r
	}
	c.Region = optional(f.table, "roi", orNone(tableOf(read), nil), nil)
	if control := c.Coding.RateControl; c.Region != nil && (c.Region.Weight != 1 || control != nil && control.Skipping.OfBackgrounds()) {
		c.Coding.Region = c.Region
	}
}

func importance(f field) float64 {
	before := f.findings.errors
	share := probability(f)
	if (share == 0 || share == 1) && f.findings.errors == before {
		f.errorf("would leave part of the picture with no importance at all; write more than 0 and less than 1")
	}
	return share
}

func readComposite(t *table, r *region.Region) {
	const rounding = 1e-9
	failed := t.fails(func() {
		r.Fidelity = optional(t, "fidelity", probability, 0.99)
		r.Blockiness = optional(t, "blockiness", probability, 1-r.Fidelity)
	})
	if !failed && r.Fidelity+r.Blockiness > 1+rounding {
		t.child("blockiness").errorf("%g and the fidelity of %g add up to more than 1", r.Blockiness, r.Fidelity)
	}
}

// readFinder returns nil after a mistake.
func readFinder(f *flow, t *table, c *call.Config) region.Finder {
	var size picture.Size // zero if the video has mistakes of its own, or no pictures
	if c.Clip != nil || c.Stream != nil && c.Stream.Stream != nil && c.Viewable() {
		size = c.Size()
	}
	var finders []region.Finder
	failed := t.fails(func() {
		if boxes := optional(t, "rectangles", orNone(listOf(rectangleWithin(size)), nil), nil); boxes != nil {
			finders = append(finders, region.Rectangles(boxes))
		}
		if name := optional(t, "mask", orNone(filePath, ""), ""); name != "" {
			finders = append(finders, openMask(f, t.child("mask"), name, c, size))
		}
		if skin := readSkin(t); skin != nil {
			finders = append(finders, *skin)
		}
	})
	switch {
	case failed:
	case len(finders) == 1:
		return finders[0]
	case len(finders) > 1:
		t.errorf(`takes only one of rectangles, mask and detect; remove the others, or set them to "none"`)
	case !t.misspells("rectangles") && !t.misspells("mask") && !t.misspells("detect"):
		t.errorf(`does not say where the region is; give rectangles, a mask, or detect = "skin"`)
	}
	return nil
}

func openMask(f *flow, at field, name string, c *call.Config, size picture.Size) *region.Mask {
	if size == (picture.Size{}) {
		return nil
	}
	wanted := source.Spec{Name: name, Size: size, FrameRate: c.FrameRate(), Span: max(f.simulation.Duration, sim.Nanosecond)}
	return &region.Mask{Clip: f.openClip(at, wanted)}
}

func readSkin(t *table) *region.Skin {
	var skin *region.Skin
	unclear := t.fails(func() { skin = optional(t, "detect", orNone(pointer(detectors), nil), nil) })
	cb, cr := optional(t, "cb", levelRange, region.UsualSkin.Cb), optional(t, "cr", levelRange, region.UsualSkin.Cr)
	if skin != nil {
		skin.Cb, skin.Cr = cb, cr
	} else if !unclear {
		refuse(t, `has no use unless detect = "skin"`, "cb", "cr")
	}
	return skin
}

func levelRange(f field) region.Range {
	before := f.findings.errors
	levels := listOf(countBetween(0, 255))(f)
	if len(levels) == 2 && levels[0] <= levels[1] {
		return region.Range{Least: uint8(levels[0]), Most: uint8(levels[1])}
	}
	if f.findings.errors == before {
		f.errorf("write the least level and then the most, as in [77, 127]")
	}
	return region.Range{}
}

func rectangleWithin(size picture.Size) decoder[image.Rectangle] {
	return tableOf(func(t *table) (box image.Rectangle) {
		if t.fails(func() {
			box.Min = image.Pt(required(t, "x", countBetween(0, maxPictureSide)), required(t, "y", countBetween(0, maxPictureSide)))
			box.Max = box.Min.Add(image.Pt(required(t, "width", count(maxPictureSide)), required(t, "height", count(maxPictureSide))))
		}) || size == (picture.Size{}) {
			return box
		}
		switch covered := region.Covered(box, size); {
		case box.Max.X > size.Width || box.Max.Y > size.Height:
			t.errorf("reaches to x = %d and y = %d, outside the picture of %v", box.Max.X, box.Max.Y, size)
		case covered != box:
			t.warnf("a region is whole macroblocks, so this is coded and scored as x = %d, y = %d, width = %d, height = %d",
				covered.Min.X, covered.Min.Y, covered.Dx(), covered.Dy())
		}
		return box
	})
}
