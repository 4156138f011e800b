package pipeline_test

import (
	"path/filepath"
	"strings"
	"testing"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/sumo"
	"corridor/pipeline/internal/text"
)

func TestASimulationReachesTheReport(t *testing.T) {
	if sumo.Installed() != nil {
		missingTool(t, "SUMO")
	}
	study := fixture.Files{
		"study.yaml":  "simulate: true\nscenarios: [{id: retimed, retime: true}]",
		"nodes.csv":   "node,control | A,signal",
		"lanes.csv":   "node,approach,movements,lanes | A,EB,T,1 | A,NB,T,1",
		"signals.csv": "node,phase,movements,green_s,yellow_s | A,1,EB,50,3 | A,2,NB,70,3",
		"volumes.csv": "node,approach,through | A,EB,400 | A,NB,100",
	}
	out := outputsOf(t, study.Write(t, t.TempDir(), "año uno"), pipeline.Options{})
	page := pageOf(t, out)
	if wantText(t, "the report", page, `<section id="simulation">`, "The microsimulation agrees"); strings.Contains(page, text.MissingMark) {
		t.Error("a text is missing")
	}
	wantText(t, "the configuration", read(t, out, "simulation/retimed/peak/corridor.sumocfg"), "corridor.net.xml")
	wantText(t, "the table", read(t, out, "tables/simulation.csv"), "\nretimed,peak,")
	fixture.Near(t, "GEH", resultsIn(t, out).number(t, "scenarios/base/periods/peak/simulation/geh_under_5_pct"), 100, 0)
}

func TestWithoutSUMOTheReportIsStillWritten(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("SUMO_HOME", t.TempDir())
	out := outputsOf(t, fixture.Arterial(1).Write(t, t.TempDir(), "one"), pipeline.Options{Simulate: true})
	wantText(t, "the report", read(t, filepath.Join(out, "report.html")), "apt-get install sumo")
}
