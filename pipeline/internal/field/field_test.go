package field_test

import (
	"math"
	"testing"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
)

func TestFieldStudiesBesideTheModel(t *testing.T) {
	r, found := fixture.Files{
		"nodes.csv": "node,control | A,none | B,none", "segments.csv": "segment,from,to,direction,length_m,lanes,ffs_kmh,flow_vph | S,A,B,EB,500,1,60,0",
		"field/spot_speeds.csv":  "site,speed_kmh,headway_s | S,31.5,2 | S,40,6 | S,48.5,9",
		"field/travel_times.csv": "segment,run,travel_s,stopped_s,cause | S,1,50,10,bus | S,1,,6,bump | S,2,40,4,bus",
	}.Run(t)
	speeds, times := r.Field.SpotSpeeds[0], r.Field.TravelTimes[0]
	fixture.Near(t, "sample needed for a deviation of 8.5", float64(speeds.NeededN), 70, 0)
	fixture.Near(t, "85th percentile", speeds.P85Kmh, 40+0.7*8.5, 1e-9)
	fixture.Near(t, "free-flow speed", speeds.FreeFlowKmh.V, 44.25, 1e-9)
	fixture.Near(t, "running speed", times.RunningSpeedKmh, 1800/35.0, 1e-9)
	fixture.Near(t, "interval, with t = 12.706", times.CI95S.V, 12.706*math.Sqrt(50)/math.Sqrt(2), 0.01)
	fixture.Near(t, "congestion index", times.CongestionIndex.V, 1.5, 1e-9)
	if c := times.Causes; len(c) != 2 || c[0].ID != "bus" || c[0].StoppedS != 7 || c[1].StoppedS != 3 {
		t.Errorf("causes: %+v", c)
	}
	if small, off := fixture.Messages(found, study.SmallSample), fixture.Messages(found, study.FieldMismatch); len(small) != 2 || len(off) != 2 {
		t.Errorf("%q\n%q", small, off)
	}
}
