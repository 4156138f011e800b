package sumo

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func TestLosSauces(t *testing.T) {
	t.Parallel()
	s := standard
	s.seeds = 1
	existing, retimed := run(t, inputOf(t, losSauces, "base"), s), run(t, inputOf(t, losSauces, "retimed"), s)
	for _, r := range []simulated{existing, retimed} {
		if r.GEHUnder5Pct < 85 || len(r.Movements) != 25 || len(r.Nodes) != 3 || len(r.Directions) != 2 || r.CO2Kg <= 0 {
			t.Errorf("want GEH under 5 on 85%% of 25 movements, 3 nodes, 2 directions and CO2; got %+v", r.Simulation)
		}
	}
	if retimed.TimeLossVehH >= existing.TimeLossVehH || !retimed.ServesDemand {
		t.Errorf("retimed loses %.1f veh·h (serves demand: %v), existing %.1f", retimed.TimeLossVehH, retimed.ServesDemand, existing.TimeLossVehH)
	}
}

func TestLayoutsServeTheirCounts(t *testing.T) {
	t.Parallel()
	for name, folder := range map[string]fs.FS{"stop": stopT.folder(), "rings": rings.folder(), "crooked": crooked.folder(), "arterial": arterial} {
		t.Run(name, func(t *testing.T) {
			if r := run(t, inputOf(t, folder, "base"), brief); !r.ServesDemand || r.GEHUnder5Pct != 100 || r.found.Count(study.Warning) > 0 {
				t.Errorf("%+v\n%v", r.Simulation, results.Render(r.found, text.Printer{}))
			}
		})
	}
}

// builtNet is what the tests read of netconvert's network.
type builtNet struct {
	Junctions []xmlNode `xml:"junction"`
	Lanes     []struct {
		ID      string  `xml:"id,attr"`
		LengthM float64 `xml:"length,attr"`
	} `xml:"edge>lane"`
	Links []struct {
		Via   string `xml:"via,attr"`
		From  string `xml:"from,attr"`
		To    string `xml:"to,attr"`
		State string `xml:"state,attr"`
	} `xml:"connection"`
}

func TestOnlyTheStemOfATStops(t *testing.T) {
	in := inputOf(t, stopT.folder(), "base")
	r := run(t, in, brief)
	var built builtNet
	must(t, readXML(r.dir, netFile, &built))
	got := map[string]string{}
	for _, turn := range newNetwork(in).nodes[0].turns() {
		for _, c := range built.Links {
			if c.From == turn.from.last().id && c.To == turn.to.first().id {
				got[turn.from.arrives.String()+turn.id.String()] = c.State
			}
		}
	}
	// M has priority, m gives way and s stops.
	if diff := cmp.Diff(map[string]string{"EBT": "M", "EBR": "M", "WBT": "M", "WBL": "m", "NBL": "s", "NBR": "s"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestOverloadIsFlagged(t *testing.T) {
	over := stopT
	over.volumes = "node,approach,left,through,right\nA,EB,,900,60\nA,WB,60,700,\nA,NB,600,,200"
	r := run(t, inputOf(t, over.folder(), "base"), brief)
	if r.ServesDemand || r.NotEnteredVeh == 0 || r.EntryWaitVehH == 0 || r.Nodes[0].DelayS < 100 {
		t.Errorf("an overload looks good: %+v", r.Simulation)
	}
	if !slices.ContainsFunc(r.found, func(f study.Finding) bool {
		return f.Code == study.SimulationProblem && f.Severity == study.Warning && f.Message.Key == "sim.unserved"
	}) {
		t.Error("no warning")
	}
	for _, lang := range []text.Lang{text.English, text.Spanish} {
		for _, f := range results.Render(r.found, text.Printer{Lang: lang}) {
			if strings.Contains(f.Message, text.MissingMark) {
				t.Error(f.Message)
			}
		}
	}
}

func TestNoTrafficGivesNoNaN(t *testing.T) {
	empty := stopT
	empty.volumes = "node,approach,left,through,right\nA,EB,,0,0\nA,WB,0,0,\nA,NB,0,,0"
	r := run(t, inputOf(t, empty.folder(), "base"), brief)
	if _, err := json.Marshal(r.Simulation); err != nil || r.TimeLossVehH != 0 {
		t.Errorf("%+v: %v", r.Simulation, err)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `Ñ <a b="c"></a> & ]]> --> 'd'; $e|f_0`
	cell := `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	hostile := stopT
	for _, rows := range []*string{&hostile.nodes, &hostile.lanes, &hostile.volumes} {
		*rows = strings.ReplaceAll(*rows, "\nA,", "\n"+cell+",")
	}
	hostile.nodes += "\nB,none,"
	hostile.segments = "segment,from,to,direction,length_m,lanes\n" + `"<&\ ""é",` + cell + ",B,EB,200,1"
	in := inputOf(t, hostile.folder(), "base")
	in.Classes = []study.Class{{ID: name, Name: name + "\x00\uFFFF", Kind: study.Light}}
	in.Counts = []results.Site{{Days: []results.Day{{Classes: map[string]float64{name: 1}}}}}
	r := run(t, in, brief)
	var built builtNet
	must(t, readXML(r.dir, netFile, &built))
	if !r.ServesDemand || r.Nodes[0].ID != name || !slices.ContainsFunc(built.Junctions, func(n xmlNode) bool { return n.Name == name }) {
		t.Errorf("nodes %+v, junctions %+v", r.Nodes, built.Junctions)
	}
}

func TestSameInputSameBytes(t *testing.T) {
	s := brief
	s.seeds, s.measuredS = 2, 300
	in := inputOf(t, crooked.folder(), "base")
	first, second := run(t, in, s), run(t, in, s)
	if diff := cmp.Diff(first.Simulation, second.Simulation); diff != "" || first.TimeLossSD == 0 {
		t.Errorf("SD over the seeds %v; %s", first.TimeLossSD, diff)
	}
	entries, err := os.ReadDir(first.dir)
	must(t, err)
	var names []string
	for _, e := range entries {
		a, errA := os.ReadFile(filepath.Join(first.dir, e.Name()))
		b, errB := os.ReadFile(filepath.Join(second.dir, e.Name()))
		must(t, errors.Join(errA, errB))
		if names = append(names, e.Name()); string(a) != string(b) || strings.Contains(string(a), "generated on") {
			t.Errorf("%s changes between runs", e.Name())
		}
	}
	if diff := cmp.Diff([]string{connectionsFile, edgesFile, netFile, buildFile, nodesFile, routesFile, configFile, signalsFile}, names); diff != "" {
		t.Error(diff)
	}
	_, err = execute(t.Context(), "", "sumo", "-c", filepath.Join(first.dir, configFile), "--end", "60")
	must(t, err)
}

func TestTimeLimit(t *testing.T) {
	needSUMO(t)
	s := standard
	s.limit = 200 * time.Millisecond
	if _, _, err := simulate(t.Context(), inputOf(t, losSauces, "base"), t.TempDir(), s); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestNotInstalled(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("SUMO_HOME", "")
	if _, _, err := Simulate(t.Context(), *inputOf(t, stopT.folder(), "base"), t.TempDir()); !errors.Is(err, ErrNotInstalled) || Version() != "" {
		t.Errorf("got %v and version %q", err, Version())
	}
}

func TestFoundInSUMOHome(t *testing.T) {
	needSUMO(t)
	home := t.TempDir()
	path, err := locate("sumo")
	must(t, err)
	if err := os.Symlink(filepath.Dir(path), filepath.Join(home, "bin")); err != nil {
		t.Skip(err)
	}
	t.Setenv("PATH", t.TempDir())
	t.Setenv("SUMO_HOME", home)
	if got := Version(); !strings.Contains(got, "SUMO") {
		t.Errorf("version %q", got)
	}
}
