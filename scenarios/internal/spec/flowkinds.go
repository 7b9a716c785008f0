package spec

import "github.com/vidsim/vidsim/nodes"

func flowKinds() []option[func(*flow) nodes.Application] {
	return []option[func(*flow) nodes.Application]{
		{"video", readVideo},
		{"stream", readStream},
		{"cbr", readCBR},
		{"poisson", readPoisson},
		{"onoff", readOnOff},
		{"tcp", readTCP},
	}
}
