package schema

import (
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
)

func FuzzComplete(f *testing.F) {
	text, _ := examples.Text("diffserv-vs-best-effort")
	for _, typed := range []string{"links.", "flows.call.motion=", "variants.0.set.flows.", "sweep.l"} {
		f.Add(text, typed)
	}
	f.Add([]byte("links = [1]\nflows.a.kind = {}"), "flows.a.")
	f.Fuzz(func(t *testing.T, text []byte, typed string) {
		scenario, _ := document.Parse("t.toml", text)
		for _, offered := range Complete(scenario, typed) {
			if !strings.HasPrefix(offered, typed) {
				t.Errorf("%q does not go on from %q", offered, typed)
			}
		}
	})
}
