package spec

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// flagEdits returns the changes of --set, then of --runs and --seed.
func (l *loader) flagEdits(o Options) (edits []document.Edit) {
	add := func(setting, flag, argument string) {
		l.flags++
		place := document.FlagPlace(l.flags, flag, argument)
		if edit, err := document.ParseSetting(setting, place); err != nil {
			l.findings.add(document.Problem{Place: place, Message: err.Error()}, nil)
		} else {
			edits = append(edits, edit)
		}
	}
	for _, setting := range o.Set {
		add(setting, "--set", setting)
	}
	if runs := strconv.Itoa(o.Runs); o.Runs != 0 {
		add("runs="+runs, "--runs", runs)
	}
	if o.Seed != nil {
		seed := strconv.FormatUint(*o.Seed, 10)
		add("seed="+seed, "--seed", seed)
	}
	return edits
}

// replaceSources carries out --video.
func (l *loader) replaceSources(name string) {
	place := document.FlagPlace(l.flags+1, "--video", name)
	if !utf8.ValidString(name) {
		l.findings.add(document.Problem{Place: place, Message: "the name is not UTF-8 text; rename the file"}, nil)
		return
	}
	l.video = document.NewString(name, place)
	// A member of a range may have a source or kind of its own, which shows once the range has been set.
	for _, stale := range []func(*document.Value) []string{l.staleFlows, l.staleMembers} {
		var flows []string
		variantsOf := map[string][]int{}
		for v := range l.plan.Variants {
			root, _ := l.plan.Case(v, 0) // its problems are reported when the case is read
			for _, flow := range stale(root.Get("flows")) {
				if variantsOf[flow] = append(variantsOf[flow], v); len(variantsOf[flow]) == 1 {
					flows = append(flows, flow)
				}
			}
		}
		for _, flow := range flows {
			l.replaceSource(flow, variantsOf[flow])
		}
	}
}

func (l *loader) replaceSource(flow string, variants []int) {
	edit := document.Edit{Path: document.Path{"flows", flow, "source"}, Value: l.video}
	if len(variants) == len(l.plan.Variants) {
		l.plan.Override(edit)
		return
	}
	for _, v := range variants {
		l.plan.OverrideIn(v, edit)
	}
}

// isStale reports whether a flow codes another clip than that of --video.
func (l *loader) isStale(flow *document.Value) bool {
	kind, encode := flow.Get("kind"), flow.Get("encode")
	codes := kind != nil && (fold(kind.Text) == "video" || fold(kind.Text) == "stream" && encode != nil && encode.Kind == document.Table)
	return codes && flow.Get("source") != l.video
}

func (l *loader) staleFlows(flows *document.Value) []string {
	return slices.DeleteFunc(slices.Clone(flows.Keys()), func(key string) bool { return !l.isStale(flows.Get(key)) })
}

func (l *loader) staleMembers(flows *document.Value) (names []string) {
	for _, key := range flows.Keys() {
		for _, name := range flows.Get(key).Instances() {
			if l.isStale(flows.Get(key).Instance(name)) {
				names = append(names, name)
			}
		}
	}
	return names
}
