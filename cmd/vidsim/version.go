package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// version is set by the Makefile, to what git describe says.
var version string

// git archive fills these in, as .gitattributes asks.
const (
	archivedTag    = "$Format:%(describe:tags)$"
	archivedCommit = "$Format:%h$"
)

func currentVersion() string {
	var module string
	if info, ok := debug.ReadBuildInfo(); ok {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s (%s, %s/%s)", firstKnown(version, module, archivedTag, archivedCommit), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// firstKnown passes over what go and git leave where they know no version.
func firstKnown(versions ...string) (known string) {
	for _, v := range versions {
		if v != "(devel)" && !strings.Contains(v, "%") {
			known = cmp.Or(known, v)
		}
	}
	return cmp.Or(known, "devel")
}
