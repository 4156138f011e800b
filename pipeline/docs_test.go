package pipeline_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

// studyIn gathers the files that a page shows: each block that follows a line which starts with a file's name.
func studyIn(page string) fixture.Files {
	files := fixture.Files{}
	for _, match := range regexp.MustCompile("(?m)^`([^`]+\\.(?:csv|yaml))`.*:\n\n```\\w+\n([^`]*)```").FindAllStringSubmatch(page, -1) {
		files[match[1]] = match[2]
	}
	return files
}

func TestTheTutorialPrintsWhatItShows(t *testing.T) {
	page := read(t, "../docs/tutorial.md")
	files := studyIn(page)
	t.Chdir(t.TempDir())
	_, outcomes := batch(t, pipeline.Options{Language: "en"}, files.Write(t, ".", "grau"))
	grau := outcomes["grau"]
	if shown := "```text\n" + grau.Table + filepath.ToSlash(grau.String()) + "\n```"; !strings.Contains(page, shown) {
		t.Errorf("the tutorial should show:\n%s\n%v", shown, grau.Findings)
	}
	write(t, strings.Replace(files["volumes.csv"], "0.9\n", "2.1\n", 1), "grau/volumes.csv")
	checked, err := pipeline.Check([]string{"grau"}, pipeline.Options{})
	must(t, err)
	wantText(t, "the tutorial", page, filepath.ToSlash(checked[0].Findings[0].String()))
}

func TestTheSpanishQuickStartRunsWithNoWarning(t *testing.T) {
	dir := studyIn(read(t, "../docs/inicio-rapido.md")).Write(t, t.TempDir(), "mi-estudio")
	checked, err := pipeline.Check([]string{dir}, pipeline.Options{})
	must(t, err)
	if slices.ContainsFunc(checked[0].Findings, func(f pipeline.Finding) bool { return f.Severity != "note" }) {
		t.Fatal(checked[0].Findings)
	}
	if flow := resultsIn(t, outputsOf(t, dir, pipeline.Options{})).number(t, "scenarios/base/periods/peak/nodes/A/approaches/SB/flow_vph"); flow == 0 {
		t.Error("the north leg has no traffic")
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("../docs/*.md")
	must(t, err)
	for _, page := range append(pages, "../README.md") {
		for _, link := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
		if name := filepath.Base(page); name != "README.md" {
			wantText(t, "the README", read(t, "../README.md"), "(docs/"+name+")")
		}
	}
}

func TestTheOutputsPageNamesTheTablesAndOnlyRealFields(t *testing.T) {
	page, out := read(t, "../docs/outputs.md"), outputsOf(t, frozenStudy, pipeline.Options{})
	for name := range filesOf(t, filepath.Join(out, "tables")) {
		wantText(t, "docs/outputs.md", page, "`"+strings.TrimSuffix(name, ".csv")+"`")
	}
	shape := shapeOf(resultsIn(t, out))
	_, fields, _ := strings.Cut(page, "| path | fields |\n|---|---|\n")
	rows := regexp.MustCompile("(?m)^\\| `?…?([^`|]*)`? ?\\|(.*)").FindAllStringSubmatch(fields, -1)
	for _, row := range rows {
		for _, name := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(row[2], -1) {
			if !slices.ContainsFunc(shape, func(f field) bool { return strings.HasSuffix(f.path, row[1]+"."+name[1]) }) {
				t.Errorf("results.json has no %s.%s", row[1], name[1])
			}
		}
	}
	if len(rows) == 0 {
		t.Error("the page lists no fields")
	}
}
