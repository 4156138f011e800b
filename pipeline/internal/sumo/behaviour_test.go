package sumo

import (
	"fmt"
	"io/fs"
	"math"
	"testing"
)

// The simulation is set beside the analysis, so its vehicles must use the green as the study says.
func TestQueuesLeaveAtTheSaturationFlow(t *testing.T) {
	for _, test := range []struct{ smallPct, wantVPH float64 }{{0, 1900}, {60, 1900 / 0.7}} {
		full := tables{
			settings: "parameters: {small_vehicle_pce: 0.5}",
			nodes:    "node,control\nA,signal", lanes: "node,approach,movements,lanes\nA,EB,T,1",
			signals: "node,phase,movements,green_s,yellow_s,cycle_s\nA,1,EB,30,3,60",
			volumes: fmt.Sprintf("node,approach,through,heavy_pct,small_pct\nA,EB,%.0f,0,%v", 0.7*test.wantVPH, test.smallPct),
		}
		gotVPH := 2 * run(t, inputOf(t, full.folder(), "base"), brief).Movements[0].SimulatedVPH
		t.Logf("%v%% small: %.0f veh/h of green, for %.0f", test.smallPct, gotVPH, test.wantVPH)
		near(t, "saturation flow", gotVPH, test.wantVPH, 0.1*test.wantVPH)
	}
}

func TestLeftTurnsTakeTheManualsGaps(t *testing.T) {
	s := brief
	s.measuredS, s.clearingS = 1800, 0
	for _, opposingVPH := range []float64{400, 800, 1200} {
		wantVPH := opposingVPH * math.Exp(-4.5*opposingVPH/3600) / (1 - math.Exp(-2.5*opposingVPH/3600))
		alwaysGreen := tables{
			nodes: "node,control\nA,signal", lanes: "node,approach,movements,lanes\nA,EB,L,1\nA,WB,T,2",
			signals: "node,phase,movements,green_s,yellow_s\nA,1,EB WB,60,3\nA,2,EB WB,60,3",
			volumes: fmt.Sprintf("node,approach,left,through,heavy_pct\nA,EB,%.0f,,0\nA,WB,,%v,0", 1.3*wantVPH, opposingVPH),
		}
		gotVPH := run(t, inputOf(t, alwaysGreen.folder(), "base"), s).Movements[0].SimulatedVPH
		t.Logf("across %v veh/h: %.0f, for %.0f", opposingVPH, gotVPH, wantVPH)
		near(t, "left turns", gotVPH, wantVPH, 0.15*wantVPH)
	}
}

func TestBuiltLengthsFollowTheSegments(t *testing.T) {
	needSUMO(t)
	for name, folder := range map[string]fs.FS{"los-sauces": losSauces, "arterial": arterial, "crooked": crooked.folder()} {
		net, dir := newNetwork(inputOf(t, folder, "base")), t.TempDir()
		must(t, net.build(t.Context(), dir, brief))
		var built builtNet
		must(t, readXML(dir, netFile, &built))
		lanesM := map[string]float64{}
		for _, lane := range built.Lanes {
			lanesM[lane.ID] = lane.LengthM
		}
		for _, r := range net.routes {
			var edges []edge
			wantM := 0.0
			for _, l := range r.links {
				edges, wantM = append(edges, l.edges...), wantM+l.lengthM
			}
			gotM := 0.0
			for i := range edges {
				gotM += lanesM[laneID(&edges[i], 0)]
				for _, c := range built.Links {
					if i > 0 && c.From == edges[i-1].id && c.To == edges[i].id {
						gotM += lanesM[c.Via]
						break
					}
				}
			}
			// The sum leaves out half a junction at each end.
			near(t, name+" "+r.direction.String(), gotM, wantM-junctionM/2, junctionM)
		}
	}
}

func TestOffsetsDelayThePlan(t *testing.T) {
	delayS := func(offsetS int) float64 {
		pair := tables{
			nodes: "node,control\nA,signal\nB,signal", segments: "segment,from,to,direction,length_m,lanes,ffs_kmh\n1,A,B,EB,250,1,50",
			lanes: "node,approach,movements,lanes\nA,EB,T,1\nB,EB,T,1", volumes: "node,approach,through\nA,EB,500\nB,EB,500",
			signals: fmt.Sprintf("node,phase,movements,green_s,yellow_s,cycle_s,offset_s\nA,1,EB,35,3,80,0\nB,1,EB,35,3,80,%d", offsetS),
		}
		return run(t, inputOf(t, pair.folder(), "base"), brief).Nodes[1].DelayS
	}
	if with, against := delayS(20), delayS(60); with > against/2 {
		t.Errorf("%.1f s of delay with the green wave, %.1f s against it", with, against)
	}
}

func TestOpposingLeftsDoNotLockAJunction(t *testing.T) {
	tight := tables{
		settings: "parameters: {small_vehicle_pce: 0.6}",
		nodes:    "node,control\nA,signal",
		lanes:    "node,approach,movements,lanes\nA,EB,LTR,2\nA,WB,LTR,2\nA,NB,LTR,1\nA,SB,LTR,1",
		signals:  "node,phase,movements,green_s,yellow_s,all_red_s\nA,1,EB WB,24,3,1\nA,2,NB SB,18,3,1",
		volumes: "node,approach,left,through,right,small_pct,heavy_pct\nA,EB,100,790,95,33,5\nA,WB,100,790,95,33,5\n" +
			"A,NB,100,320,95,33,5\nA,SB,100,320,95,33,5",
	}
	if r := run(t, inputOf(t, tight.folder(), "base"), standard); r.TeleportedVeh > 0 {
		t.Errorf("%.1f vehicles stood for minutes in the junction", r.TeleportedVeh)
	}
}
