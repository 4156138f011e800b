package sumo

import (
	"math"
	"slices"

	"corridor/pipeline/internal/study"
)

// light is what a signal shows a connection, in SUMO's letters.
type light byte

const (
	green      light = 'G'
	minorGreen light = 'g' // go, giving way
	yellow     light = 'y'
	red        light = 'r'
	stopThenGo light = 's'
)

// interval is a stretch of the cycle in which no light changes.
type interval struct {
	DurationS float64 `xml:"duration,attr"`
	State     string  `xml:"state,attr"`
}

func (n *node) turns() []*turn {
	var turns []*turn
	for _, l := range n.entries() {
		turns = append(turns, l.turns...)
	}
	return turns
}

// program reads the plan at every step of the cycle, so rings and overlaps need no case of their own.
// A state has a letter for each connection of each of n.turns.
func (n *node) program() []interval {
	var program []interval
	turns := n.turns()
	for step := range max(1, int(math.Round(n.plan.CycleS/stepS))) {
		atS := (float64(step) + 0.5) * stepS
		lights := make([]light, len(turns))
		for i, t := range turns {
			lights[i] = n.lightOf(t, atS)
		}
		var state []byte
		for i, t := range turns {
			for _, c := range t.connections() {
				shown := lights[i]
				if shown == green && (c.merges || mergesBehind(t, turns, lights)) {
					shown = minorGreen
				}
				state = append(state, byte(shown))
			}
		}
		if last := len(program) - 1; last >= 0 && program[last].State == string(state) {
			program[last].DurationS += stepS
		} else {
			program = append(program, interval{stepS, string(state)})
		}
	}
	return program
}

// mergesBehind reports whether a turn of higher rank has green into the same street.
func mergesBehind(t *turn, turns []*turn, lights []light) bool {
	rank := [...]int{study.Through: 3, study.Right: 2, study.Left: 1, study.UTurn: 0}
	for i, other := range turns {
		if lights[i] == green && other.to == t.to && rank[other.id] > rank[t.id] {
			return true
		}
	}
	return false
}

func (n *node) lightOf(t *turn, atS float64) light {
	plan, h := n.plan, t.from.arrives
	serves := func(p *study.Phase) bool { return p.Movements[h].Has(t.id) }
	within := func(fromS, lengthS float64) bool { return study.Wrap(atS-fromS, plan.CycleS) < lengthS }
	showing := func(windows []study.Window) bool {
		return slices.ContainsFunc(windows, func(w study.Window) bool { return within(w.StartS, w.GreenS()) })
	}
	windows := plan.Merged(serves)
	switch {
	case t.counted == nil && len(windows) == 0:
		return minorGreen // a segment that the node's lanes and plan leave out
	case showing(windows) && t.id == study.UTurn:
		return minorGreen
	case showing(windows) && t.id == study.Left:
		opposing := n.OpposingWindows(plan, n.Index(h))
		if showing(plan.Merged(func(p *study.Phase) bool { return serves(p) && !plan.Meets(p, opposing) })) {
			return green
		}
		return minorGreen
	case showing(windows):
		return green
	case t.id == study.Right && slices.ContainsFunc(t.from.lanes, func(l lane) bool { return l.free }):
		return minorGreen
	case slices.ContainsFunc(plan.Phases, func(p study.Phase) bool { return serves(&p) && within(p.Window().GreenEndS, p.YellowS) }):
		return yellow
	case t.counted != nil && t.counted.RTORVPH > 0:
		return stopThenGo
	}
	return red
}
