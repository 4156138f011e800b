package demand_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// rows writes one interval for each count, from a time on. A count of -1 is a blank row.
func rows(site, date string, step study.Clock, counts ...int) (text string) {
	start := 7 * study.Hour
	for _, n := range counts {
		text += fmt.Sprintf(" | %s,%s,%s,%s,%s", site, date, start, start+step, strings.TrimPrefix(fmt.Sprint(n), "-1"))
		start += step
	}
	return text
}

const header = "site,date,start,end,total"

func TestPeakHours(t *testing.T) {
	for _, c := range []struct {
		name, rows, start string
		volume, phf       float64 // a phf of 0 is none
	}{
		{"the earliest wins a tie", rows("S", "2024-05-14", 15, 10, 20, 20, 20, 10), "07:00", 70, 0.875},
		{"never across a gap", rows("S", "2024-05-14", 15, 90, 90, -1, 90, 10, 10, 10, 10), "07:45", 120, 120.0 / 360},
		{"five-minute data", rows("S", "2024-05-14", 5, 1, 5, 5, 9, 9, 9, 5, 5, 5, 5, 5, 5, 5), "07:05", 72, 72.0 / 108},
		{"hourly data has no factor", rows("S", "2024-05-14", 60, 100, 300, 200), "08:00", 300, 0},
	} {
		r, _ := fixture.Files{"counts.csv": header + c.rows}.Run(t)
		p := r.Counts[0].Days[0].Peaks[0]
		if p.Start.String() != c.start || p.Volume != c.volume || p.PHF.V != c.phf || p.PHF.Set != (c.phf > 0) {
			t.Errorf("%s: %+v", c.name, p)
		}
	}
}

func TestDesignDayAndCommonHour(t *testing.T) {
	files := fixture.Files{
		"nodes.csv": "node,control | A,none | B,none", "segments.csv": "segment,from,to,direction,length_m,lanes | E,A,B,EB,300,1 | W,B,A,WB,300,1",
		"counts.csv": header + rows("E", "2024-05-13", 60, 100, 300, 50) + rows("W", "2024-05-13", 60, 250, 100, 80) +
			rows("E", "2024-05-14", 60, 100, 200, 70) + rows("W", "2024-05-14", 60, 90, 100, 60) +
			rows("E", "2024-05-18", 60, 900, 10, 10) + rows("W", "2024-05-18", 60, 40, 10, 10),
	}
	for settings, want := range map[string][2]float64{
		"":                       {900, 40}, // Saturday is the busiest
		"design_day: 2024-05-13": {300, 100},
		"design_day: 2024-05-13\npeak_hour: per-site":                {300, 250},
		"design_day: weekday-mean":                                   {250, 100},
		"design_day: 2024-05-14\nperiods: {late: \"09:00-10:00\"}\n": {70, 60},
	} {
		p := files.With("study.yaml", "flow_basis: hour\n"+settings).Peak(t)
		if got := [2]float64{p.Segments[0].FlowVPH, p.Segments[1].FlowVPH}; got != want {
			t.Errorf("%q: flows %v, want %v", settings, got, want)
		}
	}
}

func TestFlowRatesFromDesignVolumes(t *testing.T) {
	p := fixture.Files{
		"study.yaml": "classes: {mototaxi: {pce: 0.5}}", "nodes.csv": "node,control | A,none | B,signal",
		"segments.csv": "segment,from,to,direction,length_m,lanes | E,A,B,EB,300,1", "lanes.csv": "node,approach,movements,lanes | B,EB,L,1 | B,EB,R,1 | B,NB,T,1",
		"signals.csv": "node,phase,movements,green_s,yellow_s | B,1,EB,30,3 | B,2,NB,30,3",
		"volumes.csv": "node,approach,left,through,right,u_turn,rtor | B,EB,100,,120,20,40 | B,NB,,92,,,",
		"counts.csv":  "site,start,car,mototaxi | E,07:00,60,40 | E,07:15,60,40 | E,07:30,60,40 | E,07:45,120,80",
	}.Peak(t)
	// The count has a PHF of 500/800 and 40% mototaxis, so a vehicle is 0.8 of a car.
	fixture.Near(t, "lefts and U-turns", fixture.Group(t, p, "B EB L").FlowVPH, 120/0.625*0.8, 1e-9)
	fixture.Near(t, "rights less those on red", fixture.Group(t, p, "B EB R").FlowVPH, 80/0.625*0.8, 1e-9)
	fixture.Near(t, "a side street takes the default PHF", fixture.Group(t, p, "B NB T").FlowVPH, 80, 1e-9)
}

// The UNAM course's example: 88 vehicles in four hours are an annual average of 341.
func TestAADT(t *testing.T) {
	files := fixture.Files{"counts.csv": header + rows("S", "2024-05-14", 60, 20, 24, 26, 18)}
	if r, _ := files.Run(t); r.Counts[0].AADT.Set {
		t.Error("with no factors there is no AADT")
	}
	r, _ := files.With("study.yaml", "expansion: {hourly: {7: 0.78, 8: 0.71, 9: 0.55, 10: 0.74}, weekday: {martes: 0.83}, month: {may: 1.14}}").Run(t)
	fixture.Near(t, "AADT", r.Counts[0].AADT.V, 341, 0.5)
	if r, found := files.With("study.yaml", "expansion: {hourly: {7: 0.78}}").Run(t); r.Counts[0].AADT.Set || fixture.Messages(found, study.DefaultUsed) == nil {
		t.Error("factors that do not cover the count give a warning, and no AADT")
	}
}

func TestWarrants(t *testing.T) {
	counts := "site,start,EBT,WBT,NBL,SBL"
	for hour := 7; hour < 15; hour++ {
		counts += fmt.Sprintf(" | A,%d:00,%d,300,125,60", hour, 300+hour)
	}
	files := fixture.Files{"nodes.csv": "node,control,major | A,stop,EW", "counts.csv": counts}
	// About 610 and 125 veh/h: short of 500 with 150, and of 750 with 75, but over 80% of both.
	for settings, want := range map[string][3]bool{
		"": {false, false, true}, "warrants: {small_town: true}": {true, true, true}, "warrants: {hours: 9}": {},
		"warrants: {minimum_volume: {minor_one_lane_vph: 120}}": {true, false, true},
	} {
		r, _ := files.With("study.yaml", settings).Run(t)
		if w := r.Warrants[0]; [3]bool{w.MinimumVolume.Met, w.Interruption.Met, w.Combined.Met} != want {
			t.Errorf("%q: %+v", settings, w)
		}
	}
}

func TestATurningCountGivesItsPeakHourByTurn(t *testing.T) {
	r, _ := fixture.Files{"counts.csv": "site,date,start,end,NBL,NBT,EBR | X,2024-05-14,07:00,08:00,1,2,3 | X,2024-05-14,08:00,09:00,10,20,0"}.Run(t)
	want := []results.CountedApproach{{ID: study.EB, RightVPH: study.Some(0)}, {ID: study.NB, LeftVPH: study.Some(10), ThroughVPH: study.Some(20)}}
	if got := r.Counts[0].DesignPeak[0].Approaches; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnApproachThatWasNotCountedIsNotZero(t *testing.T) {
	const turning = "site,date,start,end,approach,movement,total"
	hour := func(date, start, end, approach string, vehicles int) string {
		return fmt.Sprintf(" | X,%s,%s,%s,%s,T,%d", date, start, end, approach, vehicles)
	}
	late := turning + hour("2024-05-14", "07:00", "08:00", "EB", 900) + hour("2024-05-14", "08:00", "09:00", "EB", 500) + hour("2024-05-14", "08:00", "09:00", "NB", 200)
	r, found := fixture.Files{"counts.csv": late}.Run(t)
	if peak := r.Counts[0].DesignPeak[0]; peak.Start != 8*study.Hour || peak.Volume != 700 || fixture.Messages(found, study.MissingIntervals) == nil {
		t.Errorf("a late start: peak %+v, findings %v", peak, fixture.Messages(found, study.MissingIntervals))
	}
	apart := turning + hour("2024-05-14", "07:00", "08:00", "EB", 900) + hour("2024-05-15", "07:00", "08:00", "NB", 200)
	for _, day := range []string{"busiest", "weekday-mean"} {
		if r, _ := (fixture.Files{"counts.csv": apart, "study.yaml": "design_day: " + day}).Run(t); len(r.Counts[0].DesignPeak) > 0 {
			t.Errorf("different days, %s: peak %+v", day, r.Counts[0].DesignPeak)
		}
	}
	quiet := turning + hour("2024-05-14", "03:00", "04:00", "EB", 12) + hour("2024-05-14", "08:00", "09:00", "EB", 500) + hour("2024-05-14", "08:00", "09:00", "NB", 200)
	if _, found := (fixture.Files{"counts.csv": quiet}).Run(t); fixture.Messages(found, study.MissingIntervals) != nil {
		t.Errorf("a quiet night: %v", fixture.Messages(found, study.MissingIntervals))
	}
}

func TestAPeriodCountedOnAnotherDay(t *testing.T) {
	r, found := fixture.Files{
		"study.yaml": `periods: {am: "06:00-10:00", pm: "16:00-20:00"}`,
		"counts.csv": header + " | S,2024-05-14,07:00,08:00,400 | S,2024-05-15,17:00,18:00,600",
	}.Run(t)
	peaks, said := r.Counts[0].DesignPeak, fixture.Messages(found, study.DefaultUsed)
	if len(peaks) != 2 || peaks[0].Volume != 400 || peaks[1].Volume != 600 || len(said) != 1 || !strings.Contains(said[0], "May 14") {
		t.Errorf("peaks %+v, findings %v", peaks, said)
	}
}
