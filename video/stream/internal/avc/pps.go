package avc

import "math/bits"

const (
	pictureIDs = 256
	maxActive  = 32
)

// A pictureSet is what an index needs of a picture parameter set (7.3.2.2).
type pictureSet struct {
	id, sequenceID int
	// bottomOrder says that frames give their bottom field an order count of its own.
	bottomOrder          bool
	sliceGroups          int
	active               [2]int
	weightedP, weightedB bool
	countsRedundancy     bool
}

func parsePictureSet(unit []byte) (*pictureSet, error) {
	r := newBitReader(unit)
	p := &pictureSet{id: r.upTo(pictureIDs-1, "pic_parameter_set_id"), sequenceID: r.upTo(sequenceIDs-1, "seq_parameter_set_id")}
	r.flag() // entropy coding
	p.bottomOrder = r.flag()
	if p.sliceGroups = 1 + r.upTo(7, "num_slice_groups_minus1"); p.sliceGroups > 1 {
		skipSliceGroupMap(&r, p.sliceGroups)
	}
	for list := range p.active {
		p.active[list] = 1 + r.upTo(maxActive-1, "num_ref_idx_default_active_minus1")
	}
	p.weightedP, p.weightedB = r.flag(), r.bits(2) == 1
	r.skip(3) // quantizers
	r.bits(2) // deblocking control and constrained intra prediction
	p.countsRedundancy = r.flag()
	return p, r.err
}

func skipSliceGroupMap(r *bitReader, groups int) {
	switch r.upTo(6, "slice_group_map_type") {
	case 0:
		r.skip(groups)
	case 2:
		r.skip(2 * (groups - 1))
	case 3, 4, 5:
		r.flag()
		r.skip(1)
	case 6:
		for left := 1 + r.unsigned(); left > 0 && r.err == nil; left-- {
			r.bits(bits.Len(uint(groups - 1)))
		}
	}
}
