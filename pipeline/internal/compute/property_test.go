package compute_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"corridor/pipeline/internal/compute"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// TestMain seeds the property tests. -rapid.seed and -rapid.checks on the command line explore further.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "200", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestResultsAreFiniteAndFlowIsConserved(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, _ := drawStreet(t).files(spelling{}).Run(t)
		if _, err := json.Marshal(r); err != nil {
			t.Fatalf("a result is not finite: %v", err)
		}
		p := &r.Scenarios[0].Periods[0]
		for _, s := range p.Segments {
			if s.TravelSpeedKmh <= 0 || s.TravelSpeedKmh > s.FFSKmh+1e-9 || s.ThroughDelayS < 0 {
				t.Fatalf("%s: speed %v at free-flow %v, delay %v", s.ID, s.TravelSpeedKmh, s.FFSKmh, s.ThroughDelayS)
			}
		}
		for _, n := range p.Nodes {
			if len(n.Caveats) > 0 {
				t.Fatalf("%s: the iteration did not settle: %v", n.ID, n.Caveats)
			}
			for _, a := range n.Approaches {
				checkApproach(t, n.ID, &a)
			}
		}
	})
}

func checkApproach(t *rapid.T, node string, a *results.Approach) {
	for _, m := range a.Movements {
		inLanes := 0.0
		for _, g := range a.Groups {
			if inLanes += g.TurnVPH(m.ID); g.TurnVPH(m.ID) < 0 || (g.TurnVPH(m.ID) > 0 && !g.ID.Has(m.ID)) {
				t.Fatalf("%s %s %s carries %v of turn %s", node, a.ID, g.ID, g.TurnVPH(m.ID), m.ID)
			}
		}
		fixture.Near(t, fmt.Sprint(node, a.ID, m.ID), inLanes, m.FlowVPH, 1e-6)
	}
	for _, g := range a.Groups {
		if g.DelayS < 0 || g.CapacityVPH <= 0 || g.QueueMeanVeh < 0 || g.Queue95Veh < g.QueueMeanVeh-1e-9 || g.ArriveOnGreen.V < 0 || g.ArriveOnGreen.V > 1 {
			t.Fatalf("%s %s %s: %+v", node, a.ID, g.ID, g)
		}
	}
}

// figures names the main results in a way that does not depend on how the street was turned.
func figures(r *results.Results, turnSteps int) map[string]float64 {
	all := map[string]float64{}
	s := &r.Scenarios[0]
	for _, n := range s.Periods[0].Nodes {
		all[n.ID+" critical"] = n.CriticalVC.V
		for a, g := range n.Groups {
			name := fmt.Sprint(n.ID, " ", a.ID.Rotate(-turnSteps), " ", g.ID)
			all[name+" flow"], all[name+" capacity"], all[name+" delay"], all[name+" queue"] = g.FlowVPH, g.CapacityVPH, g.DelayS, g.Queue95Veh
		}
	}
	for _, seg := range s.Periods[0].Segments {
		all[seg.ID] = seg.TravelSpeedKmh
	}
	for _, d := range s.Periods[0].Directions {
		name := d.ID.Rotate(-turnSteps).String()
		all[name], all[name+" band"] = d.TravelTimeS, d.BandwidthS.V
	}
	for _, slice := range s.Profile {
		for _, seg := range slice.Segments {
			all[slice.ID.String()+seg.ID] = seg.TravelSpeedKmh
		}
	}
	return all
}

func sameFigures(t fixture.T, got, want map[string]float64) {
	if len(got) != len(want) {
		t.Fatalf("%d figures, want %d", len(got), len(want))
	}
	for name, v := range want {
		fixture.Near(t, name, got[name], v, 1e-6*max(1, math.Abs(v)))
	}
}

func TestResultsDoNotDependOnCompassOrderOrUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawStreet(t)
		w := spelling{rapid.IntRange(0, 7).Draw(t, "turn"), rapid.Bool().Draw(t, "feet"), rapid.Bool().Draw(t, "reversed")}
		plain, _ := s.files(spelling{}).Run(t)
		other, _ := s.files(w).Run(t)
		sameFigures(t, figures(other, w.turnSteps), figures(plain, 0))
	})
}

func TestThroughDelayNeverFallsAsDemandRises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		files := fixture.Files{
			"study.yaml": "method: " + string(rapid.SampledFrom(study.Methods).Draw(t, "method")), "nodes.csv": "node,control | A,signal",
			"lanes.csv":   fmt.Sprint("node,approach,movements,lanes | A,EB,T,", rapid.IntRange(1, 4).Draw(t, "lanes")),
			"signals.csv": fmt.Sprintf("node,phase,movements,green_s,yellow_s,cycle_s | A,1,EB,%d,3,%d", rapid.IntRange(5, 50).Draw(t, "green"), rapid.IntRange(60, 150).Draw(t, "cycle")),
		}
		delayS := func(volume int) float64 {
			return fixture.Group(t, files.With("volumes.csv", fmt.Sprint("node,approach,through | A,EB,", volume)).Peak(t), "A EB T").DelayS
		}
		low := rapid.IntRange(0, 4000).Draw(t, "volume")
		high := low + rapid.IntRange(1, 500).Draw(t, "more")
		if delayS(high) < delayS(low) {
			t.Fatalf("%v s at %d veh/h, but %v s at %d", delayS(low), low, delayS(high), high)
		}
	})
}

func TestRetimedPlansAreSoundNoWorseAndReadBack(t *testing.T) {
	checks := 0
	rapid.Check(t, func(t *rapid.T) {
		files := drawStreet(t).files(spelling{})
		if checks++; files["signals.csv"] == "" || checks%3 != 0 {
			return // a third of the streets keeps the test quick
		}
		s := files.With("study.yaml", files["study.yaml"]+"scenarios: [{id: new, retime: true}]").Load(t)
		r, found := compute.Run(s)
		before, after := &r.Scenarios[0].Periods[0], &r.Scenarios[1].Periods[0]
		excused := false
		for _, f := range found {
			excused = excused || f.Message.Key == "retime.limits-cost" || f.Message.Key == "retime.no-fit"
		}
		if after.DelayVehH.V > before.DelayVehH.V*(1+1e-9) && !excused {
			t.Fatalf("retiming raised delay from %v to %v", before.DelayVehH.V, after.DelayVehH.V)
		}
		for _, p := range s.Scenarios[1].Phases {
			if p.GreenS != math.Round(p.GreenS) || p.CycleS.V < 50 || p.CycleS.V > 150 || p.YellowS != 3 || p.AllRedS != 1 {
				t.Fatalf("unsound phase %+v", p)
			}
		}
		table, err := ingest.WriteTable(s.Scenarios[1].Phases)
		if err != nil {
			t.Fatalf("%v", err)
		}
		// Reading it back also proves that no crossing movements are green together.
		again, _ := files.With("signals.csv", string(table)).Run(t)
		r.Scenarios = r.Scenarios[1:]
		sameFigures(t, figures(again, 0), figures(r, 0))
	})
}
