// Package pipeline runs corridor traffic studies: it reads study folders, analyses them by the
// Highway Capacity Manual, and writes their reports. What it exports is kept working in every
// later release. Programs read a study's figures from its results.json.
package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Version is the release of the program.
const Version = "1.0.0"

// Options are the settings of a run. The zero value reads config.yaml in the working folder, if
// there is one, and otherwise takes studies from "inputs" and writes to "outputs".
type Options struct {
	ConfigFile string
	OutDir     string
	// Language is "es" or "en" for all reports and messages. Blank leaves each study its own.
	Language string
	// Jobs is how many studies run at once; 0 is one for each processor.
	Jobs int
	// Force reruns studies that have not changed.
	Force bool
	// Simulate runs SUMO for every study.
	Simulate bool
	// Progress, if set, is called after each study, never concurrently.
	Progress func(o Outcome, finished, total int)
}

// ErrUsage marks an error in the options or arguments, as against one in a study.
var ErrUsage = errors.New("wrong usage")

// usageError carries its own message, and matches ErrUsage.
type usageError string

func (e usageError) Error() string        { return string(e) }
func (e usageError) Is(target error) bool { return target == ErrUsage }

// Finding is an error, a warning or a note about a study's data or results.
type Finding struct {
	Code     string
	Severity string // "error", "warning" or "note"
	File     string // as a path from the working folder; blank if it has none
	Line     int
	Column   string
	Message  string

	label string
}

// String writes "file:line: column: message", with the severity in words unless it is an error.
func (f Finding) String() string {
	parts := []string{study.Source{File: f.File, Line: f.Line}.String(), f.label, f.Column, f.Message}
	return text.OneLine(strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ": "))
}

// publish ranks findings and puts them in the reader's language. dir is the folder of their files.
func publish(found study.Findings, dir string, p text.Printer) []Finding {
	var list []Finding
	for _, f := range found.Ranked() {
		out := Finding{Code: string(f.Code), Severity: string(f.Severity), File: f.File, Line: f.Line, Column: f.Column, Message: p.Say(f.Message)}
		if f.File != "" && dir != "" {
			out.File = filepath.Join(dir, filepath.FromSlash(f.File))
		}
		if f.Severity != study.Error {
			out.label = p.T("severity." + string(f.Severity))
		}
		if f.Scenario != "" {
			out.Message = p.T("in-scenario", text.Str(f.Scenario), text.Str(out.Message))
		}
		list = append(list, out)
	}
	return list
}

func failed(found []Finding) bool {
	return slices.ContainsFunc(found, func(f Finding) bool { return f.Severity == string(study.Error) })
}

// asError joins the findings that are errors; nil if there is none.
func asError(found []Finding) error {
	var all []error
	for _, f := range found {
		if f.Severity == string(study.Error) {
			all = append(all, errors.New(f.String()))
		}
	}
	return errors.Join(all...)
}

// printerFor speaks the language asked for, else the fallback, else that of the user's system.
func printerFor(language string, fallback text.Lang) (text.Printer, error) {
	system := text.English
	if strings.HasPrefix(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"), displayLanguage()), "es") {
		system = text.Spanish
	}
	p := text.Printer{Lang: cmp.Or(text.Lang(language), fallback, system)}
	if p.Lang != text.English && p.Lang != text.Spanish {
		p.Lang = system
		return p, choiceError(p, "--lang", language, "es, en")
	}
	return p, nil
}

func choiceError(p text.Printer, flag, value, choices string) error {
	return usageError(fmt.Sprintf("%s: %s", flag, p.T("cell.choice", text.Quote(value), text.Str(choices))))
}

// readFile reads a file that the user named.
func readFile(path string, limit int64) ([]byte, *study.Finding) {
	return table.ReadFile(os.DirFS(filepath.Dir(path)), filepath.Base(path), path, limit)
}

// settings are the options laid over the config file.
type settings struct {
	Options
	config  ingest.Config
	printer text.Printer
}

func newSettings(o Options) (*settings, error) {
	s := &settings{Options: o, config: ingest.Config{Inputs: "inputs", Outputs: "outputs"}}
	var err error
	if s.printer, err = printerFor(o.Language, ""); err != nil {
		return nil, err
	}
	if o.Jobs < 0 {
		return nil, choiceError(s.printer, "--jobs", fmt.Sprint(o.Jobs), "0, 1, 2…")
	}
	file := cmp.Or(o.ConfigFile, "config.yaml")
	if _, err := os.Stat(file); err == nil || o.ConfigFile != "" {
		data, problem := readFile(file, ingest.MaxYAMLBytes)
		if problem != nil {
			return nil, usageError(publish(study.Findings{*problem}, "", s.printer)[0].String())
		}
		var found study.Findings
		s.config, found = ingest.ReadConfig(file, data)
		s.printer, _ = printerFor(o.Language, s.config.Language)
		if err := asError(publish(found, "", s.printer)); err != nil {
			return nil, err
		}
	}
	s.OutDir, s.Jobs = cmp.Or(o.OutDir, s.config.Outputs, "outputs"), cmp.Or(o.Jobs, s.config.Jobs)
	return s, nil
}
