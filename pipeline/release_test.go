package pipeline_test

import (
	"compress/gzip"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"corridor/pipeline"
)

// What release 1.0 read and wrote. These files are never edited.
const (
	frozen      = "testdata/release-1.0"
	frozenStudy = frozen + "/study"
)

// field is a path in a JSON document, such as ".counts[].id", and the kind of a value found there.
type field struct{ path, kind string }

func shapeOf(d document) []field {
	seen := map[field]bool{}
	var walk func(path string, d document)
	walk = func(path string, d document) {
		kind := map[byte]string{'{': "object", '[': "list", '"': "text", 't': "truth", 'f': "truth", 'n': "null"}[d[0]]
		switch seen[field{path, kind}] = true; kind {
		case "object":
			for name, value := range d.fields() {
				walk(path+"."+name, value)
			}
		case "list":
			for _, item := range d.items() {
				walk(path+"[]", item)
			}
		}
	}
	walk("", d)
	return slices.Collect(maps.Keys(seen))
}

func TestAStudyOfTheFirstReleaseGivesEveryFieldAndColumn(t *testing.T) {
	out := outputsOf(t, frozenStudy, pipeline.Options{})
	unzipped, err := gzip.NewReader(strings.NewReader(read(t, frozen, "results.json.gz")))
	must(t, err)
	then, err := io.ReadAll(unzipped)
	must(t, err)
	now := resultsIn(t, out)
	shape := shapeOf(now)
	for _, f := range shapeOf(then) {
		if !slices.Contains(shape, f) {
			t.Errorf("results.json lost %s, or changed its kind", f.path)
		}
	}
	for _, f := range now.at("findings").items() {
		if f.at("code").String() == "unused-input" && f.at("severity").String() == "warning" {
			t.Errorf("no longer read: %s", f.at("message"))
		}
	}
	for line := range strings.Lines(read(t, frozen, "columns.txt")) {
		columns := strings.Fields(line)
		header := csvRows(t, out, columns[0], ',')[0]
		if lost := slices.DeleteFunc(columns[1:], func(c string) bool { return slices.Contains(header, c) }); len(lost) > 0 {
			t.Errorf("%s lost %v", columns[0], lost)
		}
	}
}

func TestAHistoryOfTheFirstReleaseCarriesOn(t *testing.T) {
	out, then := t.TempDir(), read(t, frozen, "history.json")
	write(t, then, out, "study/history.json")
	batch(t, pipeline.Options{OutDir: out}, frozenStudy)
	before, after := document(then).at("runs").items(), document(read(t, out, "study/history.json")).at("runs").items()
	if len(after) != len(before)+1 {
		t.Fatalf("%d runs after %d", len(after), len(before))
	}
	for i, run := range before {
		for name, value := range run.fields() {
			if got := after[i].at(name); !slices.Equal(strings.Fields(string(got)), strings.Fields(string(value))) {
				t.Errorf("run %d: %s is now %s", i, name, got)
			}
		}
	}
	wantText(t, "the index", read(t, out, "index.html"), `class="trend"`)
}
