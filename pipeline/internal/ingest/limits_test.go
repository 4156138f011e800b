package ingest

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

// oversizeWorkbook declares more than the limit, so it is refused before anything is unzipped.
func oversizeWorkbook(t *testing.T) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: table.MaxUnzippedBytes + 1})
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func expectLimit(t *testing.T, fsys fs.FS, want string) {
	t.Helper()
	const longest = 10 * time.Second // several times the slowest case, for a busy machine
	start := time.Now()
	found := Load(fsys, "test", &Config{}).Findings
	if took := time.Since(start); took > longest {
		t.Errorf("the refusal took %s", took)
	}
	expect(t, slices.DeleteFunc(found, func(f study.Finding) bool { return f.Code != study.LimitExceeded }), want)
}

func TestLimits(t *testing.T) {
	chained := "classes:\n  c0: &a0 {kind: light}\n" + numbered("  c%[2]d: &a%[2]d {<<: *a%[1]d, kind: light}\n", MaxYAMLDepth+1)
	for name, c := range map[string]struct{ file, content, want string }{
		"YAML size":      {"study.yaml", strings.Repeat("# x\n", MaxYAMLBytes/4+1), "error study.yaml: …limit of 0.25 MB"},
		"YAML brackets":  {"study.yaml", "title: " + strings.Repeat("[", 100_000), "error study.yaml:1: …limit of 32 levels"},
		"YAML dashes":    {"study.yaml", "scenarios:\n" + strings.Repeat("- ", 50_000), "error study.yaml:2: …limit of 32 levels"},
		"YAML merges":    {"study.yaml", chained, "error study.yaml:…limit of 32 levels"},
		"YAML aliases":   {"study.yaml", "title: &t x\nplace:\n" + strings.Repeat("  - *t\n", MaxYAMLAliases+1), "error study.yaml:203: …the limit is 200"},
		"YAML self":      {"study.yaml", "title: &t\n  *t\n", "error study.yaml:1: …aliases that multiply"},
		"YAML expansion": {"study.yaml", "count_files:\n  - &m {file: a, columns: {" + numbered("c%d: c%d, ", 1500) + "z: z}}\n" + strings.Repeat("  - *m\n", 150), "error study.yaml:1: …aliases that multiply"},
		"scenarios":      {"study.yaml", "scenarios:\n" + numbered("  - id: s%d-%d\n", MaxScenarios+1), "error study.yaml:102: …limit of 100 items"},
		"periods":        {"study.yaml", "periods:\n" + numbered("  p%d-%d: 6:00-9:00\n", MaxPeriods+1), "error study.yaml:26: …limit of 24 items"},
		"notes":          {"notes.md", strings.Repeat("x", MaxNotesBytes+1), "error notes.md: …limit of 1 MB"},
		"rows":           {"field/spot_speeds.csv", "site,speed_kmh\n" + strings.Repeat("A,50\n", MaxTableRows+1), "error field/spot_speeds.csv:200002: …limit of 200,000 rows"},
		"columns":        {"lanes.csv", strings.Repeat("x,", table.MaxColumns+1), "error lanes.csv:1: …limit of 2,000 columns"},
		"unzipped size":  {"counts.xlsx", oversizeWorkbook(t), "error counts.xlsx: …unzips to over the limit of 256 MB"},
		"nodes":          {"nodes.csv", "node,control\n" + numbered("N%d-%d,none\n", MaxNodes+1), "error nodes.csv:2002: …limit of 2,000 items"},
		"phases":         {"signals.csv", "node,phase,movements,green_s,yellow_s\n" + numbered("B,%d-%d,EB,5,3\n", MaxPhases+1), "error signals.csv:34: …limit of 32 items"},
	} {
		t.Run(name, func(t *testing.T) { expectLimit(t, crossing.with(folder{c.file: c.content}).tree(), c.want) })
	}
}

func TestAnOversizeFileIsRefused(t *testing.T) {
	dir := t.TempDir()
	err := os.CopyFS(dir, crossing.tree())
	if err = errors.Join(err, os.Truncate(filepath.Join(dir, "lanes.csv"), table.MaxFileBytes+1)); err != nil {
		t.Fatal(err)
	}
	expectLimit(t, os.DirFS(dir), "error lanes.csv: …limit of 256 MB")
}
