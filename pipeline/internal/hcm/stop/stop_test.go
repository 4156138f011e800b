package stop_test

import (
	"math"
	"testing"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
)

// Expected values here are worked from the formulas in docs/method.md, apart from the code.

func potential(v, tc, tf float64) float64 {
	return v * math.Exp(-v*tc/3600) / (1 - math.Exp(-v*tf/3600))
}

var crossroads = fixture.Files{
	"nodes.csv":   "node,control,major | A,stop,EW",
	"lanes.csv":   "node,approach,movements,lanes | A,EB,L,1 | A,EB,TR,1 | A,WB,L,1 | A,WB,TR,1 | A,NB,L,1 | A,NB,T,1 | A,NB,R,1 | A,SB,LTR,1",
	"volumes.csv": "node,approach,left,through,right,phf,heavy_pct | A,EB,50,300,40,1,0 | A,WB,60,250,80,1,0 | A,NB,30,20,70,1,0 | A,SB,10,40,30,1,0",
}

func TestCrossroadsByRank(t *testing.T) {
	majorsFree := (1 - 50/potential(330, 4.1, 2.2)) * (1 - 60/potential(340, 4.1, 2.2))
	oppositeFree := 1 - 40/(potential(120+250+40+100+300+40, 6.5, 4)*majorsFree)
	rightFree := 1 - 30/potential(290, 6.2, 3.3)
	const toLeft = 100 + 300 + 20 + 120 + 250 + 20
	both := majorsFree * oppositeFree
	for method, left := range map[string]float64{
		"hcm7":    potential(toLeft, 7.1, 3.5) * rightFree / (1/majorsFree + 1/oppositeFree - 1),
		"hcm2010": potential(toLeft+40+15, 7.1, 3.5) * rightFree * (0.65*both - both/(both+3) + 0.6*math.Sqrt(both)),
	} {
		p := crossroads.With("study.yaml", "method: "+method).Peak(t)
		fixture.Near(t, method+" right", fixture.Group(t, p, "A NB R").CapacityVPH, potential(320, 6.2, 3.3), 1e-6)
		fixture.Near(t, method+" through", fixture.Group(t, p, "A NB T").CapacityVPH, potential(420+450, 6.5, 4)*majorsFree, 1e-6)
		fixture.Near(t, method+" left", fixture.Group(t, p, "A NB L").CapacityVPH, left, 1e-6)
		if n := p.Nodes[0]; n.LOS != "" || n.WorstLOS == "" {
			t.Errorf("a stop-controlled node has a worst level and none of its own: %q, %q", n.WorstLOS, n.LOS)
		}
	}
}

func TestAMedianHelpsThoseWhoCross(t *testing.T) {
	last := 0.0
	for _, storage := range []string{"0", "1", "3"} {
		c := fixture.Group(t, crossroads.With("nodes.csv", "node,control,major,median_storage | A,stop,EW,"+storage).Peak(t), "A NB T").CapacityVPH
		if c <= last || c > potential(420, 5.5, 4) {
			t.Errorf("capacity with room for %s is %v, after %v", storage, c, last)
		}
		last = c
	}
}

func TestNoGapsGivesABoundedResultAndAFinding(t *testing.T) {
	r, found := crossroads.With("volumes.csv", "node,approach,left,through | A,EB,900,1500 | A,WB,900,1500 | A,NB,100,100").Run(t)
	if g := fixture.Group(t, &r.Scenarios[0].Periods[0], "A NB L"); g.CapacityVPH != 1 || g.LOS != "F" || fixture.Messages(found, study.OutOfRange) == nil {
		t.Errorf("%+v", g)
	}
}
