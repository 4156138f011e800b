package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"corridor/pipeline/internal/compute"
	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/report"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/store"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// job is one study on its way through the stages.
type job struct {
	*settings
	folder   *folder
	printer  text.Printer
	loaded   ingest.Loaded
	results  *results.Results
	findings study.Findings
}

// guarded runs a stage, and turns a fault of the program into an error of this one study.
func (j *job) guarded(stage func(fsys fs.FS)) {
	defer func() {
		if cause := recover(); cause != nil {
			j.findings.Add(study.Invalid(study.Source{}, "", "run.internal", text.Str(fmt.Sprint(cause))))
		}
	}()
	root, err := os.OpenRoot(j.folder.dir)
	if err != nil {
		j.findings.Add(study.Invalid(study.Source{}, "", "run.no-folder", text.Str(j.folder.dir)))
		return
	}
	defer func() { _ = root.Close() }() // only read
	stage(root.FS())
}

// analyse reads the study and computes its results, and reports whether it could.
func (j *job) analyse(fsys fs.FS) bool {
	j.loaded = ingest.Load(fsys, j.folder.name, &j.config)
	j.printer = text.Printer{Lang: text.Lang(cmp.Or(j.Language, j.loaded.Language)), USUnits: j.loaded.USUnits}
	if j.findings.Add(j.loaded.Findings...); j.findings.Failed() {
		return false
	}
	var found study.Findings
	j.results, found = compute.Run(j.loaded.Study)
	j.results.Version = Version
	j.findings.Add(found...)
	return !j.findings.Failed()
}

func (b *batch) runStudy(ctx context.Context, f *folder) Outcome {
	j := &job{settings: b.settings, folder: f, printer: b.printer}
	if f.refusal != nil {
		j.findings.Add(*f.refusal)
		if f.refusal.Message.Key != "run.same-name" {
			return j.outcome(Failed, nil)
		}
	}
	slot, err := b.store.Lock(ctx, f.name)
	if err != nil {
		j.failToWrite(err)
		return j.outcome(Failed, nil)
	}
	status, run := Failed, (*results.Run)(nil)
	if f.refusal == nil {
		j.guarded(func(fsys fs.FS) { status, run = j.refresh(ctx, fsys, slot, b.fingerprint(fsys, f, b.outReal)) })
	}
	if status != Failed {
		err = slot.MarkCurrent()
	} else if ctx.Err() == nil && (slices.ContainsFunc(j.findings, isAboutAStudy) || hasHistory(slot)) {
		// On a full disk the mark may not fit; the failure is reported all the same.
		_ = slot.MarkFailed(j.outcome(Failed, nil).reason(), time.Now().UTC().Truncate(time.Second))
	}
	if err = errors.Join(err, slot.Unlock()); err != nil {
		j.failToWrite(err)
		status = Failed
	}
	return j.outcome(status, run)
}

// isAboutAStudy is false for a mistyped folder, which has no place in the index.
func isAboutAStudy(f study.Finding) bool { return f.Message.Key != "run.no-folder" }

func hasHistory(slot *store.Slot) bool {
	runs, _ := slot.History()
	return runs != nil
}

func (j *job) failToWrite(err error) {
	j.findings.Add(study.Finding{Code: study.OutputFailed, Severity: study.Error, Message: writeProblem(err)})
}

// refresh brings the study's outputs up to date.
func (j *job) refresh(ctx context.Context, fsys fs.FS, slot *store.Slot, fingerprint string) (Status, *results.Run) {
	stamp, whole := slot.Whole()
	if whole && !j.Force && fingerprint != "" && stamp.Inputs == fingerprint && (stamp.Simulator == "" || stamp.Simulator == simulatorID()) {
		if runs, _ := slot.History(); len(runs) > 0 {
			run := &runs[len(runs)-1]
			j.printer = text.Printer{Lang: text.Lang(run.Language), USUnits: run.USUnits}
			return Skipped, run
		}
	}
	if !j.analyse(fsys) {
		return Failed, nil
	}
	run, err := j.write(ctx, slot, store.Stamp{Inputs: fingerprint})
	if err != nil {
		j.failToWrite(err)
		return Failed, nil
	}
	return Done, run
}

func (j *job) write(ctx context.Context, slot *store.Slot, stamp store.Stamp) (*results.Run, error) {
	draft, err := slot.Begin()
	if err != nil {
		return nil, err
	}
	s, r := j.loaded.Study, j.results
	if j.Simulate || s.Simulate {
		if stamp.Simulator = simulatorID(); !j.simulate(ctx, draft.Dir) {
			stamp.Inputs = "" // try again next time
		}
	}
	r.Findings = results.Render(j.findings.Ranked(), j.printer)
	if err := errors.Join(report.Write(s, r, j.printer, draft.Write), writePlans(s, draft), ctx.Err()); err != nil {
		return nil, err
	}
	run := &results.Run{
		Time: time.Now().UTC().Truncate(time.Second), Version: Version, Title: s.Title, Language: string(j.printer.Lang), USUnits: s.USUnits,
	}
	run.Headlines, run.Warnings = r.Headlines()
	return run, draft.Commit(stamp, *run)
}

// writePlans writes each retimed plan as a table that can be used as input.
func writePlans(s *study.Study, draft *store.Draft) error {
	for i := range s.Scenarios {
		if scenario := &s.Scenarios[i]; scenario.Retime && scenario.PlansRetimed {
			data, err := ingest.WriteTable(scenario.Phases)
			if err == nil {
				err = draft.Write("scenarios/"+scenario.ID+"/signals.csv", data)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *job) outcome(status Status, run *results.Run) Outcome {
	p, name := j.printer, text.Str(text.OneLine(j.folder.name))
	o := Outcome{Study: j.folder.name, Status: status, Findings: publish(j.findings, j.folder.dir, p), printer: p}
	if status == Failed {
		o.line = p.T("run.failed", name, text.Int(j.findings.Ranked().Count(study.Error)))
		return o
	}
	o.Report, o.Table = filepath.Join(j.OutDir, j.folder.name, report.PageFile), report.Terminal(run, p)
	if o.line = p.T("run.skipped", name, text.Str(o.Report)); status == Done {
		o.line = p.T("run.done", name, text.Str(o.Report), text.Int(j.findings.Ranked().Count(study.Warning)))
	}
	return o
}

// reason is the first error, short of the path to the study.
func (o Outcome) reason() string {
	first := o.Findings[0]
	if _, inside, found := strings.Cut(filepath.ToSlash(first.File), o.Study+"/"); found {
		first.File = inside
	}
	return first.String()
}
