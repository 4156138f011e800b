package pipeline

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/ingest/utdf"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
	"corridor/templates"
)

// Init writes a study folder that runs as it is: a commented starter in a language or, if example is
// "los-sauces", that study. dir must be new or empty. It gives a line that tells what to do next.
func Init(dir, example, language string) (next string, err error) {
	p, err := printerFor(language, "")
	if err != nil {
		return "", err
	}
	source := "studies/starter-" + string(p.Lang)
	if example == "los-sauces" {
		source = "studies/" + example
	} else if example != "" {
		return "", choiceError(p, "--example", example, "los-sauces")
	}
	files, err := fs.Sub(templates.Files, source)
	if err != nil {
		return "", err
	}
	return create(dir, p, func() error { return os.CopyFS(dir, files) })
}

// ImportOptions choose the signals to import: those along a street, or those between two nodes.
type ImportOptions struct {
	Street, From, To string
	Language         string
}

// ImportUTDF writes a study folder from a Synchro UTDF 8 combined file. dir must be new or empty.
// The findings list what had to be approximated, and what looks wrong in the data.
func ImportUTDF(file, dir string, o ImportOptions) (next string, found []Finding, err error) {
	p, err := printerFor(o.Language, "")
	if err != nil {
		return "", nil, err
	}
	if (o.From == "") != (o.To == "") || o.Street+o.From == "" {
		return "", nil, usageError(p.T("run.import-usage"))
	}
	book, problem := openBook(file, table.Options{})
	if problem != nil {
		return "", nil, asError(publish(study.Findings{*problem}, "", p))
	}
	files, notes := utdf.Import(book, utdf.Selection{Street: o.Street, From: o.From, To: o.To}, p.Lang)
	if found = publish(notes, "", p); failed(found) {
		return "", nil, asError(found)
	}
	next, err = create(dir, p, func() error {
		err := os.MkdirAll(dir, 0o777)
		for _, f := range files {
			err = errors.Join(err, os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o666))
		}
		return err
	})
	if err != nil {
		return "", nil, err
	}
	j := &job{settings: &settings{Options: Options{Language: string(p.Lang)}}, folder: &folder{dir: dir}}
	j.guarded(func(fsys fs.FS) { j.analyse(fsys) })
	for _, f := range publish(j.findings, dir, p) {
		if f.Severity == string(study.Error) || f.Code == string(study.ImplausibleVolume) {
			found = append(found, f)
		}
	}
	return next, found, nil
}

func create(dir string, p text.Printer, write func() error) (next string, err error) {
	entries, _ := os.ReadDir(dir) // a folder that is not there yet is empty
	for _, entry := range entries {
		if !ingest.Clutter(entry.Name()) {
			return "", errors.New(p.T("run.not-empty", text.Str(dir)))
		}
	}
	if err := write(); err != nil {
		return "", errors.New(p.Say(writeProblem(err)))
	}
	return p.T("run.created", text.Str(dir)), nil
}
