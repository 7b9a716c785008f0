package avc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
)

// A unitType is a nal_unit_type of Table 7-1, or a packet type of RFC 6184.
type unitType uint8

const (
	typeSlice       unitType = 1
	typePartitionA  unitType = 2
	typeIDR         unitType = 5
	typeSEI         unitType = 6
	typeSPS         unitType = 7
	typePPS         unitType = 8
	typeDelimiter   unitType = 9
	typeFiller      unitType = 12
	typePrefix      unitType = 14
	typeReserved18  unitType = 18
	typeAuxiliary   unitType = 19
	typeLayerSlice  unitType = 20
	typeDepthSlice  unitType = 21
	typeAggregation unitType = 24 // STAP-A
	typeFragment    unitType = 28 // FU-A
)

// The fields of a NAL unit's first byte.
const (
	forbiddenBit = 0x80
	priorityBits = 0x60
	typeBits     = 0x1f
)

const (
	startCode   = "\x00\x00\x01"
	maxUnitSize = 64 << 20
)

func typeOf(header byte) unitType { return unitType(header & typeBits) }

func (t unitType) hasSliceHeader() bool { return t == typeSlice || t == typePartitionA || t == typeIDR }

func (t unitType) holdsVideo() bool {
	return t >= typeSlice && t <= typeIDR || t >= typeAuxiliary && t <= typeDepthSlice
}

// opensAccessUnit says whether it goes with the next picture when it stands between two (7.4.1.2.3).
func (t unitType) opensAccessUnit() bool {
	return t >= typeSEI && t <= typeDelimiter || t >= typePrefix && t <= typeReserved18
}

// unspecified types mean nothing to a decoder, and RFC 6184 has taken them for its own packets.
func (t unitType) unspecified() bool { return t == 0 || t >= typeAggregation }

// trimZeros removes the padding after a NAL unit, whose own last byte is never zero.
func trimZeros(unit []byte) []byte { return bytes.TrimRight(unit, "\x00") }

// units yields the NAL units of data, which starts with a start code.
func units(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for unit := range bytes.SplitSeq(data, []byte(startCode)) {
			if unit = trimZeros(unit); len(unit) > 0 && !yield(unit) {
				return
			}
		}
	}
}

// A located NAL unit is valid only until the next is read.
type located struct {
	data []byte
	// offset is that of its three-byte start code.
	offset int64
	last   bool
}

// scanUnits is units for a stream too long to hold.
func scanUnits(r io.Reader, visit func(located) error) error {
	var unit located
	next := -int64(len(startCode))
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 64<<10), maxUnitSize)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		before, _, found := bytes.Cut(data, []byte(startCode))
		if !found && (!atEOF || len(data) == 0) {
			return 0, nil, nil
		}
		unit = located{data: trimZeros(before), offset: next, last: !found}
		next += int64(len(before) + len(startCode))
		return min(len(data), len(before)+len(startCode)), before, nil
	})
	for scanner.Scan() {
		if len(unit.data) == 0 {
			continue
		}
		if err := visit(unit); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("byte %d: a NAL unit is larger than the limit of %d MiB", max(next, 0), maxUnitSize>>20)
	}
	return scanner.Err()
}
