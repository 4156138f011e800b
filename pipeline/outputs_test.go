package pipeline_test

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"image"
	"image/png"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/report"
	"corridor/pipeline/internal/text"
)

// pageOf is a report without its scripts' code.
func pageOf(t *testing.T, out string) string {
	page, _, _ := strings.Cut(read(t, out, "report.html"), "</main>")
	return page
}

func TestEveryCaseReadsWellInEachLanguageAndUnits(t *testing.T) {
	flaw := regexp.MustCompile(`.{0,40}(` + text.MissingMark + `|\bNaN\b|\bInf\b|%!|\{\d\}|ZgotmplZ).{0,40}`)
	for _, c := range referenceCases(t) {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			files := filesOf(t, c.dir)
			settings := regexp.MustCompile(`(?m)^units:.*$`).ReplaceAllString(files["study.yaml"], "")
			for language, units := range map[string]string{"es": "metric", "en": "us"} {
				dir := files.With("study.yaml", settings+"\nunits: "+units).Write(t, t.TempDir(), c.name)
				page := pageOf(t, outputsOf(t, dir, pipeline.Options{Language: language}))
				wantText(t, "the report", page, `<html lang="`+language+`"`, `<section id="summary">`, `<section id="provenance">`)
				if found := flaw.FindString(page); found != "" {
					t.Errorf("%s: %s", language, found)
				}
			}
		})
	}
}

func TestTheSameInputGivesTheSameBytes(t *testing.T) {
	inputs := filesOf(t, losSauces)
	moved := inputs.Write(t, filepath.Join(t.TempDir(), "otro año"), "los-sauces")
	first, second := filesOf(t, outputsOf(t, losSauces, pipeline.Options{})), filesOf(t, outputsOf(t, moved, pipeline.Options{}))
	for name := range first {
		if name != "history.json" && name != ".manifest.json" && first[name] != second[name] {
			t.Errorf("%s differs", name)
		}
	}
	if size := len(first["report.html"]); size == 0 || size > 2_500_000 {
		t.Errorf("the report has %d bytes", size)
	}
	if !maps.Equal(inputs, filesOf(t, moved)) {
		t.Error("the run changed its inputs")
	}
}

func TestASectionWithNoDataIsLeftOut(t *testing.T) {
	counts := fixture.Files{"counts.csv": filesOf(t, losSauces)["counts/2022-04-25.csv"]}
	page := pageOf(t, outputsOf(t, counts.Write(t, t.TempDir(), "counts"), pipeline.Options{}))
	var sections []string
	for _, match := range regexp.MustCompile(`<section id="(\w+)"`).FindAllStringSubmatch(page, -1) {
		sections = append(sections, match[1])
	}
	if want := []string{"summary", "counts", "quality", "provenance"}; !slices.Equal(sections, want) {
		t.Errorf("sections %v, want %v", sections, want)
	}
}

func TestTheCoverAndTheNotes(t *testing.T) {
	var picture bytes.Buffer
	must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 2, 2))))
	study := fixture.Arterial(1).With("logo.png", picture.String()).With("fotos/cola.png", picture.String()).
		With("study.yaml", "language: es\ntitle: Av. Perú\nclient: Municipalidad\nanalyst: Oficina técnica\ndate: 2026-03-04\nlogo: logo.png").
		With("notes.md", "# Visita\n\nAcceso <Norte>.\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\n![Cola](fotos/cola.png) [enlace](javascript:alert(1))")
	page := pageOf(t, outputsOf(t, study.Write(t, t.TempDir(), "cover"), pipeline.Options{}))
	inlined := base64.StdEncoding.EncodeToString(picture.Bytes())
	wantText(t, "the report", page, "<h1>Av. Perú</h1>", "Municipalidad", "Oficina técnica", "4 de marzo de 2026",
		`<img class="logo" alt="" src="data:image/png;base64,`, `<img alt="Cola" src="data:image/png;base64,`+inlined, "<h3>Visita</h3>", "&lt;Norte&gt;", "<td>2</td>")
	if strings.Contains(page, "javascript:") {
		t.Error("a link in the notes runs a script")
	}
}

const (
	markup  = `</script><img src=x onerror=console.error(1)>`
	formula = `=1+2`
)

// hostile is Los Sauces with markup and formulas wherever a user can type.
func hostile(t *testing.T) string {
	files := filesOf(t, losSauces)
	rename := strings.NewReplacer("II-ida", markup, "I-regreso", formula, "P3", "P3"+markup, "P5", "@SUM(5)",
		"name: Mototaxi", "name: '"+markup+"'", "name: Bus", "name: '"+formula+"'", "Proyección a cinco años", "'"+markup+"'",
		"title: Jr. Los Sauces – Manuel Seoane", "title: '"+markup+"'\nclient: '"+markup+"'")
	for name, content := range files {
		files[name] = rename.Replace(content)
	}
	return files.Write(t, t.TempDir(), "hostile")
}

func TestUsersTextStaysText(t *testing.T) {
	out := outputsOf(t, hostile(t), pipeline.Options{})
	for name, page := range map[string]string{"report": pageOf(t, out), "index": read(t, out, "..", "index.html")} {
		if wantText(t, name, page, "&lt;/script&gt;&lt;img"); strings.Contains(page, "<img src=x") {
			t.Errorf("the %s holds a user's markup", name)
		}
	}
	wantText(t, "segments.csv", read(t, out, "tables/segments.csv"), ";'=1+2;")
	for name := range filesOf(t, filepath.Join(out, "tables")) {
		for _, cell := range slices.Concat(csvRows(t, out, name, ';')...) {
			if strings.HasPrefix(cell, "=") || strings.HasPrefix(cell, "@") {
				t.Errorf("%s: Excel would run %q", name, cell)
			}
		}
	}
	book, found := workbook(t, out), 0
	for _, sheet := range book.GetSheetList() {
		cells, err := book.SearchSheet(sheet, formula)
		must(t, err)
		for _, cell := range cells {
			if f, _ := book.GetCellFormula(sheet, cell); f != "" {
				t.Errorf("%s!%s is a formula", sheet, cell)
			}
			found++
		}
	}
	if found == 0 {
		t.Error("the workbook lost the name")
	}
}

func csvRows(t *testing.T, out, name string, separator rune) [][]string {
	content, marked := strings.CutPrefix(read(t, out, "tables", name), "\ufeff")
	if !marked {
		t.Errorf("%s has no byte-order mark", name)
	}
	r := csv.NewReader(strings.NewReader(content))
	r.Comma = separator
	rows, err := r.ReadAll()
	must(t, err)
	return rows
}

func workbook(t *testing.T, out string) *excelize.File {
	book, err := excelize.OpenFile(filepath.Join(out, "results.xlsx"))
	must(t, err)
	t.Cleanup(func() { must(t, book.Close()) })
	return book
}

func TestTablesAndWorkbookHoldTheResults(t *testing.T) {
	for _, c := range []struct {
		settings, sheet, header, column, decimal string
		separator                                rune
		perKmh                                   float64
	}{
		{"language: es", "Tramos", "Velocidad de viaje (km/h)", "travel_speed_kmh", ",", ';', 1},
		{"units: us", "Segments", "Travel speed (mi/h)", "travel_speed_mph", ".", ',', 1 / 1.609344},
	} {
		out := outputsOf(t, fixture.Arterial(2).With("study.yaml", c.settings).Write(t, t.TempDir(), "two"), pipeline.Options{})
		want := c.perKmh * resultsIn(t, out).number(t, "scenarios/base/periods/peak/segments/E1/travel_speed_kmh")
		rows := csvRows(t, out, "segments.csv", c.separator)
		column := slices.Index(rows[0], c.column)
		if column < 0 {
			t.Fatalf("no %s in %v", c.column, rows[0])
		}
		whole, fraction, _ := strings.Cut(rows[1][column], c.decimal)
		got, err := strconv.ParseFloat(whole+"."+fraction, 64)
		must(t, err)
		fixture.Near(t, "speed in the CSV", got, want, 1e-4)

		book := workbook(t, out)
		cells, err := book.GetRows(c.sheet, excelize.Options{RawCellValue: true})
		must(t, err)
		got, err = strconv.ParseFloat(cells[1][column], 64)
		must(t, err)
		fixture.Near(t, "speed in the workbook", got, want, 1e-4)
		name, _ := excelize.CoordinatesToCellName(column+1, 2)
		kind, _ := book.GetCellType(c.sheet, name)
		panes, _ := book.GetPanes(c.sheet)
		if cells[0][column] != c.header || !panes.Freeze || panes.YSplit != 1 || kind != excelize.CellTypeUnset {
			t.Errorf("header %q, panes %+v, cell type %v", cells[0][column], panes, kind)
		}
	}
}

func TestTheRunSaysWhenReportsNeedTheNetwork(t *testing.T) {
	out := t.TempDir()
	summary, _ := batch(t, pipeline.Options{OutDir: out}, fixture.Arterial(1).Write(t, t.TempDir(), "one"))
	if linked := strings.Contains(read(t, out, "one/report.html"), "<script src="); linked == report.Offline() || linked != (summary.Notice != "") {
		t.Errorf("linked %t, built in %t, notice %q", linked, report.Offline(), summary.Notice)
	}
}

func TestAYearOfCountsGivesAShortReport(t *testing.T) {
	rowsOf := func(days int) int {
		return strings.Count(pageOf(t, outputsOf(t, countedFor(days).Write(t, t.TempDir(), "counted"), pipeline.Options{})), "<tr")
	}
	if week, year := rowsOf(7), rowsOf(365); year > week+50 {
		t.Errorf("%d table rows for a year, and %d for a week", year, week)
	}
}

func TestTheSummaryGivesNoDelayForTrafficThatCannotPass(t *testing.T) {
	jam := fixture.Arterial(1).With("nodes.csv", "node,control,major | N0,stop,EW").
		With("study.yaml", "scenarios: [{id: signal}]").With("scenarios/signal/nodes.csv", "node,control | N0,signal")
	summary, _, _ := strings.Cut(pageOf(t, outputsOf(t, jam.Write(t, t.TempDir(), "jam"), pipeline.Options{})), "</section>")
	_, summary, _ = strings.Cut(summary, `<section id="summary">`)
	wantText(t, "the summary", summary, "cannot get through", "The best alternative")
	if figure := regexp.MustCompile(`\d,\d{3}|100%`).FindString(summary); figure != "" {
		t.Errorf("the summary gives %s:\n%s", figure, summary)
	}
}
