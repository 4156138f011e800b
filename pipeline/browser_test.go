package pipeline_test

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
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

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/report"
)

func startBrowser(t *testing.T) context.Context {
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	at := slices.IndexFunc(names, func(name string) bool {
		_, err := exec.LookPath(name)
		return err == nil
	})
	if at < 0 {
		missingTool(t, "Chromium")
	} else if !report.Offline() {
		missingTool(t, "ECharts (make echarts)")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[at]), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium will not start as root with its sandbox
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.DisableGPU)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	must(t, chromedp.Do(ctx))
	return ctx
}

// open loads a file in a new tab. complaints gives its errors, and its requests for anything else.
func open(browser context.Context, t *testing.T, file string, widthPx int64) (tab context.Context, complaints func() []string) {
	tab, cancel := chromedp.NewContext(browser)
	t.Cleanup(cancel)
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}).String()
	var mutex sync.Mutex
	var seen []string
	must(t, chromedp.Listen(tab, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			seen = append(seen, e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, fmt.Sprintf("console.%s %s", e.Type, e.Args[0].Value))
		case *log.EventEntryAdded: // such as a request that the page's policy blocked
			seen = append(seen, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
				seen = append(seen, "request for "+e.Request.URL)
			}
		}
	}))
	must(t, chromedp.Do(tab, chromedp.EmulateViewport(widthPx, 900), chromedp.Navigate(address)))
	return tab, func() []string {
		mutex.Lock()
		defer mutex.Unlock()
		return slices.Clone(seen)
	}
}

func count(tab context.Context, t *testing.T, script string) int {
	t.Helper()
	n, err := chromedp.Run(tab, chromedp.Evaluate[int](script))
	must(t, err)
	return n
}

const (
	// A chart is drawn when it has labels, and shapes besides its axes.
	undrawnCharts = `[...document.querySelectorAll(".chart")].filter(c => !c.querySelector("svg text") || c.querySelectorAll("svg path").length < 4).length`
	openFolds     = `document.querySelectorAll("details").forEach(d => d.open = true), 0`
	overflowPx    = `document.documentElement.scrollWidth - document.documentElement.clientWidth`
	showTooltips  = `[...document.querySelectorAll(".chart")].map(echarts.getInstanceByDom).filter(chart => {
		chart.getOption().series.forEach((_, seriesIndex) => chart.dispatchAction({type: "showTip", seriesIndex, dataIndex: 1}));
		chart.getZr().flush();
		return chart.getDom().textContent.includes("onerror");
	}).length`
)

func TestInABrowser(t *testing.T) {
	browser := startBrowser(t)
	for name, dir := range map[string]string{
		"Los Sauces": losSauces, "field studies": "testdata/cases/field-studies", "one signal": "../inputs/monterrey",
		"twenty signals": fixture.Arterial(20).Write(t, t.TempDir(), "twenty"),
	} {
		t.Run(name+" on a phone", func(t *testing.T) {
			out := outputsOf(t, dir, pipeline.Options{})
			tab, complaints := open(browser, t, filepath.Join(out, "report.html"), 390)
			count(tab, t, openFolds)
			if charts, undrawn := count(tab, t, `document.querySelectorAll(".chart").length`), count(tab, t, undrawnCharts); charts == 0 || undrawn > 0 {
				t.Errorf("%d of %d charts are not drawn", undrawn, charts)
			}
			index, ofIndex := open(browser, t, filepath.Join(filepath.Dir(out), "index.html"), 390)
			if px := max(count(tab, t, overflowPx), count(index, t, overflowPx)); px > 0 {
				t.Errorf("a page scrolls sideways by %d px", px)
			}
			if all := append(complaints(), ofIndex()...); all != nil {
				t.Error(all)
			}
		})
	}
	t.Run("printed", func(t *testing.T) {
		tab, complaints := open(browser, t, filepath.Join(outputsOf(t, losSauces, pipeline.Options{}), "report.html"), 1200)
		count(tab, t, `addEventListener("beforeprint", () => window.left = document.querySelectorAll("details:not([open])").length + `+undrawnCharts+`), 0`)
		pdf, err := chromedp.Run(tab, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize()))
		must(t, err)
		wantText(t, "the PDF", string(pdf), "/MediaBox [0 0 594.9") // A4, in points
		if left := count(tab, t, "window.left"); left > 0 || complaints() != nil {
			t.Errorf("%d folds and charts are missing from the paper; %v", left, complaints())
		}
	})
	t.Run("markup in names", func(t *testing.T) {
		tab, complaints := open(browser, t, filepath.Join(outputsOf(t, hostile(t), pipeline.Options{}), "report.html"), 1200)
		count(tab, t, openFolds)
		if count(tab, t, showTooltips) == 0 || count(tab, t, undrawnCharts) > 0 {
			t.Error("the charts do not show the names")
		}
		if images := count(tab, t, `document.querySelectorAll("img").length`); images > 0 || complaints() != nil {
			t.Errorf("%d names became images; %v", images, complaints())
		}
	})
}
