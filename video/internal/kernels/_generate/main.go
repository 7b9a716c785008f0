// This program writes the AVX2 kernels of the package above. It is a module of
// its own, so that vidsim does not depend on avo.
package main

import (
	"flag"
	"log"
	"os"
	"regexp"
	"strings"

	. "github.com/mmcloughlin/avo/build"
)

const (
	vectorBuilds = "amd64 && !purego"
	otherBuilds  = "!amd64 || purego"
)

func main() {
	ConstraintExpr("amd64,!purego")
	pixelKernels()
	similarityKernels()
	transformKernels()
	priceKernels()
	driftKernels()
	Generate()
	if err := writeStandIns(flag.Lookup("stubs").Value.String()); err != nil {
		log.Fatal(err)
	}
}

// writeStandIns gives the other builds a function of each name, so that one
// dispatch compiles everywhere. There hasAVX2 is the constant false.
func writeStandIns(stubs string) error {
	declarations, err := os.ReadFile(stubs)
	if err != nil {
		return err
	}
	text := strings.NewReplacer(vectorBuilds, otherBuilds, "//go:noescape\n", "").Replace(string(declarations))
	text = regexp.MustCompile(`(?m)^func .*$`).ReplaceAllString(text, "$0 {\n\tpanic(\"kernels: built without AVX2\")\n}")
	return os.WriteFile(strings.Replace(stubs, "_amd64", "_other", 1), []byte(text), 0o644)
}
