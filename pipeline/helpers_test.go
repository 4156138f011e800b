package pipeline_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

const losSauces = "../inputs/los-sauces"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func write(t testing.TB, content string, path ...string) {
	t.Helper()
	file := filepath.Join(path...)
	must(t, os.MkdirAll(filepath.Dir(file), 0o777))
	must(t, os.WriteFile(file, []byte(content), 0o666))
}

// filesOf reads a whole folder.
func filesOf(t testing.TB, dir string) fixture.Files {
	t.Helper()
	files := fixture.Files{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = read(t, dir, name)
		}
		return err
	}))
	return files
}

// batch runs studies, and gives each one's outcome by its name.
func batch(t testing.TB, o pipeline.Options, dirs ...string) (pipeline.Summary, map[string]pipeline.Outcome) {
	t.Helper()
	outcomes := map[string]pipeline.Outcome{}
	o.Progress = func(outcome pipeline.Outcome, _, _ int) { outcomes[outcome.Study] = outcome }
	summary, err := pipeline.Run(t.Context(), dirs, o)
	must(t, err)
	return summary, outcomes
}

// outputsOf runs one study into a new folder, and gives the folder of its outputs.
func outputsOf(t testing.TB, dir string, o pipeline.Options) string {
	t.Helper()
	o.OutDir = t.TempDir()
	_, outcomes := batch(t, o, dir)
	outcome := outcomes[filepath.Base(dir)]
	if outcome.Status != pipeline.Done {
		t.Fatalf("%s: %v", outcome, outcome.Findings)
	}
	return filepath.Dir(outcome.Report)
}

// document is a JSON value, read as a user's program would read it.
type document json.RawMessage

func (d *document) UnmarshalJSON(data []byte) error {
	*d = append((*d)[:0], data...)
	return nil
}

func resultsIn(t testing.TB, dir string) document { return document(read(t, dir, "results.json")) }

func (d document) fields() (fields map[string]document) {
	_ = json.Unmarshal(d, &fields) // any other kind of value has none
	return fields
}

func (d document) items() (items []document) {
	_ = json.Unmarshal(d, &items)
	return items
}

func (d document) String() string {
	var s string
	if json.Unmarshal(d, &s) != nil {
		return string(d)
	}
	return s
}

// at follows a path such as "scenarios/base/periods/peak". A step into a list takes the item with that id.
func (d document) at(path string) document {
	for step := range strings.SplitSeq(path, "/") {
		next := d.fields()[step]
		for _, item := range d.items() {
			if item.fields()["id"].String() == step {
				next = item
			}
		}
		d = next
	}
	return d
}

func (d document) number(t testing.TB, path string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(string(d.at(path)), 64)
	if err != nil {
		t.Fatalf("%s is not a number: %q", path, d.at(path))
	}
	return v
}

func wantText(t testing.TB, what, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s lacks %q:\n%.600s", what, part, got)
		}
	}
}

// missingTool skips a test on a developer's machine, and fails it in CI.
func missingTool(t *testing.T, name string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", name)
	}
	t.Skipf("%s is not installed", name)
}
