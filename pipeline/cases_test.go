package pipeline_test

import (
	"encoding/csv"
	"flag"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

// referenceCase is a study, and the rows of its expected.csv: path, published value, tolerance.
type referenceCase struct {
	name, dir string
	expected  [][]string
}

func referenceCases(t *testing.T) (cases []referenceCase) {
	files, err := filepath.Glob("testdata/cases/*/expected.csv")
	if len(files) == 0 {
		t.Fatal("no reference cases", err)
	}
	for _, file := range files {
		rows, err := csv.NewReader(strings.NewReader(read(t, file))).ReadAll()
		must(t, err)
		c := referenceCase{filepath.Base(filepath.Dir(file)), filepath.Dir(file), rows[1:]}
		if _, err := os.Stat(filepath.Join(c.dir, "study.yaml")); err != nil {
			c.dir = filepath.Join("..", "inputs", c.name)
		}
		cases = append(cases, c)
	}
	return cases
}

var update = flag.Bool("update", false, "rewrite the tables of docs/validation.md")

func TestPublishedValuesHold(t *testing.T) {
	const page, heading = "../docs/validation.md", "\n## Value by value\n"
	tables := "\nEach pair is the published value, in metric units, and then ours.\n"
	for _, c := range referenceCases(t) {
		results, item, parent := resultsIn(t, outputsOf(t, c.dir, pipeline.Options{})), "", document(nil)
		tables += fmt.Sprintf("\n<details><summary>%s: %d values</summary>\n\n| item | values |\n|---|---", c.name, len(c.expected))
		for _, row := range c.expected {
			dir, name := path.Split(row[0])
			if dir == item {
				tables += "; "
			} else {
				item, parent = dir, results.at(strings.TrimSuffix(dir, "/"))
				tables += " |\n| " + strings.Join(strings.Fields(listNames.ReplaceAllString("/"+dir, " ")), " ") + " | "
			}
			tables += fmt.Sprintf("`%s` %s / %s", name, row[1], compare(t, row, parent.at(name)))
		}
		tables += " |\n\n</details>\n"
	}
	prose, shown, _ := strings.Cut(read(t, page), heading)
	if *update {
		write(t, prose+heading+tables, page)
	} else if diff := cmp.Diff(shown, tables); diff != "" {
		t.Errorf("%s is out of date; run this test with -update: %s", page, diff)
	}
}

var listNames = regexp.MustCompile(`/((scenarios|periods/peak|periods|approaches|groups|days|peaks|field)/)?`)

// compare checks a result against a row of expected.csv, and writes it with as many decimals as the published value.
func compare(t *testing.T, row []string, got document) string {
	if row[2] == "" {
		if got.String() != row[1] {
			t.Errorf("%s = %s, want %s", row[0], got, row[1])
		}
		return got.String()
	}
	var numbers [3]float64
	for i, s := range []string{string(got), row[1], row[2]} {
		var err error
		if numbers[i], err = strconv.ParseFloat(s, 64); err != nil {
			t.Fatalf("%s: %v", row[0], err)
		}
	}
	fixture.Near(t, row[0], numbers[0], numbers[1], numbers[2]+1e-9)
	_, decimals, _ := strings.Cut(row[1], ".")
	return strconv.FormatFloat(numbers[0], 'f', len(decimals), 64)
}

func TestLosSaucesAgreesWithASeparateCalculation(t *testing.T) {
	results := resultsIn(t, outputsOf(t, losSauces, pipeline.Options{}))
	base := results.at("scenarios/base/periods/peak")
	if got := base.at("los").String(); got != "D" {
		t.Errorf("corridor LOS %s, want D", got)
	}
	// The separate calculation is given in whole numbers, and has no upstream filtering, which lowers delay.
	for at, want := range map[string]float64{
		"directions/EB/pct_of_base_ffs": 50, "directions/WB/pct_of_base_ffs": 43,
		"nodes/P2/delay_s": 32, "nodes/P3/delay_s": 60, "nodes/P5/delay_s": 14,
	} {
		fixture.Near(t, at, base.number(t, at), want, 0.1*want)
	}
	var repeats []string
	for _, f := range results.at("findings").items() {
		if f.at("code").String() == "repeated-counts" {
			repeats = append(repeats, string(f.at("sites")))
		}
	}
	slices.Sort(repeats)
	want := []string{`["I-ida","II-regreso"]`, `["I-regreso","II-ida"]`, `["III","V"]`}
	if diff := cmp.Diff(want, repeats); diff != "" {
		t.Errorf("repeated counts: %s", diff)
	}
}

func TestRetimingCutsDelay(t *testing.T) {
	for _, c := range []struct {
		dir, before string
		leastCut    float64
	}{{losSauces, "no-parking", 0.35}, {"../inputs/duran", "base", 0.50}} {
		scenarios := resultsIn(t, outputsOf(t, c.dir, pipeline.Options{})).at("scenarios")
		before, after := scenarios.number(t, c.before+"/periods/peak/delay_veh_h"), scenarios.number(t, "retimed/periods/peak/delay_veh_h")
		if cut := 1 - after/before; cut < c.leastCut {
			t.Errorf("%s: delay falls by %.2f, want %.2f", c.dir, cut, c.leastCut)
		}
	}
}

func TestARetimedPlanUsedAsInputGivesTheSameResults(t *testing.T) {
	out := outputsOf(t, losSauces, pipeline.Options{})
	study := filesOf(t, losSauces).With("signals.csv", read(t, out, "scenarios/retimed/signals.csv"))
	again := outputsOf(t, study.Write(t, t.TempDir(), "again"), pipeline.Options{})
	want, got := resultsIn(t, out).at("scenarios/retimed/periods/peak"), resultsIn(t, again).at("scenarios/no-parking/periods/peak")
	for _, part := range []string{"delay_veh_h", "nodes", "segments", "directions"} {
		if diff := cmp.Diff(string(want.at(part)), string(got.at(part))); diff != "" || want.at(part) == nil {
			t.Errorf("%s: %s", part, diff)
		}
	}
}

func TestTheBundledExampleIsTheStudyUnderInputs(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "example")
	_, err := pipeline.Init(dir, "los-sauces", "en")
	must(t, err)
	if diff := cmp.Diff(filesOf(t, losSauces), filesOf(t, dir)); diff != "" {
		t.Errorf("copy inputs/los-sauces to templates/studies: %s", diff)
	}
}
