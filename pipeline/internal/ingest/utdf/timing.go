package utdf

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// The values of Control Type and of Recall that the import tells apart.
const (
	pretimed            = 0
	actuatedCoordinated = 3
	maximumRecall       = 3
)

// timing is the plan of one controller, on the system clock.
type timing struct {
	cycleS    float64
	offsetS   study.Opt
	actuated  bool
	averaged  bool
	reference int // a coordinated phase
	phases    []phase
}

// phase is a row of signals.csv with no node or movements yet.
type phase struct {
	study.Phase
	number, barrier, ring int
	averageGreenS         study.Opt
}

// controllerOf finds the node whose plan runs a signal.
func (x *export) controllerOf(id string) (string, bool) {
	if slices.Contains(x.timeplans.ids, id) {
		return id, true
	}
	for _, other := range x.timeplans.ids {
		for n := range 8 {
			if x.timeplans.record("Node "+strconv.Itoa(n), other).text("DATA") == id {
				return other, true
			}
		}
	}
	return "", false
}

func (x *export) readTiming(id string) timing {
	setting := func(name string, low, high float64) study.Opt {
		return x.number(x.timeplans.record(name, id), "DATA", low, high)
	}
	control := setting("Control Type", 0, 3).V
	t := timing{cycleS: setting("Cycle Length", 10, 600).V, actuated: control != pretimed, reference: int(setting("Reference Phase", 0, 9999).V) % 100}
	if t.cycleS == 0 {
		return t
	}
	if control == pretimed || control == actuatedCoordinated {
		t.offsetS = study.Some(setting("Offset", -600, 600).V)
	}
	const mostPhases = 32
	for number := 1; number <= mostPhases; number++ {
		if p, used := x.readPhase(id, number, &t); used {
			t.phases = append(t.phases, p)
		}
	}
	if t.actuated {
		t.average()
	}
	return t
}

// readPhase takes the green from Start and End, since MaxGreen misses the time that a phase is held for the other ring.
func (x *export) readPhase(id string, number int, t *timing) (p phase, used bool) {
	column := "D" + strconv.Itoa(number)
	seconds := func(name string, high float64) study.Opt { return x.number(x.phases.record(name, id), column, 0, high) }
	maxGreen, start, end := seconds("MaxGreen", 600), seconds("Start", 600), seconds("End", 600)
	if maxGreen.V == 0 {
		return p, false
	} else if !start.Set || !end.Set {
		x.fail(x.phases.record("MaxGreen", id).at, column, "utdf.no-record", text.Str(id), text.Names([]string{"Start", "End"}))
		return p, false
	}
	brp := int(seconds("BRP", 999).V)
	p = phase{number: number, barrier: brp / 100, ring: brp / 10 % 10, averageGreenS: seconds("ActGreen", 600), Phase: study.Phase{
		ID: strconv.Itoa(number), StartS: start, YellowS: seconds("Yellow", 30).V, AllRedS: seconds("AllRed", 60).V,
		WalkS: seconds("Walk", 300), PedClearS: seconds("DontWalk", 300),
	}}
	splitS := study.Wrap(end.V-start.V, t.cycleS)
	if splitS < study.SlackS {
		splitS = t.cycleS
	}
	if p.GreenS = splitS - p.ChangeS(); p.GreenS < shortestGreenS-study.SlackS {
		x.fail(x.phases.record("End", id).at, column, "utdf.no-green", text.Str(id), text.Int(number))
	}
	if minGreen := seconds("MinGreen", 300); minGreen.V >= shortestGreenS {
		p.MinGreenS = minGreen
	}
	if t.actuated && seconds("Recall", 4).V != maximumRecall {
		p.MaxGreenS, p.PassageS = study.Some(max(shortestGreenS, maxGreen.V)), seconds("VehExt", 15)
	}
	return p, true
}

const shortestGreenS = 1

// average lays the phases out again at their average greens, ring by ring within each barrier.
// A coordinated signal keeps its cycle, and the moment at which its coordinated phase ends.
// It changes nothing if a green is missing or the rings do not fit together.
func (t *timing) average() {
	phases := slices.Clone(t.phases)
	barriers, ok := t.barriers(phases)
	reference := slices.IndexFunc(phases, func(p phase) bool { return p.number == t.reference })
	if !ok || (t.offsetS.Set && reference < 0) || slices.ContainsFunc(phases, func(p phase) bool { return !p.averageGreenS.Set }) {
		return
	}
	for i := range phases {
		phases[i].GreenS = max(shortestGreenS, phases[i].averageGreenS.V)
	}
	cycleS := layOut(barriers)
	if t.offsetS.Set {
		for _, ring := range barriers[slices.IndexFunc(barriers, func(b barrier) bool { return b[0][0].barrier == phases[reference].barrier })] {
			longest := slices.MaxFunc(ring, func(a, b *phase) int { return cmp.Compare(a.GreenS, b.GreenS) })
			if longest.GreenS += t.cycleS - cycleS; longest.GreenS < shortestGreenS {
				return
			}
		}
		cycleS = layOut(barriers)
		shiftS := t.phases[reference].Window().EndS - phases[reference].Window().EndS
		for i := range phases {
			phases[i].StartS.V += shiftS
		}
	}
	if cycleS >= 10 && cycleS <= 600 {
		t.phases, t.cycleS, t.averaged = phases, rounded(cycleS, 1), true
	}
}

// barrier is the phases of each ring between two barriers, in the order that they run.
type barrier [][]*phase

// barriers orders the phases by their programmed times. ok is false unless, in every barrier,
// the rings start together and run without a gap, and the barriers fill the cycle.
func (t *timing) barriers(phases []phase) (barriers []barrier, ok bool) {
	meet := func(aS, bS float64) bool { return math.Abs(study.Wrap(aS-bS+1, t.cycleS)-1) < 3*study.SlackS }
	var all []*phase
	for i := range phases {
		all = append(all, &phases[i])
	}
	filledS := 0.0
	for _, members := range study.GroupBy(all, func(p **phase) int { return (*p).barrier }) {
		opener := max(0, slices.IndexFunc(members, func(p *phase) bool {
			return !slices.ContainsFunc(members, func(before *phase) bool { return meet(before.Window().EndS, p.StartS.V) })
		}))
		beginS, lengthS := members[opener].StartS.V, 0.0
		slices.SortStableFunc(members, func(a, b *phase) int {
			return cmp.Compare(study.Wrap(a.StartS.V-beginS+1, t.cycleS), study.Wrap(b.StartS.V-beginS+1, t.cycleS))
		})
		rings := study.GroupBy(members, func(p **phase) int { return (*p).ring })
		for _, ring := range rings {
			atS := beginS
			for _, p := range ring {
				if !meet(p.StartS.V, atS) {
					return nil, false
				}
				atS += p.GreenS + p.ChangeS()
			}
			lengthS = max(lengthS, atS-beginS)
		}
		barriers, filledS = append(barriers, rings), filledS+lengthS
	}
	slices.SortFunc(barriers, func(a, b barrier) int { return cmp.Compare(a[0][0].StartS.V, b[0][0].StartS.V) })
	return barriers, math.Abs(filledS-t.cycleS) < 1
}

// layOut sets the starts from 0, holds the last phase of each ring until its barrier, and gives the cycle.
func layOut(barriers []barrier) (cycleS float64) {
	for _, rings := range barriers {
		beginS := cycleS
		for _, ring := range rings {
			atS := beginS
			for _, p := range ring {
				p.StartS = study.Some(atS)
				atS = p.Window().EndS
			}
			cycleS = max(cycleS, atS)
		}
		for _, ring := range rings {
			last := ring[len(ring)-1]
			last.GreenS += cycleS - last.Window().EndS
		}
	}
	return cycleS
}
