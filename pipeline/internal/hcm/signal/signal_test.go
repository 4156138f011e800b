package signal_test

import (
	"fmt"
	"math"
	"os"
	"testing"

	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/hcm/signal"
	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Expected values here are worked from the formulas in docs/method.md, apart from the code.

func crossroads(lanes, phases, volumes string) fixture.Files {
	return fixture.Files{
		"study.yaml": "parameters: {phf: 1, heavy_pct: 0}\n", "nodes.csv": "node,control | A,signal",
		"lanes.csv": "node,approach,movements,lanes" + lanes, "signals.csv": "node,phase,movements,start_s,green_s,yellow_s,cycle_s" + phases,
		"volumes.csv": "node,approach,left,through,right" + volumes,
	}
}

func TestThroughLaneMatchesTheClosedForms(t *testing.T) {
	g := fixture.Group(t, crossroads(" | A,EB,T,1", " | A,1,EB,0,40,4,100", " | A,EB,,570,").Peak(t), "A EB T")
	fixture.Near(t, "c = 1900 × 0.4", g.CapacityVPH, 760, 1e-9)
	fixture.Near(t, "d1 = 50 × 0.36/(1 - 0.75 × 0.4)", g.D1S.V, 25.714, 1e-3)
	fixture.Near(t, "d2", g.D2S.V, 225*(-0.25+math.Sqrt(0.0625+16*0.75/760)), 1e-9)
}

func TestAnInitialQueueAddsDelayAndIsWorkedOff(t *testing.T) {
	g := fixture.Group(t, crossroads(",initial_queue | A,EB,T,1,19", " | A,1,EB,0,40,4,100", " | A,EB,,570,").Peak(t), "A EB T")
	// It lasts t = 19/190 = 0.1 h: d3 = 3600/142.5 × (0.1 × 19/2 - 361/1520), and d1 is 30 s for 40% of the period.
	fixture.Near(t, "d3", g.D3S.V, 18, 1e-6)
	fixture.Near(t, "d1", g.D1S.V, 0.4*30+0.6*25.714, 1e-3)
	fixture.Near(t, "left over", g.LeftoverVeh, 0, 1e-9)
}

// Each row is a row of the manual's table of left-turn sequences. The opposing queue takes
// gs = 380 r/(1900 - 380) = r/4, and Gq = 2 + gs.
func TestPermittedGreenUnderEachSequence(t *testing.T) {
	for _, c := range []struct {
		name, phases string
		gl, gp, gu   float64
	}{
		{"perm-perm", " | A,1,EB WB,0,60,4,100", 0, 60, 60 - 12 + 2},
		{"lead-lead", " | A,1,EBL WBL,0,10,4,100 | A,2,EB WB,14,48,4,100", 10, 48, 48 - 15 + 2},
		{"lead-perm", " | A,1,EBL,0,10,4,100 | A,2,EB,0,62,4,100 | A,3,WB,14,48,4,100", 10, 50, 48 - 15 + 2},
		{"lead-perm, in sequence", " | A,1,EB,0,10,4,100 | A,2,EB WB,14,48,4,100", 10, 50, 48 - 15 + 2},
		{"lag-perm", " | A,1,EB,0,62,4,100 | A,2,WB,0,48,4,100 | A,3,EBL,52,10,4,100", 10, 46, 48 - 15},
		{"lag-lag", " | A,1,EB WB,0,48,4,100 | A,2,EBL WBL,52,10,4,100", 10, 48, 48 - 15 + 2},
		{"perm-lead", " | A,1,WBL,0,16,4,100 | A,2,WB,0,60,4,100 | A,3,EB,20,40,4,100", 0, 40, 40},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := fixture.Group(t, crossroads(" | A,EB,L,1 | A,EB,T,1 | A,WB,L,1 | A,WB,T,1", c.phases, " | A,EB,100,300, | A,WB,50,380,").Peak(t), "A EB L")
			p := g.Signal.Permitted
			fixture.Near(t, "gl", p.ProtectedS, c.gl, 1e-6)
			fixture.Near(t, "gp", p.PermittedS, c.gp, 1e-6)
			fixture.Near(t, "gu", p.UnblockedS, c.gu, 1e-6)
			sp := 380 * math.Exp(-380*4.5/3600) / (1 - math.Exp(-380*2.5/3600))
			fixture.Near(t, "capacity", g.CapacityVPH, (c.gl*1900/1.05+c.gu*sp+7200)/100, 1e-6)
		})
	}
}

func TestSplitPhasesOverlapsAndFreeTurns(t *testing.T) {
	p := crossroads(",free | A,EB,LT,1, | A,EB,R,1, | A,WB,LT,1, | A,WB,R,1,yes | A,NB,L,1,",
		" | A,1,EB,0,26,4,100 | A,2,WBL WBT,30,26,4,100 | A,3,PED,60,10,0,100 | A,4,NBL EBR,70,26,4,100",
		" | A,EB,100,100,200 | A,WB,150,150,400 | A,NB,181,,").Peak(t)
	shared := 1900 / (1 + 0.5*0.05)
	fixture.Near(t, "a split phase protects its left", fixture.Group(t, p, "A EB LT").SatFlowVPH.V, shared, 1e-6)
	fixture.Near(t, "the overlap stays green round the cycle", fixture.Group(t, p, "A EB R").Signal.GreenS, 56, 1e-9)
	fixture.Near(t, "a free turn's delay", fixture.Group(t, p, "A WB R").DelayS, 0, 1e-9)
	// Three phases lose 4 s each, and the pedestrians take 10.
	fixture.Near(t, "critical v/c", p.Nodes[0].CriticalVC.V, (200/shared+300/shared+181/(1900/1.05))*100/78, 1e-6)
}

func TestALaneThatItsTurnFillsBecomesATurnLane(t *testing.T) {
	p := crossroads(" | A,EB,TR,2", " | A,1,EB,0,60,4,100", " | A,EB,,200,700").Peak(t)
	fixture.Near(t, "through traffic in the shared lane", fixture.Group(t, p, "A EB TR").ThroughVPH, 0, 1e-6)
	fixture.Near(t, "its saturation flow", fixture.Group(t, p, "A EB TR").SatFlowVPH.V, 1900/1.18, 1e-6)
}

func TestPedestriansAndBicyclesSlowARightTurn(t *testing.T) {
	g := fixture.Group(t, crossroads(",peds_per_h,bikes_per_h | A,EB,R,1,200,135", " | A,1,EB,0,50,4,100", " | A,EB,,,200").Peak(t), "A EB R")
	// Pedestrians occupy 400/2000 and bicycles 0.02 + 270/2700.
	fixture.Near(t, "fRpb", g.Signal.FRightPed, 1-(0.2+0.12-0.2*0.12), 1e-9)
}

func TestPermittedLeft1985(t *testing.T) {
	files := func(volumes string) fixture.Files {
		return crossroads(" | A,EB,LT,2 | A,WB,LT,2", " | A,1,EB WB,0,52,3,120", volumes).
			With("study.yaml", "method: hcm1985\nflow_basis: hour\nparameters: {lane_utilization: false}")
	}
	// The published worksheet: vm 518, vo 414, PLT 0.1347 and PLTo 0.2275.
	s := fixture.Group(t, files(fmt.Sprintf(" | A,EB,%.4f,518, | A,WB,%.4f,414,", 518*0.1347/0.8653, 414*0.2275/0.7725)).Peak(t), "A EB LT").Signal
	fixture.Near(t, "Sop", s.Permitted.FilterSatVPH.V, 2910, 1)
	fixture.Near(t, "gu", s.Permitted.UnblockedS, 40.72, 0.01)
	fixture.Near(t, "PL", s.Permitted.LeftShare, 0.3714, 0.0002)
	fixture.Near(t, "gf", s.Permitted.BeforeFirstS, 3.138, 0.002)
	fixture.Near(t, "fm", s.Permitted.FM.V, 0.7124, 0.0002)
	fixture.Near(t, "fLT", s.FLeftPed, 0.8562, 0.0002)

	// Unbounded, these flows give a factor of -3e13.
	if f := fixture.Group(t, files(" | A,EB,200,1321, | A,WB,250,871,").Peak(t), "A EB LT").Signal.FLeftPed; f < 0.5 || f > 1 {
		t.Errorf("fLT = %v", f)
	}
}

var kept results.Node

// BenchmarkAnalysis is one whole analysis of the HCM 7 example: twelve lane groups, from the lanes to the kept result.
func BenchmarkAnalysis(b *testing.B) {
	s := ingest.Load(os.DirFS("../../../testdata/cases/hcm7-signal"), "", &ingest.Config{}).Study
	base := s.Base()
	j, plan := base.Junctions()[0], base.Plans("peak")["A"]
	load := demand.New(&s.Counts, &s.Settings, func(string) bool { return true }).Loader(base, 0).Peak
	flows := make([]study.Flows, len(j.Approaches))
	for i := range flows {
		flows[i] = load.Nodes["A"][j.Approaches[i].Heading].Flows()
	}
	for b.Loop() {
		x := signal.New(&signal.HCM7, &j, make([]signal.Surroundings, len(flows)), &base.Parameters)
		x.SetPlan(plan)
		x.SetDemand(flows)
		x.Capacities()
		x.Delays()
		kept = x.Result()
	}
	fixture.Near(b, "delay", kept.DelayS.V, 45.9, 0.5)
}
