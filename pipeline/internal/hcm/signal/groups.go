package signal

import (
	"slices"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// laneSet is the lanes of one group, and the rows that describe them.
type laneSet struct {
	turns   study.Turns
	rows    []*study.Lane // one for each lane, from the left
	free    bool
	channel bool // a free right turn that leaves a shared lane, and is no lane of the approach
}

// group is a lane group: its result, and what the analysis keeps between steps.
type group struct {
	*results.Group
	laneSet
	steps        results.SignalSteps
	permitted    results.PermittedSteps
	fixedCaveats results.Caveats
	impassable   bool
	failsNode    bool

	vph       [3]float64
	satVPH    float64 // whole group, mean over its green
	spans     []span
	phase     *study.Phase // the one whose detectors serve the group
	polygon   polygon
	arrivalAt float64 // arrival type, fractional when platoons set it
}

// leftToRight orders groups as they lie across an approach.
var leftToRight = [...]int{study.L: 0, study.L | study.T: 1, study.AllTurns: 2, study.L | study.R: 3, study.T: 4, study.T | study.R: 5, study.R: 6}

// groupByLane makes each shared lane a group, and the exclusive lanes of each turn another (2010, 7).
func groupByLane(a *study.Approach) []laneSet {
	return gather(a, func(_ *study.Lane, lane study.Turns) study.Turns { return lane })
}

// groupByApproach keeps exclusive turn lanes apart, and makes one group of the rest (1985, 1994).
func groupByApproach(a *study.Approach) []laneSet {
	exclusive := func(l *study.Lane) bool { return l.Movements == study.L || l.Movements == study.R }
	var rest study.Turns
	for i := range a.Rows {
		if !exclusive(&a.Rows[i]) {
			rest |= a.Rows[i].Movements
		}
	}
	return gather(a, func(row *study.Lane, lane study.Turns) study.Turns {
		if exclusive(row) {
			return lane
		}
		return rest
	})
}

func gather(a *study.Approach, groupOf func(row *study.Lane, lane study.Turns) study.Turns) []laneSet {
	sets := make([]laneSet, 0, 4)
	add := func(turns study.Turns, row *study.Lane) *laneSet {
		i := slices.IndexFunc(sets, func(s laneSet) bool { return s.turns == turns })
		if i < 0 {
			i, sets = len(sets), append(sets, laneSet{turns: turns})
		}
		sets[i].rows = append(sets[i].rows, row)
		return &sets[i]
	}
	free := a.FreeRight()
	for r := range a.Rows {
		row := &a.Rows[r]
		for _, lane := range row.Spread() {
			turns := groupOf(row, lane)
			if free && turns != study.R {
				turns &^= study.R
			}
			add(turns, row).free = free && turns == study.R
		}
	}
	if free && !slices.ContainsFunc(sets, func(s laneSet) bool { return s.free }) {
		slip := add(study.R, &a.Rows[len(a.Rows)-1])
		slip.free, slip.channel = true, true
	}
	slices.SortFunc(sets, func(a, b laneSet) int { return leftToRight[a.turns] - leftToRight[b.turns] })
	return sets
}

func (a *approach) buildGroups(m *Method) []results.Group {
	sets := m.groupLanes(a.Approach)
	out := make([]results.Group, len(sets))
	a.groups = make([]group, len(sets))
	// Room for the usual cycle is taken at once; append finds more for any other.
	const usualPieces, usualSpans = 5, 2
	pieces, spans := make([][usualPieces]piece, len(sets)), make([][usualSpans]span, len(sets))
	for k, set := range sets {
		g := &a.groups[k]
		g.polygon, g.spans = pieces[k][:0], spans[k][:0]
		g.Group, g.laneSet = &out[k], set
		out[k] = results.Group{ID: set.turns, Source: set.rows[0].Source, Lanes: len(set.rows), Signal: &g.steps}
		if !set.channel {
			a.lanes += g.Lanes
		}
	}
	return out
}

// mean averages a column over the group's lanes that give it.
func (g *group) mean(column func(*study.Lane) study.Opt) study.Opt {
	sum, n := 0.0, 0.0
	for _, row := range g.rows {
		if v := column(row); v.Set {
			sum, n = sum+v.V, n+1
		}
	}
	return study.Opt{V: curve.Share(sum, n), Set: n > 0}
}

// atCurb gives a column to one group only: the one with the outer lane of the rightmost row that has it.
func (a *approach) atCurb(g *group, column func(*study.Lane) study.Opt) study.Opt {
	for k := len(a.groups) - 1; k >= 0; k-- {
		for _, row := range slices.Backward(a.groups[k].rows) {
			if v := column(row); v.Set && !a.groups[k].channel {
				return study.Opt{V: v.V, Set: g == &a.groups[k]}
			}
		}
	}
	return study.Opt{}
}

func (g *group) flowVPH() float64 { return g.vph[0] + g.vph[1] + g.vph[2] }

func (g *group) share(t study.Turn) float64 { return curve.Share(g.vph[t], g.flowVPH()) }

// mainTurn is the turn whose green the group follows.
func (g *group) mainTurn() study.Turn {
	switch {
	case g.ID.Has(study.Through):
		return study.Through
	case g.ID.Has(study.Left):
		return study.Left
	}
	return study.Right
}

// balance shares the approach's flows among its groups, moving the part `step` of the way
// from the present flows. It gives the largest change that a whole step would make.
func (a *approach) balance(step float64, weight func(*group) float64) (movedVPH float64) {
	var room [len(leftToRight)]curve.Channel
	channels := room[:len(a.groups)]
	for k := range channels {
		channels[k] = curve.Channel{Turns: a.groups[k].ID, Weight: max(weight(&a.groups[k]), 1e-3)}
	}
	curve.Balance(a.flows.VPH, channels)
	for k := range channels {
		for t, target := range channels[k].VPH {
			v := &a.groups[k].vph[t]
			movedVPH = max(movedVPH, target-*v, *v-target)
			*v = (1-step)**v + step*target
		}
	}
	return movedVPH
}

// leastCapacityVPH keeps v/c finite in a lane that has no usable green.
const leastCapacityVPH = 1

// settle publishes the flows and the capacity that the polygon holds.
func (g *group) settle(cycleS float64) {
	n := float64(g.Lanes)
	g.LeftVPH, g.ThroughVPH, g.RightVPH = g.vph[0], g.vph[1], g.vph[2]
	g.FlowVPH = g.flowVPH() * g.steps.FlowFactor
	g.SatFlowVPH = study.Some(g.satVPH)
	g.CapacityVPH = n * g.polygon.perCycle() * 3600 / cycleS
	if g.CapacityVPH < leastCapacityVPH {
		if g.FlowVPH > 0 {
			g.Caveats.Add("no-capacity", g.CapacityVPH, leastCapacityVPH)
		}
		g.CapacityVPH = leastCapacityVPH
	}
	g.VC = g.FlowVPH / g.CapacityVPH
	g.steps.FTurns = curve.Share(g.satVPH, n*g.steps.ThroughSatVPH)
	g.steps.FlowRatio = g.VC * g.steps.GreenS / cycleS
}
