package ingest

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"testing/fstest"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// folder is a study: each file's text by its name.
type folder map[string]string

// crossing is one signal, and the segment that leads to it.
var crossing = folder{
	"study.yaml":   "title: Prueba\n",
	"nodes.csv":    "node,control\nA,none\nB,signal\n",
	"segments.csv": "segment,from,to,direction,length_m,lanes\nAB,A,B,EB,200,2\n",
	"lanes.csv":    "node,approach,movements,lanes\nB,EB,LTR,2\nB,NB,LTR,1\n",
	"signals.csv":  "node,phase,movements,green_s,yellow_s\nB,1,EB,40,3\nB,2,NB,24,3\n",
	"volumes.csv":  "node,approach,left,through,right\nB,EB,10,500,20\nB,NB,30,200,40\n",
}

// with gives a copy with some files replaced. A blank text removes the file.
func (f folder) with(changes folder) folder {
	changed := maps.Clone(f)
	maps.Copy(changed, changes)
	maps.DeleteFunc(changed, func(_, content string) bool { return content == "" })
	return changed
}

func (f folder) tree() fstest.MapFS {
	tree := fstest.MapFS{}
	for name, content := range f {
		tree[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return tree
}

func (f folder) load() Loaded { return Load(f.tree(), "test", &Config{}) }

// mustLoad fails the test on an error or a warning.
func (f folder) mustLoad(t *testing.T) *study.Study {
	t.Helper()
	loaded := f.load()
	if said := problems(t, loaded.Findings); said != nil {
		t.Fatal(strings.Join(said, "\n"))
	}
	return loaded.Study
}

// problems gives the errors and warnings in English, and checks that both languages have a remedy for each.
func problems(t *testing.T, found study.Findings) (said []string) {
	t.Helper()
	for _, f := range found.Ranked() {
		if f.Severity == study.Note {
			continue
		}
		english, spanish := text.Printer{}.Say(f.Message), text.Printer{Lang: text.Spanish}.Say(f.Message)
		if english == spanish || strings.Contains(english+spanish, text.MissingMark) || !strings.Contains(english, "; ") || !strings.Contains(spanish, "; ") {
			t.Errorf("%s lacks a translation or a remedy: %q, %q", f.Message.Key, english, spanish)
		}
		said = append(said, fmt.Sprintf("%s %s: %s: %s", f.Severity, f.Source, f.Column, english))
	}
	return said
}

// expect checks that there is one problem for each pattern, in order. In a pattern, … stands for any text.
func expect(t *testing.T, found study.Findings, patterns ...string) {
	t.Helper()
	said := problems(t, found)
	ok := len(said) == len(patterns)
	for i := 0; ok && i < len(said); i++ {
		rest := said[i]
		for part := range strings.SplitSeq(patterns[i], "…") {
			if ok {
				_, rest, ok = strings.Cut(rest, part)
			}
		}
	}
	if !ok {
		t.Errorf("got:\n%.3000s\nwant:\n%s", strings.Join(said, "\n"), strings.Join(patterns, "\n"))
	}
}
