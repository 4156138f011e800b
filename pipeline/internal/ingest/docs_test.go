package ingest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"corridor/pipeline/internal/study"
)

func reference(t *testing.T) string {
	page, err := os.ReadFile("../../../docs/inputs.md")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r\n", "\n")
}

// section is the text under a heading, up to the next.
func section(page, heading string) string {
	_, rest, _ := strings.Cut(page, "# "+heading+"\n")
	body, _, _ := strings.Cut(rest, "\n#")
	return body
}

// rowOf gives the cells of the table row that has a name in its first cell, or nil.
func rowOf(text, name string) []string {
	for line := range strings.Lines(text) {
		if cells := strings.Split(line, "|"); len(cells) > 3 && strings.Contains(cells[1], "`"+name+"`") {
			return cells[1:]
		}
	}
	return nil
}

func span(low, high float64) string {
	return " " + strconv.FormatFloat(low, 'f', -1, 64) + " to " + strconv.FormatFloat(high, 'f', -1, 64) + " "
}

// yamlKeys finds the keys at every level in the readers' source, where they are the only maps keyed by literals.
func yamlKeys(t *testing.T) (names []string) {
	for _, file := range []string{"settings.go", "scenarios.go"} {
		source, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(source) {
			var key ast.Expr
			switch n := node.(type) {
			case *ast.KeyValueExpr:
				key = n.Key
			case *ast.IndexExpr:
				key = n.Index
			}
			if literal, ok := key.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				names = append(names, strings.Trim(literal.Value, `"`))
			}
		}
	}
	return names
}

func TestReferenceHasEveryKeyAndCode(t *testing.T) {
	page, names := reference(t), yamlKeys(t)
	for _, name := range append(slices.Collect(maps.Keys(newDraft().keys())), "jobs", "pct_per_year", "time_marks") {
		if !slices.Contains(names, name) {
			t.Errorf("the search of the source misses %s", name)
		}
	}
	for _, name := range names {
		if !strings.Contains(page, "`"+name+"`") {
			t.Errorf("key %s is missing", name)
		}
	}
	for _, p := range new(study.Parameters).Named() {
		if row := rowOf(section(page, "Parameters"), p.Key); row == nil || row[1] != span(p.Min, p.Max) {
			t.Errorf("parameter %s is missing, or its range is not%s", p.Key, span(p.Min, p.Max))
		}
	}
	for _, code := range study.Codes {
		if rowOf(section(page, "Findings"), string(code)) == nil {
			t.Errorf("finding %s is missing", code)
		}
	}
}

func TestReferenceHasEveryColumn(t *testing.T) {
	page := reference(t)
	for _, s := range []*Schema{Nodes, Segments, Lanes, Signals, Volumes, SpotSpeeds, TravelTimes, StoppedDelay, Saturation} {
		for _, c := range s.Columns {
			row := rowOf(section(page, s.Name), c.Name)
			if row == nil {
				t.Errorf("%s: column %s is missing", s.Name, c.Name)
				continue
			}
			if strings.Contains(row[0], "**`"+c.Name+"`**") != c.Required {
				t.Errorf("%s: %s should be bold only if it is required", s.Name, c.Name)
			}
			if coordinate := c.Name == "x" || c.Name == "y"; c.high > 0 && !coordinate && row[2] != span(c.low, c.high) {
				t.Errorf("%s: the range of %s is%s", s.Name, c.Name, span(c.low, c.high))
			}
			for spanish := range strings.SplitSeq(row[1], ",") {
				if m, ok := s.headers()[squeeze(spanish)]; !ok || !strings.Contains(row[0], "`"+s.Columns[m.column].Name+"`") {
					t.Errorf("%s: %q is not a name of %s", s.Name, spanish, c.Name)
				}
			}
		}
	}
}

func TestReferenceExamplesLoad(t *testing.T) {
	examples := regexp.MustCompile("(?s)```(yaml|csv)\n(.*?)```").FindAllStringSubmatch(reference(t), -1)
	if len(examples) == 0 {
		t.Fatal("the page has no examples")
	}
	for _, example := range examples {
		switch text := example[2]; {
		case example[1] == "csv":
			crossing.with(folder{"counts.csv": text}).mustLoad(t)
		case strings.HasPrefix(text, "inputs:"):
			_, found := ReadConfig("config.yaml", []byte(text))
			expect(t, found)
		case strings.HasPrefix(text, "count_files:"):
			s := crossing.with(folder{"study.yaml": text, "lunes.csv": "t,q1,q2,q3\n7:15,1,2,4\n7:30,8,16,32\n"}).mustLoad(t)
			if first := s.Counts.Site("B").Intervals[0]; first.Start != 7*study.Hour || first.Total() != 3 {
				t.Errorf("the mapped count starts with %+v", first)
			}
		default:
			crossing.with(folder{"study.yaml": text}).mustLoad(t)
		}
	}
}
