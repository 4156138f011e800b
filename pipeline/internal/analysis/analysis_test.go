package analysis_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
)

// twoSignals are 400 m apart, with 41 s of green in 90.
func twoSignals(offset string, cycleS int) fixture.Files {
	return fixture.Files{
		"study.yaml": "parameters: {phf: 1, heavy_pct: 0}\n", "nodes.csv": "node,control | A,signal | B,signal",
		"segments.csv": "segment,from,to,direction,length_m,lanes | AB,A,B,EB,400,2", "lanes.csv": "node,approach,movements,lanes | A,EB,T,2 | B,EB,T,2",
		"signals.csv": fmt.Sprintf("node,phase,movements,green_s,yellow_s,cycle_s,offset_s | A,1,EB,41,4,90,0 | B,1,EB,41,4,%d,%s", cycleS, offset),
		"volumes.csv": "node,approach,through | A,EB,1000 | B,EB,1000",
	}
}

func TestOffsetsChangeDelayAndBandwidth(t *testing.T) {
	inStep, outOfStep := twoSignals("29", 90).Peak(t), twoSignals("74", 90).Peak(t)
	good, bad := inStep.Segments[0].ThroughDelayS, outOfStep.Segments[0].ThroughDelayS
	if t.Logf("%.1f s in step, %.1f s out of step", good, bad); good >= bad/3 {
		t.Error("in step is not under a third of out of step")
	}
	fixture.Near(t, "band in step", inStep.Directions[0].BandwidthS.V, 41-math.Abs(inStep.Segments[0].RunningTimeS-29), 1e-6)
	fixture.Near(t, "band out of step", outOfStep.Directions[0].BandwidthS.V, 0, 1e-6)
}

func TestArrivalsOnGreenAverageToTheGreenShare(t *testing.T) {
	sum := 0.0
	for offset := range 90 {
		sum += fixture.Group(t, twoSignals(fmt.Sprint(offset), 90).Peak(t), "B EB T").ArriveOnGreen.V
	}
	fixture.Near(t, "mean P over all offsets", sum/90, 41.0/90, 1e-6)
}

func TestUncoordinatedSignalsOnlyFilter(t *testing.T) {
	for name, p := range map[string]fixture.Files{"no offset": twoSignals("", 90), "another cycle": twoSignals("29", 82)} {
		period := p.Peak(t)
		g := fixture.Group(t, period, "B EB T")
		fixture.Near(t, name+": P", g.ArriveOnGreen.V, 41/period.Nodes[1].CycleS.V, 1e-9)
		fixture.Near(t, name+": I", g.Signal.Filtering.V, 1-0.91*math.Pow(1000/(2*1900*0.952*41/90), 2.68), 1e-9)
		if period.Directions[0].BandwidthS.Set {
			t.Errorf("%s: there is no band", name)
		}
	}
}

func TestPlatoonsPassThroughAnUncontrolledNode(t *testing.T) {
	files := twoSignals("29", 90).With("nodes.csv", "node,control | A,signal | M,none | B,signal").
		With("segments.csv", "segment,from,to,direction,length_m,lanes | AM,A,M,EB,150,2 | MB,M,B,EB,250,2")
	if p := fixture.Group(t, files.Peak(t), "B EB T").ArriveOnGreen.V; p < 0.85 {
		t.Errorf("P = %v", p)
	}
}

func TestACorridorThatMustStopTakesThatDelay(t *testing.T) {
	p := fixture.Files{
		"nodes.csv": "node,control,major | A,none, | B,stop,NS", "segments.csv": "segment,from,to,direction,length_m,lanes | AB,A,B,EB,400,1",
		"lanes.csv":   "node,approach,movements,lanes | B,EB,LR,1 | B,NB,T,1 | B,SB,T,1",
		"volumes.csv": "node,approach,left,through,right | B,EB,80,,60 | B,NB,,300, | B,SB,,300,",
	}.Peak(t)
	fixture.Near(t, "through delay", p.Segments[0].ThroughDelayS, fixture.Group(t, p, "B EB LR").DelayS, 1e-9)
	fixture.Near(t, "stops per km", p.Segments[0].StopsPerKm.V, 2.5, 1e-9)
}

func TestTheProfileCarriesTheLeftoverQueue(t *testing.T) {
	r, found := fixture.Files{
		"study.yaml": "parameters: {heavy_pct: 0}", "nodes.csv": "node,control | A,signal", "lanes.csv": "node,approach,movements,lanes,storage_m | A,EB,T,1,60",
		"signals.csv": "node,phase,movements,green_s,yellow_s,cycle_s | A,1,EB,40,4,100",
		"counts.csv":  "site,date,start,EBT | A,2024-05-14,07:00,150 | A,2024-05-14,07:15,240 | A,2024-05-14,07:30,170 | A,2024-05-14,07:45,150",
	}.Run(t)
	profile := r.Scenarios[0].Profile
	for i, want := range []float64{0, 50, 30, 0} { // the lane serves 190 in 15 minutes
		fixture.Near(t, "left over at "+profile[i].ID.String(), profile[i].Nodes[0].LeftoverVeh, want, 1e-6)
	}
	if profile[3].Nodes[0].DelayS.V < profile[0].Nodes[0].DelayS.V+20 || profile[0].Estimated {
		t.Errorf("the same flow must cost more behind a queue: %+v", profile)
	}
	for _, code := range []study.Code{study.Spillback, study.OverCapacity, study.CountExceedsCapacity} {
		if len(fixture.Messages(found, code)) != 1 {
			t.Errorf("want one %s: %q", code, fixture.Messages(found, code))
		}
	}
}

func TestScenariosInheritAndOnlyLikeOnesCompete(t *testing.T) {
	r, _ := fixture.Arterial(2).With("study.yaml", `scenarios:
  - {id: later, from: new, growth: {pct_per_year: 10, years: 2}}
  - {id: new, retime: true}
  - {id: shrunk, growth: {pct_per_year: -50, years: 1}}
  - {id: old, method: hcm1985}`).Run(t)
	retimed, later := r.Scenarios[1].Periods[0].Nodes[0], r.Scenarios[2].Periods[0].Nodes[0]
	fixture.Near(t, "compound growth", later.FlowVPH/retimed.FlowVPH, 1.21, 1e-9)
	if later.CycleS != retimed.CycleS || retimed.CycleS == r.Scenarios[0].Periods[0].Nodes[0].CycleS || *r.Best != "new" {
		t.Errorf("cycles %v and %v; best %s", retimed.CycleS, later.CycleS, *r.Best)
	}
}

func TestAScenariosRowsWithNoPeriod(t *testing.T) {
	const phases, volumes = "node,phase,movements,green_s,yellow_s,plan", "node,approach,through,period"
	files := fixture.Files{
		"study.yaml": "periods: {am: \"06:00-10:00\", pm: \"16:00-20:00\"}\nflow_basis: hour\nscenarios: [{id: s}]",
		"nodes.csv":  "node,control | A,signal", "lanes.csv": "node,approach,movements,lanes | A,EB,T,1 | A,NB,T,1",
		"signals.csv": phases + " | A,1,EB,42,3,am | A,2,NB,42,3,am | A,1,EB,47,3,pm | A,2,NB,47,3,pm",
		"volumes.csv": volumes + " | A,EB,300 | A,NB,100 | A,EB,400,pm",

		"scenarios/s/signals.csv": phases + " | A,1,EB,27,3 | A,2,NB,27,3",
		"scenarios/s/volumes.csv": volumes + " | A,EB,500 | A,NB,100",
	}
	r, found := files.Run(t)
	for p, wantVPH := range []float64{600, 500} { // the evening keeps its own eastbound row
		n := &r.Scenarios[1].Periods[p].Nodes[0]
		fixture.Near(t, "cycle", n.CycleS.V, 60, 0)
		fixture.Near(t, "flow", n.FlowVPH, wantVPH, 1e-9)
	}
	if said := fixture.Messages(found, study.UnusedInput); len(said) != 1 || !strings.Contains(said[0], "of pm stay") {
		t.Errorf("findings: %v", said)
	}
}

func TestWhatAStopSignDoesNotHave(t *testing.T) {
	stop := fixture.Files{
		"study.yaml": "flow_basis: hour", "nodes.csv": "node,control,major | A,stop,EW",
		"lanes.csv":   "node,approach,movements,lanes | A,EB,T,1 | A,WB,T,1 | A,NB,R,1",
		"volumes.csv": "node,approach,through,right,rtor | A,EB,100 | A,WB,2160 | A,NB,,400,200",
	}
	p := stop.Peak(t)
	fixture.Near(t, "right turns, with none on red", fixture.Group(t, p, "A NB R").FlowVPH, 400, 0)
	fixture.Near(t, "the wait of 20% too many", fixture.Group(t, p, "A WB T").DelayS, 0.2*900/2, 1e-6)
	if p.Nodes[0].WorstLOS != "F" {
		t.Errorf("an overloaded major street leaves the node at %s", p.Nodes[0].WorstLOS)
	}
	if delay := stop.With("nodes.csv", "node,control | A,roundabout").Peak(t).DelayVehH; delay.Set {
		t.Errorf("a roundabout has a total delay of %v", delay.V)
	}
}
