package audit_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
)

// day writes 96 intervals of four classes, each from a seed, plus a constant, times a factor.
func day(site string, date study.Date, seed uint64, most, plus, times int) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var b strings.Builder
	for at := study.Clock(0); at < study.Midnight; at += study.Quarter {
		fmt.Fprintf(&b, " | %s,%s,%s", site, date, at)
		for range 4 {
			fmt.Fprintf(&b, ",%d", times*(random.IntN(most)+plus))
		}
	}
	return b.String()
}

const (
	header            = "site,date,start,car,pickup,bus,truck"
	monday study.Date = 45425
)

func TestEachFaultIsFoundOnce(t *testing.T) {
	street := fixture.Arterial(2)
	const phases = "node,phase,movements,green_s,yellow_s"
	crossing := fixture.Files{
		"nodes.csv": "node,control | A,signal", "signals.csv": phases + " | A,1,EB WB,45,4 | A,2,NB,30,4",
		"lanes.csv":   "node,approach,movements,lanes,sat_flow_vphpl | A,EB,L,1 | A,EB,T,1 | A,WB,T,2 | A,NB,T,1",
		"volumes.csv": "node,approach,left,through | A,EB,50,500 | A,WB,,900 | A,NB,,100",
	}
	manyDays := header
	for d := range study.Date(120) {
		manyDays += day("A", monday+d, uint64(d), 60, 0, 1)
	}
	for _, c := range []struct {
		name  string
		files fixture.Files
		code  study.Code
		want  string // blank: no such finding
	}{
		{"a copied day", fixture.Files{"counts.csv": header + day("A", monday, 1, 60, 0, 1) + day("A", monday+1, 1, 60, 0, 1)}, study.RepeatedCounts, "in 96 of 96"},
		{"a constant added", fixture.Files{"counts.csv": header + day("A", monday, 1, 60, 2, 1) + day("B", monday, 1, 60, 0, 1)}, study.RepeatedCounts, "of A (May 13, 2024) are those of B (May 13, 2024) plus exactly 2"},
		{"a copy among many days", fixture.Files{"counts.csv": manyDays + day("B", monday, 77, 60, 0, 1)}, study.RepeatedCounts, "identical"},
		{"quiet streets", fixture.Files{"counts.csv": header + day("A", monday, 1, 2, 0, 1) + day("B", monday, 2, 2, 0, 1)}, study.RepeatedCounts, ""},
		{"many honest days", fixture.Files{"counts.csv": manyDays}, study.RepeatedCounts, ""},
		{"rates for counts", fixture.Files{"counts.csv": header + day("A", monday, 1, 20, 0, 12)}, study.ImplausibleVolume, "multiple of 12"},
		{"more than two lanes carry", street.With("counts.csv", "site,start,total | E1,07:00,1300 | E1,07:15,300"), study.ImplausibleVolume, "1,300 vehicles"},
		{"a design volume too", street.With("volumes.csv", strings.Replace(street["volumes.csv"], "950", "7732", 1)), study.ImplausibleVolume, "node N0, eastbound"},
		{"a gap", fixture.Files{"counts.csv": "start,total | 07:00,9 | 07:15,8 | 07:45,7 | 08:00,6"}, study.MissingIntervals, "07:30"},
		{"a pause between peaks", fixture.Files{"counts.csv": "start,total | 07:00,9 | 07:15,8 | 17:00,7 | 17:15,6"}, study.MissingIntervals, ""},
		{"flows that balance", street, study.FlowImbalance, ""},
		{"flows that do not", street.With("volumes.csv", strings.Replace(street["volumes.csv"], "950", "450", 1)), study.FlowImbalance, "610\u00a0veh/h leave node N0"},
		{"coordinates in degrees", street.With("nodes.csv", "node,control,x,y | N0,signal,-78.5,-7.15 | N1,signal,-78.4961,-7.15"), study.LengthMismatch, ""},
		{"a direction against the coordinates", street.With("nodes.csv", "node,control,x,y | N0,signal,430,0 | N1,signal,0,0").
			With("segments.csv", "segment,from,to,direction,length_m,lanes | E1,N0,N1,EB,430,2"), study.LengthMismatch, "lead the other way"},
		{"feet for metres one way", street.With("segments.csv", strings.Replace(street["segments.csv"], "WB,430", "WB,1411", 1)), study.LengthMismatch, "join the same nodes"},
		{"a count of the other direction", street.With("counts.csv", "site,approach,start,total | E1,WB,7:00,1000 | E1,WB,8:00,900"), study.FlowImbalance, "only of traffic westbound"},
		{"shares as fractions", street.With("volumes.csv", "node,approach,through,heavy_pct | N0,EB,500,0.15 | N1,EB,500,0.08"), study.Interpreted, "write 15"},
		{"a start within the yellow", crossing.With("signals.csv", phases+",start_s | A,1,EB WB,45,4,0 | A,2,NB,30,4,45"), study.OutOfRange, "4 s before the other has cleared"},
		{"a phase in no plan", crossing.With("signals.csv", phases+",plan | A,1,EB WB,45,4,peak | A,2,NB,30,4,peak | A,3,PED,20,0"), study.UnusedInput, "name no plan"},
		{"a queue's discharge for a permitted left", crossing.With("lanes.csv", strings.Replace(crossing["lanes.csv"], "EB,L,1", "EB,L,1,1600", 1)), study.OutOfRange, "gaps for only"},
		{"no through movement counted", crossing.With("volumes.csv", "node,approach,through | A,WB,900 | A,NB,100").
			With("counts.csv", "site,start,end,approach,movement,total | A,7:00,8:00,EB,L,50"), study.MissingIntervals, "no through movement"},
		{"a green too short to cross", street.With("signals.csv", strings.Replace(street["signals.csv"], "NB SB,34", "NB SB,12", 1)), study.ShortCrossing, "the 18\u00a0s needed"},
		{"mototaxis as whole cars", street.With("counts.csv", "site,start,auto,mototaxi | E1,7:00,600,400 | E1,8:00,500,300"), study.DefaultUsed, "up to 40%"},
	} {
		_, found := c.files.Run(t)
		said := fixture.Messages(found, c.code)
		if c.code == study.DefaultUsed {
			said = said[:1] // the warning, ranked before the notes
		}
		if len(said) != min(1, len(c.want)) || !strings.Contains(strings.Join(said, ""), c.want) {
			t.Errorf("%s: want %q, got %q", c.name, c.want, said)
		}
	}
}

func TestLengthsAgainstCoordinates(t *testing.T) {
	_, found := fixture.Arterial(2).With("nodes.csv", "node,control,x,y | N0,signal,1000,1000 | N1,signal,1600,1800").Run(t)
	if said := fixture.Messages(found, study.LengthMismatch); len(said) != 2 || !strings.Contains(said[0], "1,000\u00a0m apart") {
		t.Errorf("%q", said)
	}
}
