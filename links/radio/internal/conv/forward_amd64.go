//go:build !purego

package conv

import "golang.org/x/sys/cpu"

func forward(soft []Soft, signs, metrics []int16, decisions []uint32) {
	if cpu.X86.HasAVX2 {
		forwardAVX2(soft, signs, metrics, decisions)
	} else {
		forwardGo(soft, signs, metrics, decisions)
	}
}

//go:noescape
func forwardAVX2(soft []Soft, signs, metrics []int16, decisions []uint32)
