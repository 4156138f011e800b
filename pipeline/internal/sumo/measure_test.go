package sumo

import (
	"io/fs"
	"strings"
	"testing"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func TestGEH(t *testing.T) {
	near(t, "250 for 150", geh(250, 150), 7.07, 0.005)
	near(t, "no traffic", geh(0, 0), 0, 0)
}

func TestVehiclesLeftOverStillLoseTime(t *testing.T) {
	net := newNetwork(inputOf(t, stopT.folder(), "base"))
	left := net.nodes[0].turn(study.NB, study.Left)
	s := schedule{warmUpS: 100, measuredS: 1000, clearingS: 200}
	var trips []trip
	for _, dueS := range []float64{50, 200, 500, 900} {
		trips = append(trips, trip{dueS: dueS, start: left.from, path: []*turn{left}})
	}
	o := &outputs{}
	o.trips.Items = []tripOutput{
		{ID: 0, DepartS: 50, ArrivalS: 95, TimeLossS: 7}, // of the warm-up
		{ID: 1, DepartS: 210, ArrivalS: 300, TimeLossS: 30},
		{ID: 2, DepartS: 500, ArrivalS: -1, TimeLossS: 770},
	}
	m := net.measure(trips, o, s)
	near(t, "time lost", m.timeLossS, 10+30+770+400, 0)
	near(t, "demand", m.demandVeh, 3, 0)
	near(t, "not entered", m.notEnteredVeh, 1, 0)
	near(t, "unserved", m.unservedVeh, 2, 0)
}

func TestOneStarvedMovementFailsTheRun(t *testing.T) {
	r := &results.Simulation{DemandVeh: 5000, Movements: make([]results.SimMovement, 20)}
	if judge(r); !r.ServesDemand {
		t.Error("a run with nothing left over fails")
	}
	r.Movements[0] = results.SimMovement{CountedVPH: 90, SimulatedVPH: 40, GEH: geh(40, 90)}
	if judge(r); r.ServesDemand || r.GEHUnder5Pct != 95 {
		t.Errorf("serves demand %v with GEH under 5 on %v%%, want false and 95", r.ServesDemand, r.GEHUnder5Pct)
	}
}

func TestTravelTimeRunsFromStopLineToStopLine(t *testing.T) {
	corridor := stopT
	corridor.nodes += "\nB,none,\nC,none,"
	corridor.segments = "segment,from,to,direction,length_m,lanes\n1,A,B,EB,300,1\n2,B,C,EB,500,1"
	net := newNetwork(inputOf(t, corridor.folder(), "base"))
	first, links := net.nodes[0].turn(study.EB, study.Through), net.routes[0].links
	through := trip{start: first.from, path: []*turn{first, links[0].turns[0], links[1].turns[0]}}
	s, o := schedule{measuredS: 900, clearingS: 100}, &outputs{}
	if net.measure([]trip{through}, o, s).travelTimeS(net.routes[0]).Set {
		t.Error("a travel time that nobody drove")
	}
	o.passages.Items = []passageOutput{{ID: 0}, {ID: 1}}
	o.passages.Items[0].Route.ExitTimesS = "40 70 120 130"
	o.passages.Items[1].Route.ExitTimesS = "800 850 -1 -1" // stuck until the end
	near(t, "travel time", net.measure([]trip{through, through}, o, s).travelTimeS(net.routes[0]).V, (30+50)/2+(50+150)/2, 0)
}

func TestNotesSayWhatIsLeftOut(t *testing.T) {
	for want, folder := range map[string]fs.FS{"sim.friction": losSauces, "sim.uncoordinated": arterial} {
		found := newNetwork(inputOf(t, folder, "base")).findings(&results.Simulation{ServesDemand: true}, "am")
		if len(found) != 1 || found[0].Message.Key != want || strings.Contains(text.Printer{Lang: text.Spanish}.Say(found[0].Message), text.MissingMark) {
			t.Errorf("want %s, got %v", want, results.Render(found, text.Printer{}))
		}
	}
}
