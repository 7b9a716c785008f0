package main

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// vector is a new register for each result. avo finds it a real one.
type vector = VecVirtual

// vectorBytes is the size of a register.
const vectorBytes = 32

func begin(name, signature string) {
	TEXT(name+"AVX2", 0, "func"+signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func integer(name string) Register { return Load(Param(name), GP64()) }
func pointer(name string) Mem      { return Mem{Base: integer(name)} }

func floatParameter(name string) vector {
	address, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return unary(VBROADCASTSS, address.Addr)
}

// A cursor walks down the rows of a plane.
type cursor struct {
	Mem
	stride Register // in bytes
}

// rows reads the parameters name and nameStride.
func rows(name string) cursor { return cursor{pointer(name), integer(name + "Stride")} }

func (c cursor) below() Mem { return c.Idx(c.stride, 1) }
func (c cursor) advance()   { ADDQ(c.stride, c.Base) }

// repeat runs body as many times as count says, which is at least once.
func repeat(label string, count Op, body func()) {
	left := GP64()
	MOVQ(count, left)
	Label(label)
	body()
	DECQ(left)
	JNZ(LabelRef(label))
}

// call emits an instruction into a new register, whichever form avo gives its function.
func call(instruction any, operands ...Op) vector {
	result := YMM()
	switch o := append(operands, result); emit := instruction.(type) {
	case func(...Op):
		emit(o...)
	case func(Op, Op):
		emit(o[0], o[1])
	case func(Op, Op, Op):
		emit(o[0], o[1], o[2])
	case func(Op, Op, Op, Op):
		emit(o[0], o[1], o[2], o[3])
	default:
		panic(fmt.Sprintf("%T is no instruction", instruction))
	}
	return result
}

func unary(instruction func(...Op), a Op) vector { return call(instruction, a) }
func load(from Op) vector                        { return call(VMOVDQU, from) }

func inRegister(a Op) Op {
	if IsMem(a) {
		return load(a)
	}
	return a
}

// operator returns an instruction with its operands in reading order.
func operator(instruction any) func(a, b Op) vector {
	return func(a, b Op) vector { return call(instruction, b, inRegister(a)) }
}

// Arithmetic on 32-bit lanes, of integers and of floats.
var (
	add, sub, mul     = operator(VPADDD), operator(VPSUBD), operator(VPMULLD)
	least, most       = operator(VPMINSD), operator(VPMAXSD)
	and, or, xor      = operator(VPAND), operator(VPOR), operator(VPXOR)
	greater           = operator(VPCMPGTD)
	addF, subF, mulF  = operator(VADDPS), operator(VSUBPS), operator(VMULPS)
	sumPairedProducts = operator(VPMADDWD)
	shuffleBytes      = operator(VPSHUFB)
)

func shiftLeft(a Op, count int) vector  { return call(VPSLLD, U8(count), inRegister(a)) }
func shiftRight(a Op, count int) vector { return call(VPSRAD, U8(count), inRegister(a)) }

// pick is ifSet in the lanes where mask is set, and otherwise elsewhere.
func pick(mask vector, ifSet, otherwise Op) vector {
	return call(VPBLENDVB, mask, ifSet, inRegister(otherwise))
}

func zero() vector {
	z := YMM()
	VPXOR(z, z, z)
	return z
}

// fold adds the upper half of the lanes to the lower, until one is left.
func fold(plus func(a, b Op) vector, v vector) Register {
	v = plus(v, call(VPERM2I128, U8(1), v, v))
	v = plus(v, call(VPSHUFD, U8(0b01_00_11_10), v))
	return plus(v, call(VPSHUFD, U8(0b10_11_00_01), v)).AsX()
}

func returnInteger(lowest Register) {
	result := GP64()
	VMOVD(lowest, result.As32())
	Store(result, ReturnIndex(0))
}

func returnFloat(lowest Register, index int) {
	address, err := ReturnIndex(index).Resolve()
	if err != nil {
		panic(err)
	}
	VMOVSS(lowest, address.Addr)
}

var tables = map[string]Mem{}

// table returns read-only memory that holds values.
func table[T int8 | int16 | int32 | float32](values ...T) Mem {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		panic(err)
	}
	if known, ok := tables[string(data)]; ok {
		return known
	}
	hash := fnv.New32a()
	hash.Write(data)
	m := GLOBL(fmt.Sprintf("table%08x", hash.Sum32()), RODATA|NOPTR)
	for at := 0; at < len(data); at += 8 {
		DATA(at, U64(binary.LittleEndian.Uint64(data[at:])))
	}
	tables[string(data)] = m
	return m
}

// each returns a constant in every lane.
func each[T int8 | int16 | int32 | float32](value T) Mem {
	return table(slices.Repeat([]T{value}, vectorBytes/binary.Size(value))...)
}
