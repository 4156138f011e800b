package sumo

import (
	"io/fs"
	"testing"

	"github.com/google/go-cmp/cmp"

	"corridor/pipeline/internal/study"
)

func TestTurnsFindSkewedLegs(t *testing.T) {
	net := newNetwork(inputOf(t, crooked.folder(), "base"))
	a, c := net.nodes[0], net.nodes[2]
	for _, test := range []struct {
		n     *node
		h     study.Heading
		id    study.Turn
		leave study.Heading
	}{
		{a, study.EB, study.Left, study.NE}, {a, study.EB, study.Right, study.SW}, {a, study.NE, study.Right, study.EB},
		{a, study.NE, study.Through, study.NE}, {c, study.NE, study.Left, study.NW}, {c, study.NW, study.Left, study.SW},
	} {
		if got := test.n.turn(test.h, test.id).to.departs; got != test.leave {
			t.Errorf("%s %v%v leaves %v, want %v", test.n.ID, test.h, test.id, got, test.leave)
		}
	}
	if to := c.turn(study.SW, study.Through).to; to.segment == nil || to.segment.ID != "CB" {
		t.Error("the through movement at the bend does not enter its segment")
	}
	if c.out[study.SE] != nil {
		t.Error("the one-way street has a way back")
	}
}

func TestBaysOpenAtTheirStorage(t *testing.T) {
	var lanes [][]int
	var backM []float64
	for _, e := range newNetwork(inputOf(t, rings.folder(), "base")).nodes[0].in[study.EB].edges {
		lanes, backM = append(lanes, e.lanes), append(backM, entryM-junctionM/2-e.startM)
	}
	if diff := cmp.Diff([][]int{{1, 2}, {0, 1, 2}, {0, 1, 2, 3}}, lanes); diff != "" {
		t.Fatal(diff)
	}
	near(t, "left bay", backM[1], 60, 0)
	near(t, "right bay", backM[2], 30, 0)
}

func TestLightsFollowThePlan(t *testing.T) {
	n := newNetwork(inputOf(t, rings.folder(), "base")).nodes[0]
	momentsS := []float64{4, 9, 11.5, 13, 15, 30, 47, 49.5, 60, 77, 79.5}
	for _, test := range []struct {
		h    study.Heading
		id   study.Turn
		want string
	}{
		{study.WB, study.Left, "Gyrrrrrrrrr"},
		{study.EB, study.Left, "GGGGggyrrrr"},
		{study.EB, study.UTurn, "ggggggyrrrr"},
		{study.EB, study.Through, "rrrGGGyrrrr"},
		{study.EB, study.Right, "gggGGGggggg"},
		{study.WB, study.Through, "rrrrrGyrrrr"},
		{study.NB, study.Left, "rrrrrrrrgyr"},
		{study.NB, study.Right, "ssssssssGys"},
	} {
		var got []byte
		for _, atS := range momentsS {
			got = append(got, byte(n.lightOf(n.turn(test.h, test.id), atS)))
		}
		if string(got) != test.want {
			t.Errorf("%v%v shows %s, want %s", test.h, test.id, got, test.want)
		}
	}
	cycleS := 0.0
	for _, i := range n.program() {
		cycleS += i.DurationS
	}
	near(t, "cycle", cycleS, 80, 0)
}

func TestTripsReproduceEveryCount(t *testing.T) {
	for name, folder := range map[string]fs.FS{"los-sauces": losSauces, "arterial": arterial, "crooked": crooked.folder(), "rings": rings.folder()} {
		in := inputOf(t, folder, "base")
		net, made := newNetwork(in), map[*turn]float64{}
		for _, trip := range net.trips(newFleet(in), standard, firstSeed) {
			for _, taken := range trip.path {
				if standard.measures(trip.dueS) {
					made[taken]++
				}
			}
		}
		for _, n := range net.nodes {
			for _, turn := range n.turns() {
				near(t, name+" "+n.ID+" "+turn.from.arrives.String()+turn.id.String(), made[turn], turn.vph, 2)
			}
		}
	}
}

func TestFleetFollowsTheCounts(t *testing.T) {
	in := inputOf(t, losSauces, "base")
	f, net := newFleet(in), newNetwork(in)
	if len(f) != len(in.Classes) {
		t.Fatalf("%d types for %d classes", len(f), len(in.Classes))
	}
	trips := net.trips(f, standard, firstSeed)
	smallPct, mototaxiPct := 0.0, 0.0
	for _, trip := range trips {
		if trip.kind.Kind == study.Small {
			smallPct += 100 / float64(len(trips))
		}
		if trip.kind.body == mototaxi {
			mototaxiPct += 100 / float64(len(trips))
		}
	}
	near(t, "small vehicles, %", smallPct, in.Period.Node("P2").Approaches[0].Movements[0].SmallPct.Value, 1)
	if mototaxiPct < 50 {
		t.Errorf("mototaxis are %.0f%%, want more than half", mototaxiPct)
	}
}
