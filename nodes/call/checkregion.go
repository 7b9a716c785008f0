package call

func (c *Config) checkRegion(found *problems) {
	switch {
	case c.Region == nil:
	case !c.Viewable():
		found.refuse("roi", "the stream has no pictures to score")
	case c.Region.Weight != 1 && c.Coding.Quantizer > 0:
		found.refuse("roi", `a fixed quantizer cannot favour the region; add weight = "none" to score it only`)
	case c.Region.Weight != 1 && !c.Coding.InGOBs():
		found.refuse("roi", `only a single layer of GOBs can favour the region, not slices or layers; add weight = "none" to score it only`)
	}
}
