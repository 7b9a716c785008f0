//go:build !amd64 || purego

package conv

func forward(soft []Soft, signs, metrics []int16, decisions []uint32) {
	forwardGo(soft, signs, metrics, decisions)
}
