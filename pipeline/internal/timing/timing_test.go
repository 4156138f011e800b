package timing_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"corridor/pipeline/internal/analysis"
	"corridor/pipeline/internal/compute"
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/timing"
)

const retime = "scenarios: [{id: new, retime: true}]\n"

func peakLoad(s *study.Study) *demand.Load {
	return &demand.New(&s.Counts, &s.Settings, func(string) bool { return true }).Loader(s.Base(), 0).Peak
}

// everySplit yields each way of sharing whole seconds among the phases of a sequential plan, at least 7 s each.
func everySplit(plan study.Plan, cycleS, stepS float64) (plans []study.Plan) {
	var share func(k int, startS float64)
	phases := slices.Clone(plan.Phases)
	share = func(k int, startS float64) {
		p := &phases[k]
		p.StartS = study.Some(startS)
		restS := cycleS - startS - p.ChangeS()
		if k == len(phases)-1 {
			if p.GreenS = restS; restS >= 7 {
				plans = append(plans, study.Plan{CycleS: cycleS, Phases: slices.Clone(phases)})
			}
			return
		}
		for p.GreenS = 7; p.GreenS <= restS; p.GreenS += stepS {
			share(k+1, startS+p.GreenS+p.ChangeS())
		}
	}
	share(0, 0)
	return plans
}

// exhaustive is the least delay over every cycle, split and offset of one or two signals.
func exhaustive(s *study.Study) float64 {
	c := analysis.New(s.Base())
	c.SetPlans(s.Base().Plans("peak"))
	c.SetLoad(peakLoad(s), analysis.GivenQueues)
	signals, least := c.Systems()[0], math.Inf(1)
	measure := func() {
		c.Solve()
		sum := 0.0
		for _, signal := range signals {
			sum += signal.Node().DelayVehH
		}
		least = min(least, sum)
	}
	shortestS, longestS := s.Base().Parameters.CycleLimitsS()
	for cycleS := shortestS; cycleS <= longestS; cycleS++ {
		for _, first := range everySplit(signals[0].Plan(), cycleS, 1) {
			if len(signals) == 1 {
				signals[0].SetPlan(first)
				measure()
				continue
			}
			first.OffsetS = study.Some(0)
			signals[0].SetPlan(first)
			for _, second := range everySplit(signals[1].Plan(), cycleS, 1) {
				second.OffsetS = study.Some(0)
				signals[1].SetPlan(second)
				for offsetS := range int(cycleS) {
					signals[1].SetOffset(float64(offsetS))
					measure()
				}
			}
		}
	}
	return least
}

var (
	twoPhases = fixture.Files{
		"nodes.csv": "node,control | A,signal", "lanes.csv": "node,approach,movements,lanes | A,EB,LTR,2 | A,WB,LTR,2 | A,NB,LTR,1 | A,SB,LTR,1",
		"signals.csv": "node,phase,movements,green_s,yellow_s,all_red_s | A,1,EB WB,30,3,1 | A,2,NB SB,60,3,1",
		"volumes.csv": "node,approach,left,through,right | A,EB,110,900,90 | A,WB,60,800,50 | A,NB,70,380,40 | A,SB,40,300,60",
	}
	threePhases = twoPhases.With("lanes.csv", "node,approach,movements,lanes | A,EB,L,1 | A,EB,TR,2 | A,WB,L,1 | A,WB,TR,2 | A,NB,LTR,1 | A,SB,LTR,1").
			With("signals.csv", "node,phase,movements,green_s,yellow_s,all_red_s | A,1,EBL WBL,20,3,1 | A,2,EBT EBR WBT WBR,30,3,1 | A,3,NB SB,20,3,2")
	pair = fixture.Files{
		"nodes.csv": "node,control | A,signal | B,signal", "segments.csv": "segment,from,to,direction,length_m,lanes | E,A,B,EB,300,1 | W,B,A,WB,300,1",
		"lanes.csv":   "node,approach,movements,lanes | A,EB,T,1 | A,WB,T,1 | A,NB,TR,1 | B,EB,T,1 | B,WB,T,1 | B,NB,T,1",
		"signals.csv": "node,phase,movements,green_s,yellow_s,all_red_s | A,1,EB WB,30,3,1 | A,2,NB,30,3,1 | B,1,EB WB,40,3,1 | B,2,NB,40,3,1",
		"volumes.csv": "node,approach,through,right | A,EB,650, | A,WB,450, | A,NB,300,90 | B,EB,740, | B,WB,450, | B,NB,250,",
	}
)

func TestRetimingIsWithinOnePercentOfExhaustiveSearch(t *testing.T) {
	for name, files := range map[string]fixture.Files{
		"two phases":       twoPhases.With("study.yaml", retime),
		"two phases, 1994": twoPhases.With("study.yaml", retime+"method: hcm1994"),
		"three phases":     threePhases.With("study.yaml", retime+"parameters: {max_cycle_s: 110}"),
		"two signals":      pair.With("study.yaml", retime+"parameters: {min_cycle_s: 44, max_cycle_s: 52}"),
	} {
		t.Run(name, func(t *testing.T) {
			least := exhaustive(files.Load(t))
			r, _ := files.Run(t)
			got := r.Scenarios[1].Periods[0].DelayVehH.V
			t.Logf("%.3f veh·h, against %.3f", got, least)
			fixture.Near(t, "total delay", got, least, 0.01*least)
		})
	}
}

func retimed(t *testing.T, files fixture.Files) (study.Plan, study.Findings) {
	s := files.Load(t)
	_, found := compute.Run(s)
	return s.Scenarios[1].Plans("peak")["A"], found
}

func TestRetimingKeepsMinimumsPedestrianPhasesAndRedForAll(t *testing.T) {
	plan, _ := retimed(t, twoPhases.With("study.yaml", retime).With("signals.csv",
		"node,phase,movements,green_s,yellow_s,all_red_s,min_green_s,walk_s,ped_clear_s,cycle_s | A,1,EB WB,30,3.5,1,,,,120 | A,2,PED,12,0,2,,,,120 | A,3,NB SB,60,3.5,1,10,7,38,120"))
	if p := plan.Phases; p[1].GreenS != 12 || p[2].GreenS < 45 || p[0].GreenS != math.Round(p[0].GreenS) || p[0].StartS.V != 0 || p[1].StartS.V > p[2].StartS.V {
		t.Errorf("phases: %+v", p)
	}
	fixture.Near(t, "red for all", plan.UnclaimedS(0, plan.CycleS), 7, 1e-6)
}

func TestRingsMoveApartButMeetAtTheBarrier(t *testing.T) {
	plan, _ := retimed(t, threePhases.With("study.yaml", retime).
		With("volumes.csv", "node,approach,left,through,right | A,EB,350,900,50 | A,WB,40,500,50 | A,NB,20,250,20 | A,SB,20,250,20").
		With("signals.csv", "node,phase,movements,start_s,green_s,yellow_s | A,1,EBL,0,15,4 | A,2,WBT WBR,19,30,4 | A,5,WBL,0,15,4 | A,6,EBT EBR,19,30,4 | A,4,NB SB,53,30,4"))
	p := plan.Phases
	if p[0].GreenS < p[2].GreenS+5 {
		t.Errorf("the busy left has %v s and the quiet one %v s", p[0].GreenS, p[2].GreenS)
	}
	for _, handover := range [][2]int{{0, 1}, {2, 3}, {1, 4}, {3, 4}} {
		fixture.Near(t, fmt.Sprint("handover ", handover), p[handover[0]].Window().EndS, p[handover[1]].StartS.V, 1e-9)
	}
}

func TestAnOverloadThatTimingCannotCureGetsARemedy(t *testing.T) {
	_, found := retimed(t, twoPhases.With("study.yaml", retime).
		With("volumes.csv", "node,approach,left,through,right | A,EB,450,900,90 | A,WB,60,1500,50 | A,NB,70,700,40 | A,SB,40,600,60"))
	said := strings.Join(fixture.Messages(found, study.Retiming), "\n")
	for _, want := range []string{"a left-turn lane eastbound", "a protected left turn eastbound", "no Webster cycle"} {
		if !strings.Contains(said, want) {
			t.Errorf("missing %q in:\n%s", want, said)
		}
	}
}

func TestASignalWhoseMinimumsDoNotFitKeepsItsPlan(t *testing.T) {
	s := pair.With("study.yaml", retime).With("signals.csv",
		"node,phase,movements,green_s,yellow_s,min_green_s | A,1,EB WB,90,4,90 | A,2,NB,90,4,90 | B,1,EB WB,60,4, | B,2,NB,60,4,").Load(t)
	_, found := compute.Run(s)
	if plans := s.Scenarios[1].Plans("peak"); plans["A"].CycleS != 188 || plans["B"].CycleS > 70 || len(fixture.Messages(found, study.Retiming)) != 1 {
		t.Errorf("cycles %v and %v; %q", plans["A"].CycleS, plans["B"].CycleS, fixture.Messages(found, study.Retiming))
	}
}

func TestRetimingDoesNotDependOnTheNumberOfProcessors(t *testing.T) {
	s := fixture.Arterial(4).Load(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone, _ := timing.Retime(s.Base(), "peak", peakLoad(s))
	runtime.GOMAXPROCS(3)
	if shared, _ := timing.Retime(s.Base(), "peak", peakLoad(s)); !slices.Equal(alone, shared) {
		t.Errorf("one processor:\n%v\nthree:\n%v", alone, shared)
	}
}

func BenchmarkRetime(b *testing.B) {
	for _, signals := range []int{2, 20, 200} {
		b.Run(fmt.Sprint(signals, " signals"), func(b *testing.B) {
			s := fixture.Arterial(signals).Load(b)
			for load := peakLoad(s); b.Loop(); {
				timing.Retime(s.Base(), "peak", load)
			}
		})
	}
}
