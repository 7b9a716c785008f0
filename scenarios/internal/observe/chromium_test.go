package observe_test

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/vidsim/vidsim/sim/simtest"
)

// A tab is a page in headless Chromium.
type tab struct {
	t   *testing.T
	ctx context.Context

	mutex sync.Mutex
	// complaints holds console messages, exceptions, and requests for anything but the page.
	complaints []string
}

func openTab(t *testing.T, path string, width, height int64) *tab {
	t.Helper()
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(simtest.Tool(t, "chromium")), chromedp.DisableGPU, chromedp.StartTimeout(2 * time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("force-prefers-reduced-motion", true), // so that the player waits to be started
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	})
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	page, address := &tab{t: t, ctx: ctx}, (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	if err := chromedp.Listen(ctx, func(event any) { page.hear(event, address) }); err != nil {
		t.Fatal(err)
	}
	page.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(address))
	return page
}

func (p *tab) hear(event any, address string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		p.complaints = append(p.complaints, fmt.Sprint("console.", e.Type))
	case *runtime.EventExceptionThrown:
		p.complaints = append(p.complaints, fmt.Sprintf("exception at line %d: %+v", e.ExceptionDetails.LineNumber, e.ExceptionDetails.Exception))
	case *log.EventEntryAdded:
		p.complaints = append(p.complaints, e.Entry.Text)
	case *network.EventRequestWillBeSent:
		if e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
			p.complaints = append(p.complaints, "request for "+e.Request.URL)
		}
	}
}

func (p *tab) heard() []string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return slices.Clone(p.complaints)
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.t.Fatal(err, p.heard())
	}
}

func get[T any](p *tab, action chromedp.Action[T]) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, action)
	if err != nil {
		p.t.Fatal(err, p.heard())
	}
	return value
}

func evaluate[T any](p *tab, expression string) T {
	p.t.Helper()
	return get(p, chromedp.Evaluate[T](expression))
}

// await waits until an expression is true.
func (p *tab) await(expression string) {
	p.t.Helper()
	for start := time.Now(); !evaluate[bool](p, expression); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			p.t.Fatal("never true:", expression, p.heard())
		}
	}
}

// scrub moves the first player as dragging its scrubber does, and waits for the pictures.
func (p *tab) scrub(position int) {
	p.t.Helper()
	evaluate[bool](p, fmt.Sprintf(`{ const s = document.querySelector("[type=range]"); s.value = %d; s.dispatchEvent(new Event("input")) }`, position))
	get(p, chromedp.Evaluate[bool](`Promise.all(images.map(i => i.decode())).then(() => new Promise(done => setTimeout(done, 50, true)))`, chromedp.EvalAwaitPromise))
}
