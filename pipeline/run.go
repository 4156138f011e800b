package pipeline

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"corridor/pipeline/internal/report"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/store"
	"corridor/pipeline/internal/text"
)

// Status is how a study's run ended.
type Status string

// The statuses.
const (
	Done    Status = "done"
	Skipped Status = "skipped" // nothing had changed, and its outputs are whole
	Failed  Status = "failed"  // its earlier outputs, if any, are as they were
)

// Outcome is the end of one study.
type Outcome struct {
	Study  string // the name of its folder
	Status Status
	// Report is the path of report.html; blank for a study that failed.
	Report string
	// Table is the levels of service, as plain text.
	Table    string
	Findings []Finding

	line    string
	printer text.Printer
}

// String is one line for a log.
func (o Outcome) String() string { return o.line }

// Summary is the end of a run.
type Summary struct {
	Done, Skipped, Failed int
	// Index is the path of index.html.
	Index string
	// Notice, when not blank, tells that the reports need the network to draw their charts, and how to change that.
	Notice string

	printer text.Printer
}

// String gives the counts in one line.
func (s Summary) String() string {
	return s.printer.T("run.summary", text.Int(s.Done), text.Int(s.Skipped), text.Int(s.Failed))
}

// Run runs the studies in and under dirs or, with none, every study under the inputs folder. A study
// that fails does not stop the others, and is counted in the summary; the error is for a run that
// could not start or finish. Cancelling ctx leaves every study's outputs whole.
func Run(ctx context.Context, dirs []string, o Options) (Summary, error) {
	s, err := newSettings(o)
	if err != nil {
		return Summary{}, err
	}
	folders, err := s.discover(dirs)
	if err != nil {
		return Summary{}, err
	}
	refuseClashes(folders, s.OutDir)
	b := &batch{settings: s, outReal: realPath(s.OutDir), total: len(folders), statuses: map[string]Status{}}
	if b.store, err = store.Open(s.OutDir); err != nil {
		return Summary{}, errors.New(s.printer.Say(writeProblem(err)))
	}
	var workers errgroup.Group
	workers.SetLimit(cmp.Or(s.Jobs, runtime.GOMAXPROCS(0)))
	for i := range folders {
		workers.Go(func() error {
			if ctx.Err() == nil {
				if outcome := b.runStudy(ctx, &folders[i]); outcome.Status != Failed || ctx.Err() == nil {
					b.record(outcome)
				}
			}
			return nil
		})
	}
	_ = workers.Wait() // the workers give no error
	return b.finish(ctx)
}

// batch is a run in progress.
type batch struct {
	*settings
	store   store.Store
	outReal string
	total   int

	mutex    sync.Mutex
	summary  Summary
	statuses map[string]Status
	spanish  int // how many more studies are in Spanish than in English
}

func (b *batch) record(o Outcome) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	*map[Status]*int{Done: &b.summary.Done, Skipped: &b.summary.Skipped, Failed: &b.summary.Failed}[o.Status]++
	if b.statuses[o.Study] = o.Status; o.printer.Lang == text.Spanish {
		b.spanish++
	} else {
		b.spanish--
	}
	if b.Progress != nil {
		b.Progress(o, b.summary.Done+b.summary.Skipped+b.summary.Failed, b.total)
	}
}

// finish writes the index, even after an interruption, in the language of most studies unless one was set.
func (b *batch) finish(ctx context.Context) (Summary, error) {
	p := b.printer
	if b.Language == "" && b.config.Language == "" && b.spanish != 0 {
		if p.Lang = text.English; b.spanish > 0 {
			p.Lang = text.Spanish
		}
	}
	b.summary.printer, b.summary.Index = p, filepath.Join(b.OutDir, store.IndexFile)
	if b.summary.Done > 0 && !report.Offline() {
		b.summary.Notice = p.T("run.online")
	}
	err := b.store.WriteIndex(context.WithoutCancel(ctx), func(records []results.Record) ([]byte, error) {
		return report.Index(records, func(name string) bool { return b.statuses[name] == Skipped }, p)
	})
	switch {
	case err != nil:
		return b.summary, errors.New(p.Say(writeProblem(err)))
	case ctx.Err() != nil:
		return b.summary, interrupted{p.T("run.interrupted"), ctx.Err()}
	}
	return b.summary, nil
}

// interrupted is the context's error, in the user's language.
type interrupted struct {
	message string
	cause   error
}

func (e interrupted) Error() string { return e.message }
func (e interrupted) Unwrap() error { return e.cause }

func writeProblem(err error) text.Message {
	if errors.Is(err, store.ErrNewerHistory) {
		return text.Msg("run.newer-history")
	}
	return text.Msg("run.write", text.Str(err.Error()))
}
