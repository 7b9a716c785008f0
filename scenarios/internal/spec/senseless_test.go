package spec

import (
	"maps"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
)

// rareSettings open, in small, the tables that no example has.
var rareSettings = []string{
	"links.path.queue.kind=red links.access.queue.kind=codel links.path.jitter={model=uniform,max=1ms}",
	"links.path.conditioner={meter=srtcm,rate=1Mbps,burst=3kB,excess_burst=3kB} links.access.conditioner={meter=tsw,rate=1Mbps}",
	"flows.bulk={kind=tcp,from=camera,to=viewer,transfer={model=uniform,min=1kB,max=2kB}}",
	"flows.web={kind=tcp,from=camera,to=viewer,transfer={mean=1kB}}",
	"flows.bursts={kind=onoff,from=camera,to=viewer,rate=1Mbps,size=1kB,on=1s,off=1s,periods=pareto}",
	"flows.call.transport.protocol=sctp",
	"flows.call.transport.protocol=tcp",
	"links.path.queue.kind=rio links.access.queue={kind=diffserv,weights={be=1}}",
	"links.path.loss={model=pattern,file=pattern.txt} links.access.replay={sent=dump.txt,received=dump.txt}",
	"links.path.radio={fading=awgn,esn0=3dB,errors={esn0=[1dB,5dB],ber={none=[0.1,0.01]}}}",
	"flows.call.congestion={model=tfrc,min=100kbps,max=1Mbps}",
	"flows.call.congestion={model=aimd,min=100kbps,max=1Mbps}",
	"flows.call.congestion={model=mimd,min=100kbps,max=1Mbps}",
	"flows.call.fec={n=6,k=4}",
	"flows.call.roi.rectangles={x=0,y=0,width=16,height=16} flows.call.rate_control={skip=adaptive,background={window=5}}",
}

var (
	// No key takes any of these.
	senseless = []string{
		"-1e9", "-1s", "-1B", "-1Mbps", "-1%", "nan", "inf", "-inf", "nanms", "1e999", "1e99s", "1e99B", "1e99bps", "1e99dB",
		"99999999999999999999999", "nonsense", "[]", "[[1]]", "{nonsense=1}", `""`,
	}
	// These may be right or wrong.
	extreme = []string{"0", "1", "true", "none", "1ns", "720h", "1bps", "100Tbps", "1B", "{}"}
)

// A sweeper tries bad values on every key of every kind of table that it is shown.
type sweeper struct {
	*testing.T
	loader            *loader
	root              *document.Value
	vocabulary, words map[string]bool
	// tried holds each key, and each with the kind of its table.
	tried map[string]bool
}

func TestEveryKeyRefusesSenselessValues(t *testing.T) {
	s := &sweeper{T: t, tried: map[string]bool{}}
	s.vocabulary, s.words = vocabulary(t)
	t.Chdir(t.TempDir())
	writeFile(t, "pattern.txt", "0001")
	writeFile(t, "dump.txt", "1.0 id 1 udp 100\n")
	s.scenario(small, nil)
	for _, settings := range rareSettings {
		s.scenario(small, strings.Fields(settings))
	}
	for _, example := range examples.All() {
		s.scenario(string(example.Text), nil)
	}
	for _, key := range slices.Sorted(maps.Keys(s.vocabulary)) {
		structural := slices.Contains(sharedKeys, key) || slices.Contains([]string{"nodes", "links", "set", "match", "variant", "baseline"}, key)
		if !s.tried[key] && !structural {
			t.Errorf("no example has a table that takes %q; add one to rareSettings", key)
		}
	}
}

func (s *sweeper) scenario(text string, settings []string) {
	s.loader = newLoader(s.Context(), "t.toml", newLibrary())
	defer s.loader.scenario.Close()
	root, _ := document.Parse("t.toml", []byte(text))
	plan := document.NewPlan(root, s.loader.flagEdits(set(settings...)), sharedKeys)
	for variant := range plan.Variants {
		s.root, _ = plan.Case(variant, 0)
		s.shrinkStreams()
		if found := s.read(); len(found) > 0 {
			s.Errorf("%q: %v", settings, found[0].Problem)
			continue
		}
		s.visit(nil, s.root)
	}
}

// shrinkStreams spares ffmpeg, and most of the time that encoding takes.
func (s *sweeper) shrinkStreams() {
	for _, name := range s.root.Get("flows").Keys() {
		if flow := (document.Path{"flows", name}); s.root.At(flow).Get("encode") != nil {
			s.root, _ = document.Apply(s.root, []document.Edit{
				s.edit(flow.With("size"), "16x16"), s.edit(flow.With("encode"), "{codec=h263,rate=50kbps}"),
				s.edit(document.Path{"duration"}, "1s"), s.edit(document.Path{"warmup"}, "0"),
			})
		}
	}
}

var sweptPlace = document.FlagPlace(99, "--set", "swept")

func (s *sweeper) edit(path document.Path, value string) document.Edit {
	edit, err := document.ParseSetting("key="+value, sweptPlace)
	if err != nil {
		s.Fatal(err)
	}
	return document.Edit{Path: path, Value: edit.Value}
}

// read returns the mistakes of the case, with some changes.
func (s *sweeper) read(edits ...document.Edit) []*finding {
	root, _ := document.Apply(s.root, edits)
	s.loader.findings = newFindings()
	defer func() {
		if cause := recover(); cause != nil {
			s.Errorf("%v = %s panics: %v\n%s", edits[0].Path, edits[0].Value.Short(), cause, debug.Stack())
		}
	}()
	(&reader{loader: s.loader}).read(root)
	return slices.DeleteFunc(s.loader.findings.list, func(f *finding) bool { return f.Warning })
}

func (s *sweeper) visit(path document.Path, v *document.Value) {
	for i, item := range v.Items {
		s.visit(path.With(strconv.Itoa(i)), item)
	}
	for _, key := range v.Keys() {
		s.visit(path.With(key), v.Get(key))
	}
	if kind := tableKind(path, v); v.Kind == document.Table && len(path) != 1 && s.isNew(kind+strings.Join(v.Keys(), " ")) {
		for _, key := range s.allowedKeys(path, v) {
			if s.tried[key] = true; s.isNew(kind + "." + key) {
				s.try(path.With(key))
			}
			if value := v.Get(key); value != nil && s.words[value.Text] && s.isNew(key+"="+value.Text) {
				s.tryCapitals(path.With(key), value.Text)
			}
		}
	}
}

func (s *sweeper) isNew(name string) bool {
	known := s.tried[name]
	s.tried[name] = true
	return !known
}

var index = regexp.MustCompile(`\.\d+`)

// tableKind is the same for tables that the same code reads.
func tableKind(path document.Path, v *document.Value) string {
	if len(path) < 2 {
		return ""
	}
	kind := path[0] + index.ReplaceAllString("."+strings.Join(path[2:], "."), "")
	for _, key := range []string{"kind", "model", "meter", "protocol"} {
		if choice := v.Get(key); choice != nil {
			kind += " " + choice.Text
		}
	}
	return kind
}

// allowedKeys asks the decoder of a table, which lists them when it meets another. A table of names has none.
func (s *sweeper) allowedKeys(path document.Path, v *document.Value) (keys []string) {
	for _, key := range slices.Sorted(maps.Keys(s.vocabulary)) {
		if len(path) > 0 || key == "duration" || key == "warmup" {
			keys = append(keys, key)
		}
	}
	found := s.read(s.edit(path.With("?"), "1"))
	if len(found) != 1 || found[0].Message != "unknown key" {
		return nil
	}
	return slices.DeleteFunc(keys, func(key string) bool { return v.Get(key) == nil && !slices.Contains(found[0].advice.choices, key) })
}

func (s *sweeper) try(path document.Path) {
	for _, value := range senseless {
		if len(s.read(s.edit(path, value))) == 0 {
			s.Errorf("%v = %s is accepted", path, value)
		}
	}
	for _, value := range extreme {
		s.read(s.edit(path, value)) // which must not panic
	}
	parent, key := path[:len(path)-1], path[len(path)-1]
	suggests := func(f *finding) bool {
		return f.advice != nil && document.Closest(f.advice.word, f.advice.choices) == key
	}
	if !slices.ContainsFunc(s.read(s.edit(parent.With(strings.ToUpper(key)), "1")), suggests) {
		s.Errorf("%v is not suggested for its name in capitals", path)
	}
}

func (s *sweeper) tryCapitals(path document.Path, word string) {
	isName := slices.Contains([]string{"from", "to", "class", "classes", "feedback_class", "lead"}, path[len(path)-1])
	if found := s.read(s.edit(path, strings.ToUpper(word))); len(found) > 0 && !isName {
		s.Errorf("in capitals: %v", found[0].Problem)
	}
}
