package video

// Parts lists those that a frame's bundles can hold, the most important first.
func (c Coding) Parts() []Part {
	if c.Layered() {
		return []Part{Whole, Enhancement}
	}
	if c.Partitioned {
		return []Part{PartA, PartB, PartC}
	}
	return []Part{Whole}
}
