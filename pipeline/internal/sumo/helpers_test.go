package sumo

import (
	"io/fs"
	"math"
	"os"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"corridor/pipeline/internal/compute"
	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

var (
	losSauces = os.DirFS("../../../inputs/los-sauces")
	arterial  = os.DirFS("testdata/arterial")
	brief     = schedule{seeds: 1, warmUpS: 200, measuredS: 900, clearingS: 300, limit: time.Minute}
)

// tables is a study written in a test.
type tables struct{ settings, nodes, segments, lanes, signals, volumes string }

func (s tables) folder() fs.FS {
	folder := fstest.MapFS{"study.yaml": {Data: []byte("title: Test\n" + s.settings)}}
	for name, rows := range map[string]string{"nodes": s.nodes, "segments": s.segments, "lanes": s.lanes, "signals": s.signals, "volumes": s.volumes} {
		if rows != "" {
			folder[name+".csv"] = &fstest.MapFile{Data: []byte(rows)}
		}
	}
	return folder
}

var stopT = tables{
	nodes:   "node,control,major\nA,stop,EW",
	lanes:   "node,approach,movements,lanes\nA,EB,TR,1\nA,WB,LT,1\nA,NB,LR,1",
	volumes: "node,approach,left,through,right\nA,EB,,400,60\nA,WB,60,360,\nA,NB,80,,80",
}

// rings has leading lefts of unequal length, one of them also permitted, a right turn on red, a free one and U-turns.
var rings = tables{
	nodes: "node,control\nA,signal",
	lanes: "node,approach,movements,lanes,storage_m,free\nA,EB,L,1,60,\nA,EB,T,2,,\nA,EB,R,1,30,yes\nA,WB,L,1,40,\nA,WB,TR,2,,\nA,NB,LTR,1,,\nA,SB,LTR,1,,",
	signals: "node,phase,movements,start_s,green_s,yellow_s,all_red_s,offset_s\nA,1,WBL,0,8,3,1,17\nA,2,EB,12,34,3,1,17\n" +
		"A,5,EBL,0,14,3,1,17\nA,6,WBT WBR,18,28,3,1,17\nA,4,NB SB,50,26,3,1,17",
	volumes: "node,approach,left,through,right,u_turn,rtor\nA,EB,120,600,100,20,\nA,WB,60,500,80,,\nA,NB,40,160,80,,20\nA,SB,40,140,40,,",
}

// crooked bends from EB to NE past a skewed street and a one-way one. Its counts do not balance,
// its lanes change between nodes and its two directions differ in length.
var crooked = tables{
	nodes: "node,control,major\nA,signal,\nB,none,\nC,yield,NE-SW",
	segments: "segment,from,to,direction,approach,length_m,lanes\nAB,A,B,EB,,300,1\nBC,B,C,EB,NE,200,2\n" +
		"CB,C,B,WB,,200,1\nBA,B,A,WB,,360,1",
	lanes: "node,approach,movements,lanes\nA,EB,LTR,2\nA,WB,L,1\nA,WB,TR,1\nA,NE,LTR,1\nA,SW,LTR,1\n" +
		"C,NE,LT,1\nC,SW,TR,1\nC,NW,LTR,1",
	signals: "node,phase,movements,green_s,yellow_s\nA,1,EB WB,35,3\nA,2,NE SW,24,3",
	volumes: "node,approach,left,through,right\nA,EB,40,500,40\nA,WB,60,480,60\nA,NE,40,120,40\nA,SW,40,100,40\n" +
		"C,NE,40,280,\nC,SW,,240,40\nC,NW,40,40,40",
}

func inputOf(t testing.TB, folder fs.FS, scenario string) *Input {
	t.Helper()
	loaded := ingest.Load(folder, "test", &ingest.Config{})
	if loaded.Findings.Failed() {
		t.Fatal(results.Render(loaded.Findings, text.Printer{}))
	}
	s := loaded.Study
	r, found := compute.Run(s)
	if found.Failed() {
		t.Fatal(results.Render(found, text.Printer{}))
	}
	i := slices.IndexFunc(s.Scenarios, func(s study.Scenario) bool { return s.ID == scenario })
	return &Input{Scenario: &s.Scenarios[i], Period: &r.Scenarios[i].Periods[0], Counts: r.Counts, Classes: r.Classes, CRS: s.CRS}
}

func needSUMO(t testing.TB) {
	t.Helper()
	if err := Installed(); err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

type simulated struct {
	*results.Simulation
	found study.Findings
	dir   string
}

func run(t testing.TB, in *Input, s schedule) simulated {
	t.Helper()
	needSUMO(t)
	dir := t.TempDir()
	r, found, err := simulate(t.Context(), in, dir, s)
	if err != nil {
		t.Fatal(err)
	}
	return simulated{r, found, dir}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.2f, want %.2f ± %.2f", what, got, want, tolerance)
	}
}

func (n *node) turn(h study.Heading, id study.Turn) *turn {
	turns := n.in[h].turns
	return turns[slices.IndexFunc(turns, func(t *turn) bool { return t.id == id })]
}
