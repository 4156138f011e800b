package compute_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"corridor/pipeline/internal/fixture"
	"corridor/pipeline/internal/study"
)

// street is a generated corridor that runs east. It can be written turned, in feet, or with its rows reversed.
type street struct {
	method   study.Method
	nodes    []crossing
	lengthsM []float64
	twoWay   bool
	counts   [][]int // by eastbound segment, then interval
}

type crossing struct {
	control    string
	approaches map[study.Heading]arm
	phases     []phase
	offsetS    int
}

type arm struct {
	rows    []string // movements and lanes
	volumes [3]int
	widthM  float64
	extras  string // grade, peds, parking, initial queue
}

type phase struct {
	movements      study.Movements
	startS, greenS int
}

var laneMixes = [][]string{
	{"LTR,1"}, {"LTR,2"}, {"LTR,3"}, {"L,1", "TR,1"}, {"L,1", "TR,2"}, {"L,2", "T,2", "R,1"},
	{"LT,1", "R,1"}, {"L,1", "LT,1", "TR,1", "R,1"}, {"L,1", "LTR,1"}, {"T,2", "R,1"}, {"LT,2"}, {"L,1", "LR,1"}, {"LR,1"},
}

func drawStreet(t *rapid.T) street {
	s := street{method: rapid.SampledFrom(study.Methods).Draw(t, "method"), twoWay: rapid.Bool().Draw(t, "two-way")}
	cycleS := rapid.IntRange(70, 140).Draw(t, "cycle")
	for i := range rapid.IntRange(1, 4).Draw(t, "nodes") {
		s.nodes = append(s.nodes, drawCrossing(t, s.twoWay, cycleS))
		if i > 0 {
			s.lengthsM = append(s.lengthsM, float64(rapid.IntRange(40, 1500).Draw(t, "length")))
			s.counts = append(s.counts, rapid.SliceOfN(rapid.IntRange(1, 500), 6, 6).Draw(t, "counts"))
		}
	}
	return s
}

func drawCrossing(t *rapid.T, twoWay bool, cycleS int) crossing {
	c := crossing{
		control:    rapid.SampledFrom([]string{"signal", "signal", "signal", "stop", "yield", "none"}).Draw(t, "control"),
		approaches: map[study.Heading]arm{}, offsetS: rapid.IntRange(-20, cycleS).Draw(t, "offset"),
	}
	for _, h := range study.Headings[:4] {
		if (h == study.WB && !twoWay) || (h == study.SB && rapid.Bool().Draw(t, "T junction")) {
			continue
		}
		a := arm{rows: rapid.SampledFrom(laneMixes).Draw(t, "lanes"), widthM: float64(rapid.IntRange(22, 52).Draw(t, "width")) / 10}
		for turn, most := range []int{700, 2500, 700} {
			if strings.Contains(strings.Join(a.rows, ""), study.Turn(turn).String()) {
				a.volumes[turn] = rapid.IntRange(0, most).Draw(t, "volume")
			}
		}
		a.extras = rapid.SampledFrom([]string{",,,", ",,,", "4,300,,", "-8,2500,20,", ",40,0,12"}).Draw(t, "extras")
		c.approaches[h] = a
	}
	half, lead := rapid.IntRange(32, cycleS-32).Draw(t, "split"), rapid.IntRange(9, 14).Draw(t, "lead")
	c.phases = append(drawPhases(t, study.EB, 0, half, lead), drawPhases(t, study.NB, half, cycleS, lead)...)
	return c
}

// drawPhases fills one side of the barrier. Each phase ends with 4 s of change interval.
func drawPhases(t *rapid.T, h study.Heading, from, to, lead int) []phase {
	serve := func(own, opposite study.Turns, start, end int) phase {
		p := phase{startS: start, greenS: end - start - 4}
		p.movements[h], p.movements[h.Opposite()] = own, opposite
		return p
	}
	all, onward := study.AllTurns, study.T|study.R
	return rapid.SampledFrom([][]phase{
		{serve(all, all, from, to)},
		{serve(study.L, study.L, from, from+lead), serve(all, all, from+lead, to)},
		{serve(all, all, from, to-lead), serve(study.L, study.L, to-lead, to)},
		{serve(study.L, study.L, from, from+lead), serve(onward, onward, from+lead, to)},
		{serve(all, 0, from, from+lead+4), serve(0, all, from+lead+4, to)},
		{serve(all, 0, from, from+lead), serve(all, all, from+lead, to)},
		{serve(study.L, 0, from, from+lead), serve(0, all, from+lead, to), serve(all, 0, from, to-lead), serve(0, study.L, to-lead, to)},
		{serve(study.L, 0, from, from+lead), serve(0, all, from+lead, to), serve(0, study.L, from, from+lead+3), serve(all, 0, from+lead+3, to)},
	}).Draw(t, "phasing")
}

// spelling is a way of writing a street that must not change its results.
type spelling struct {
	turnSteps int // of 45°
	feet      bool
	reversed  bool
}

func (s street) files(w spelling) fixture.Files {
	unit, perMetre := "m", 1.0
	if w.feet {
		unit, perMetre = "ft", 1/0.3048
	}
	tables := map[string][]string{}
	add := func(table, format string, args ...any) {
		tables[table] = append(tables[table], fmt.Sprintf(format, args...))
	}
	east := study.EB.Rotate(w.turnSteps)
	for i, c := range s.nodes {
		add("nodes.csv", "N%d,%s,%s", i, c.control, study.AxisOf(east))
		for _, h := range study.Headings {
			if a, ok := c.approaches[h]; ok {
				for _, row := range a.rows {
					add("lanes.csv", "N%d,%s,%s,%.12f,%s", i, h.Rotate(w.turnSteps), row, a.widthM*perMetre, a.extras)
				}
				add("volumes.csv", "N%d,%s,%d,%d,%d", i, h.Rotate(w.turnSteps), a.volumes[0], a.volumes[1], a.volumes[2])
			}
		}
		for k, p := range c.phases {
			var turned study.Movements
			for _, h := range study.Headings {
				turned[h.Rotate(w.turnSteps)] = p.movements[h]
			}
			if offset := fmt.Sprint(c.offsetS); c.control == "signal" {
				if c.offsetS < 0 {
					offset = ""
				}
				add("signals.csv", "N%d,%d,%s,%d,%d,3,1,%s", i, k, turned, p.startS, p.greenS, offset)
			}
		}
		if i == 0 {
			continue
		}
		add("segments.csv", "E%d,N%d,N%[1]d,%[3]s,%.10f,2,2", i, i-1, east, s.lengthsM[i-1]*perMetre)
		if s.twoWay {
			add("segments.csv", "W%d,N%[1]d,N%d,%s,%.10f,1,1", i, i-1, east.Opposite(), s.lengthsM[i-1]*perMetre)
		}
		for k, n := range s.counts[i-1] {
			add("counts.csv", "E%d,2024-05-14,%s,%s,%d,%d", i, study.Clock(420+15*k), study.Clock(435+15*k), n, n/3)
		}
	}
	headers := map[string]string{
		"nodes.csv": "node,control,major", "volumes.csv": "node,approach,left,through,right", "counts.csv": "site,date,start,end,car,mototaxi",
		"lanes.csv":    "node,approach,movements,lanes,width_" + unit + ",grade_pct,peds_per_h,parking_per_h,initial_queue",
		"signals.csv":  "node,phase,movements,start_s,green_s,yellow_s,all_red_s,offset_s",
		"segments.csv": "segment,from,to,direction,length_" + unit + ",lanes,access_right",
	}
	files := fixture.Files{"study.yaml": fmt.Sprintf("method: %s\nclasses: {mototaxi: {pce: 0.6}}\n", s.method)}
	for table, rows := range tables {
		if w.reversed && table != "lanes.csv" && table != "signals.csv" {
			slices.Reverse(rows)
		}
		files[table] = headers[table] + "\n" + strings.Join(rows, "\n")
	}
	return files
}
