package spec

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/source"
	"github.com/vidsim/vidsim/video/stream"
)

// files finds and opens what a scenario refers to.
type files struct {
	// folder is where the scenario's relative paths start; it is absolute.
	folder     string
	usesFolder bool
	// rebased holds the paths of flags that have been rewritten to start there too.
	rebased map[*document.Value]bool
	*library
}

type videoFile interface {
	io.Closer
	Warnings() []string
}

type opened[V videoFile] struct {
	video V
	err   error
}

// realFolder resolves links, so that ".." in a path means what it does to the system.
func realFolder(folder string) string {
	if !filepath.IsAbs(folder) {
		if working, err := os.Getwd(); err == nil {
			folder = filepath.Join(realFolder(working), folder)
		}
	}
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		return resolved
	}
	return folder
}

// filePath decodes the name of a file into an absolute path.
func filePath(f field) string {
	if _, ok := f.text(); !ok {
		return ""
	}
	if strings.TrimSpace(f.value.Text) == "" {
		f.errorf("the name of the file is empty")
		return ""
	}
	f.rebase(f.value)
	name, _ := f.text()
	if !filepath.IsAbs(name) {
		f.usesFolder = true
		name = filepath.Join(f.folder, name)
	}
	f.noteInput(f.value, name)
	return name
}

// rebase turns a flag's path, which starts at the working folder, into the one
// that the scenario file would hold. Only a key's decoder knows that its value
// is a path, so the value is changed in place, in all the cases that share it.
func (l *files) rebase(value *document.Value) {
	if value.Place.Source.Flag == 0 || l.rebased[value] || filepath.IsAbs(value.Text) {
		return
	}
	l.rebased[value] = true
	path := filepath.Join(realFolder("."), value.Text)
	if relative, err := filepath.Rel(l.folder, path); err == nil {
		path = relative
	}
	value.Kind, value.Text = document.String, filepath.ToSlash(path)
}

// openClip opens each distinct clip once. It returns nil after a mistake.
func (l *loader) openClip(f field, wanted source.Spec) call.Clip {
	if clip := openOnce(l, l.clips, wanted, f, func() (*source.Clip, error) { return source.Open(l.ctx, wanted) }); clip != nil {
		return clip
	}
	return nil
}

// openOnce gives a field the warnings of its video, or else the mistake and nil.
func openOnce[K comparable, V videoFile](l *loader, known map[K]opened[V], key K, f field, open func() (V, error)) (none V) {
	o, isKnown := known[key]
	if !isKnown {
		if len(l.clips)+len(l.streams) == maxClips {
			f.stopf("the scenario needs more different clips than the limit of %d", maxClips)
			return none
		}
		if o.video, o.err = open(); o.err == nil {
			l.videos = append(l.videos, o.video)
		}
		known[key] = o
	}
	if o.err != nil {
		f.errorf("%v", o.err)
		return none
	}
	for _, warning := range o.video.Warnings() {
		f.warnf("%s", warning)
	}
	return o.video
}

// openStream opens each distinct stream once. It returns nil after a mistake,
// or if it would take more encoding than is left.
func (l *loader) openStream(f field, wanted stream.Spec) *stream.Stream {
	key := fmt.Sprintf("%q %q %#v %q %#v", wanted.Names, wanted.Reference, wanted.FrameRate, wanted.Pattern, wanted.Encode)
	if _, known := l.streams[key]; !known && wanted.Encode != nil {
		work := wanted.Encode.Span * sim.Time(len(wanted.Encode.Rates))
		if work > l.encodingLeft {
			l.postponed = true
			return nil
		}
		l.encodingLeft -= work
	}
	return openOnce(l, l.streams, key, f, func() (*stream.Stream, error) { return stream.Open(l.ctx, wanted) })
}
