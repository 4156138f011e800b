package utdf

import (
	_ "embed"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"corridor/pipeline/internal/compute"
	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// elm has three signals in feet. Node 1 is actuated; 2 is a bend; 3 is skewed, and its controller also runs 4.
//
//go:embed testdata/elm.csv
var elm string

var elmStreet = Selection{Street: "elm st"}

func importText(data string, sel Selection) (fstest.MapFS, study.Findings) {
	book, problem := table.Open("elm.csv", []byte(data), table.Options{})
	if problem != nil {
		return nil, study.Findings{*problem}
	}
	files, found := Import(book, sel, text.English)
	folder := fstest.MapFS{}
	for _, f := range files {
		folder[f.Name] = &fstest.MapFile{Data: f.Data}
	}
	return folder, found
}

func say(found study.Findings) string {
	var b strings.Builder
	for _, f := range found {
		fmt.Fprintf(&b, "%s: %s: %s\n", f.Source, f.Column, text.Printer{}.Say(f.Message))
	}
	return b.String()
}

// run imports, loads and analyses, none of which may fail.
func run(t *testing.T, data string, sel Selection) (fstest.MapFS, *study.Study) {
	t.Helper()
	folder, found := importText(data, sel)
	if found.Failed() {
		t.Fatal(say(found))
	}
	loaded := ingest.Load(folder, "elm", &ingest.Config{})
	if loaded.Findings.Failed() {
		t.Fatal(say(loaded.Findings))
	}
	if _, found := compute.Run(loaded.Study); found.Failed() {
		t.Fatal(say(found))
	}
	return folder, loaded.Study
}

func TestTables(t *testing.T) {
	folder, _ := run(t, elm, elmStreet)
	for name, want := range map[string]string{
		"study.yaml": "title: \"Elm St\"\nunits: us\nmethod: hcm2010\nlanguage: en\n",
		"nodes.csv": "\ufeff" + `node,name,control,area,x,y
1,Peña Rd,signal,cbd,0,0
3,"'=Mill, north",signal,,274.32,91.44
4,Ramp,signal,,579.12,91.44
`,
		// 600 ft at 30 mi/h and 400 ft at 20 mi/h take as long as 1000 ft at 25 mi/h.
		"segments.csv": `segment,from,to,direction,length_m,lanes,approach,speed_limit_kmh
1_3,1,3,EB,304.8,2,NE,40.234
3_4,3,4,EB,304.8,2,,48.28
4_3,4,3,WB,304.8,2,,48.28
3_1,3,1,WB,304.8,2,,40.234
`,
		"lanes.csv": `node,approach,movements,lanes,width_m,grade_pct,storage_m,peds_per_h,speed_kmh,free
1,EB,L,1,3.353,,30.48,,48.28,
1,EB,TR,2,3.658,,,,48.28,
1,WB,L,1,3.353,,45.72,,48.28,
1,WB,T,2,3.658,,,,48.28,
1,WB,R,1,3.658,,,,48.28,true
1,NB,LTR,1,3.048,2,,25,40.234,
1,SB,LTR,1,3.048,-2,,,40.234,
3,WB,L,1,,,,,48.28,
3,WB,T,2,,,,,48.28,
3,NB,L,1,,,,,40.234,
3,NB,LR,1,,,,,40.234,
3,NB,R,1,,,,,40.234,
3,NE,TR,2,,,,,32.187,
4,EB,T,2,,,,,48.28,
4,EB,R,1,,,,,48.28,
4,WB,L,1,,,,,48.28,
4,WB,T,2,,,,,48.28,
4,NB,L,1,,,,,40.234,
4,NB,R,1,,,,,40.234,
`,
		// At node 1 phases 2 and 6 still end at 55 s on the system clock, 45 s after the offset.
		"signals.csv": `node,phase,movements,start_s,green_s,yellow_s,all_red_s,cycle_s,offset_s,min_green_s,walk_s,ped_clear_s,max_green_s,passage_s
1,4,SB,45,15,4,1,90,10,5,7,12,25,2
1,8,NB,45,15,4,1,90,10,5,7,12,25,2
1,1,WBL,65,6,3,1,90,10,5,,,11,2
1,5,EBL,65,8,3,1,90,10,5,,,11,2
1,2,EB,75,55,4,1,90,10,10,,,,
1,6,WBT,77,53,4,1,90,10,10,,,,
3,1,WBL WBT NET NER,0,40.5,4,1,80.5,20.5,,,,,
3,3,NBL NBR,45.5,20.5,3.5,1,80.5,20.5,,,,,
3,4,PED,70.5,8,2,0,80.5,20.5,,,,,
4,1,EBT EBR WBL WBT,0,40.5,4,1,80.5,20.5,,,,,
4,3,NBL NBR,45.5,20.5,3.5,1,80.5,20.5,,,,,
`,
		"volumes.csv": `node,approach,left,through,right,u_turn,phf,heavy_pct
1,EB,60,,,5,0.8,4
1,EB,,700,50,,0.95,4
1,WB,40,600,90,,0.9,4
1,NB,20,100,30,,0.9,4
1,SB,10,80,15,,0.9,4
3,WB,20,650,,,0.9,4
3,NB,100,,50,,0.9,4
3,NE,,720,20,,0.9,4
4,EB,,700,70,,0.9,4
4,WB,10,570,,,0.9,4
4,NB,110,,50,,0.9,4
`,
	} {
		if diff := cmp.Diff(want, string(folder[name].Data)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestApproximationsAreListed(t *testing.T) {
	folder, found := importText(elm, elmStreet)
	got := map[string]string{}
	for _, f := range found {
		said := text.Printer{}.Say(f.Message)
		if f.Code != study.Approximated || strings.Contains(said, text.MissingMark) || !strings.Contains(string(folder["notes.md"].Data), said[1:]) {
			t.Errorf("%s finding is not in the notes: %s", f.Code, said)
		}
		got[f.Message.Key] = f.Message.Args[0](text.Printer{})
	}
	want := map[string]string{
		"utdf.bend": "2", "utdf.roadside": "", "utdf.borrowed-lane": "1 SBR", "utdf.average-greens": "1",
		"utdf.second-turn": "3 NBL2", "utdf.growth": "4", "utdf.shared-controller": "4",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestALeftInTheThroughLaneTurnsOnItsGreen(t *testing.T) {
	// NBL has no lane, and now only a protected phase.
	folder, found := importText(strings.NewReplacer("\nPhase1,1,,,8", "\nPhase1,1,,1,8", "PermPhase1,1,,8", "PermPhase1,1,,").Replace(elm), elmStreet)
	if signals := string(folder["signals.csv"].Data); !strings.Contains(signals, "1,8,NB,") || !strings.Contains(say(found), "that lane's green: 1 NBL") {
		t.Errorf("got:\n%s%s", signals, say(found))
	}
}

func TestSelections(t *testing.T) {
	for sel, want := range map[Selection]string{
		{From: "4", To: "3"}:                    "[3 4] 2 From node 4 to node 3",
		{Street: "Elm St", From: "10", To: "3"}: "[1 3] 2 Elm St",
		{Street: "PENA RD"}:                     "[1] 0 Peña Rd",
	} {
		_, s := run(t, elm, sel)
		var ids []string
		for _, n := range s.Base().Nodes {
			ids = append(ids, n.ID)
		}
		if got := fmt.Sprintf("%v %d %s", ids, len(s.Base().Segments), s.Title); got != want {
			t.Errorf("%+v: got %q, want %q", sel, got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const name = `#1: "Elm" \ *St*`
	quoted := `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	_, s := run(t, strings.NewReplacer("Elm St", quoted, "ELM ST", quoted).Replace(elm), Selection{Street: name})
	if s.Title != name || s.Base().Node("3").Name != "=Mill, north" {
		t.Errorf("title %q, node %q", s.Title, s.Base().Node("3").Name)
	}
}

func TestMetricFile(t *testing.T) {
	_, s := run(t, strings.NewReplacer("Metric,0", "Metric,1", "Width,1,,,10,,,10,,,11,12,,11,12,12", "Width,1,,,3.2").Replace(elm), elmStreet)
	if segment := s.Base().Segment("3_4"); s.USUnits || segment.LengthM != 1000 || segment.SpeedLimitKmh.V != 30 {
		t.Errorf("got %+v", segment)
	}
}

func TestActuatedTiming(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{"ActGreen,1,6,55,,15,8,53,15\n", "", "cycle 90, offset {10 true}, phase 2 green 40"},
		{"ActGreen,1,6,55,,15,8,53,15", "ActGreen,1,6,50,,15,8,48,15", "cycle 90, offset {10 true}, phase 2 green 55"},
		{"Control Type,1,3", "Control Type,1,1", "cycle 90, offset {0 false}, phase 2 green 55"},
	} {
		_, s := run(t, strings.Replace(elm, c.old, c.changed, 1), elmStreet)
		plan := s.Base().Plans("")["1"]
		for _, p := range plan.Phases {
			if got := fmt.Sprintf("cycle %g, offset %v, phase 2 green %g", plan.CycleS, plan.OffsetS, p.GreenS); p.ID == "2" && got != c.want {
				t.Errorf("%q: got %s, want %s", c.changed, got, c.want)
			}
		}
	}
}

func TestResavedFileGivesTheSameStudy(t *testing.T) {
	want, _ := run(t, elm, elmStreet)
	for name, data := range map[string]string{
		"padded":                        strings.ReplaceAll(elm, "\n", ",,,,\r\n"),
		"semicolons and decimal commas": strings.NewReplacer(", ", ", ", ",", ";", ".", ",").Replace(elm),
		"stray cells":                   strings.Replace(elm, "Offset,1,10.0", "Offset,1,10.0,12", 1),
	} {
		if got, _ := run(t, data, elmStreet); !cmp.Equal(want, got) {
			t.Errorf("%s:\n%s", name, cmp.Diff(want, got))
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		old, changed string
		sel          Selection
		want         string
	}{
		{"", "", Selection{Street: "Elm Ave"}, "the nearest is “Elm St”; choose one of: Elm St, Peña Rd, Mill Rd, Ramp"},
		{"", "", Selection{From: "1", To: "99"}, "there is no node “99”"},
		{"", "", Selection{Street: "Ramp", From: "1", To: "4"}, "no links join node 1 to node 4"},
		{"", "", Selection{From: "10", To: "10"}, "there is no signal"},
		{"[Phases]", "[Other]", elmStreet, "no [Phases] section"},
		{"Node 1,3,4", "", elmStreet, "elm.csv:15: : node 4 has no [Timeplans]"},
		{"Volume,4,,100", "Volume,4,,1OO", elmStreet, "elm.csv:65: NBL: “1OO” is not a number"},
		{"Phase1,4,,3", "Phase1,4,,7", elmStreet, "NBL at node 4 has traffic but no timed phase"},
		{"Up ID,4,14,", "Up ID,4,,", elmStreet, "elm.csv:65: NBL: node 4 has no [Links] NB"},
		{"Growth,4", "Volume,4", elmStreet, "already at line 65"},
	} {
		folder, found := importText(strings.Replace(elm, c.old, c.changed, 1), c.sel)
		if !found.Failed() || len(folder) > 0 || !strings.Contains(say(found), c.want) {
			t.Errorf("want no files and %q, got %d and:\n%s", c.want, len(folder), say(found))
		}
	}
}

func FuzzImport(f *testing.F) {
	f.Add(elm, "Elm St", "", "")
	f.Add(elm, "", "11", "14")
	f.Add(strings.ReplaceAll(elm, "Control Type,3,0", "Control Type,3,1"), "Mill Rd", "", "")
	f.Fuzz(func(t *testing.T, data, street, from, to string) {
		folder, found := importText(data, Selection{street, from, to})
		if found.Failed() != (len(folder) == 0) || strings.Contains(say(found), text.MissingMark+"utdf") {
			t.Fatalf("%d files with:\n%s", len(folder), say(found))
		}
		for _, problem := range ingest.Load(folder, "fuzz", &ingest.Config{}).Findings {
			if key := problem.Message.Key; strings.HasPrefix(key, "yaml.") || key == "cell.number" {
				t.Fatal(say(study.Findings{problem}))
			}
		}
	})
}
