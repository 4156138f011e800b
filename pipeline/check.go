package pipeline

import (
	"io/fs"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Check reads, analyses and audits the studies in and under dirs, and writes nothing. Each outcome is
// Done or Failed, and its Table tells how the count files were read. Only the options' ConfigFile and Language apply.
func Check(dirs []string, o Options) ([]Outcome, error) {
	s, err := newSettings(o)
	if err != nil {
		return nil, err
	}
	folders, err := s.discover(dirs)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(folders))
	for i := range folders {
		j := &job{settings: s, folder: &folders[i], printer: s.printer}
		j.guarded(func(fsys fs.FS) { j.analyse(fsys) })
		found, p := j.findings.Ranked(), j.printer
		out := Outcome{Study: j.folder.name, Status: Done, Findings: publish(found, j.folder.dir, p), printer: p}
		if found.Failed() {
			out.Status = Failed
		}
		var account strings.Builder
		describeReadings(&account, j.loaded.Readings, p)
		out.Table = account.String()
		out.line = p.T("run.checked", text.Str(text.OneLine(out.Study)),
			text.Int(found.Count(study.Error)), text.Int(found.Count(study.Warning)), text.Int(found.Count(study.Note)))
		outcomes[i] = out
	}
	return outcomes, nil
}
