package signal

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Surroundings is what the segment that feeds an approach tells about it.
type Surroundings struct {
	SpeedLimitKmh, LengthM study.Opt
}

// Intersection is a signal being analysed. Set its plan and its demand, then call
// Capacities and Delays. It can be reused, which the search for a better plan relies on.
type Intersection struct {
	method     *Method
	junction   *study.Junction
	parameters *study.Parameters
	lost       lostTime
	plan       study.Plan
	approaches []approach
	node       results.Node
}

type approach struct {
	*study.Approach
	Surroundings
	opposing *approach
	turns    study.Turns
	lanes    int
	groups   []group
	flows    study.Flows

	greens     [3][]span // for the left turn, only the protected ones
	gap        gapWindow
	leftIsOnly bool    // nothing comes the other way, so the left turn meets only pedestrians
	overlap    float64 // share of the right turn's green that is protected
	walkS      study.Opt
	caveats    results.Caveats

	platoons  *Platoons
	filtering float64
	serviceS  float64 // how long its queue blocks the opposing left
}

// New prepares the lane groups of a junction. around follows junction.Approaches.
func New(m *Method, junction *study.Junction, around []Surroundings, p *study.Parameters) *Intersection {
	n := len(junction.Approaches)
	x := &Intersection{
		method: m, junction: junction, parameters: p, lost: m.lostTime(p), approaches: make([]approach, n),
		node: results.Node{
			ID: junction.ID, Name: junction.Name, Control: junction.Control,
			LOSLimitsS: &m.losLimitsS, Approaches: make([]results.Approach, n),
		},
	}
	for i := range x.approaches {
		a := &x.approaches[i]
		a.Approach, a.Surroundings, a.filtering = &junction.Approaches[i], around[i], 1
		a.turns = a.Turns()
		if o := junction.Opposing(i); o >= 0 {
			a.opposing = &x.approaches[o]
		}
		x.node.Approaches[i] = results.Approach{ID: a.Heading, Groups: a.buildGroups(m)}
	}
	for i := range x.approaches {
		a := &x.approaches[i]
		for k := range a.groups {
			x.fixedFactors(a, &a.groups[k])
		}
	}
	return x
}

// SetDemand gives the flows, which follow the junction's approaches.
func (x *Intersection) SetDemand(flows []study.Flows) {
	for i := range x.approaches {
		a := &x.approaches[i]
		a.flows = flows[i]
		for k := range a.groups {
			x.throughSaturation(a, &a.groups[k])
		}
	}
}

// SetPlatoons gives the arrivals of approach i through the cycle; nil means random arrivals.
func (x *Intersection) SetPlatoons(i int, p *Platoons) { x.approaches[i].platoons = p }

// SetFiltering gives the upstream filtering factor I of approach i.
func (x *Intersection) SetFiltering(i int, factor float64) { x.approaches[i].filtering = factor }

// StartQueues sets each group's initial queue: what the last analysis left over, or none.
func (x *Intersection) StartQueues(carry bool) {
	for _, g := range x.groups {
		if g.Signal.InitialQueueVeh = (results.Input{Origin: results.Computed}); carry {
			g.Signal.InitialQueueVeh.Value = g.LeftoverVeh
		}
	}
}

// Capacities finds each group's flow, saturation flow and capacity.
func (x *Intersection) Capacities() {
	x.node.Caveats = nil
	for a, g := range x.groups {
		g.Caveats = append(g.Caveats[:0], g.fixedCaveats...)
		if g.ID.Has(study.Left) && a.flows.VPH[study.Left] > 0 {
			g.Caveats = append(g.Caveats, a.caveats...)
			a.checkMeasuredLeft(g)
		}
	}
	x.method.capacities(x)
	for _, g := range x.groups {
		g.settle(x.plan.CycleS)
	}
}

// Delays finds delays, queues and levels of service. The node it gives is overwritten
// by the next analysis; Result gives one to keep.
func (x *Intersection) Delays() *results.Node {
	for a, g := range x.groups {
		x.method.delay(x, a, g)
	}
	n := &x.node
	n.Average()
	n.LOS, n.WorstLOS = "", ""
	if n.DelayS.Set {
		n.LOS = x.method.losLimitsS.AtMost(n.DelayS.V)
	}
	for i := range x.approaches {
		out := &n.Approaches[i]
		if out.LOS = ""; out.DelayS.Set {
			out.LOS = x.method.losLimitsS.AtMost(out.DelayS.V)
		}
		for k := range x.approaches[i].groups {
			if x.approaches[i].groups[k].failsNode {
				out.LOS, n.LOS = results.F, results.F
			}
		}
		n.WorstLOS = max(n.WorstLOS, out.LOS)
	}
	return n
}

// Node is the analysis as it stands.
func (x *Intersection) Node() *results.Node { return &x.node }

// Result is a copy of the last analysis, with its plan and its critical v/c.
func (x *Intersection) Result() results.Node {
	x.criticalChain()
	n := x.node
	n.CycleS, n.OffsetS, n.Phases = study.Some(x.plan.CycleS), x.plan.OffsetS, x.phases()
	n.Approaches = slices.Clone(n.Approaches)
	for i := range n.Approaches {
		groups := slices.Clone(n.Approaches[i].Groups)
		steps := make([]results.SignalSteps, len(groups))
		for k := range groups {
			g := &groups[k]
			steps[k] = *g.Signal
			g.Signal, g.Caveats = &steps[k], slices.Clone(g.Caveats)
			if g.Signal.Permitted != nil {
				permitted := *g.Signal.Permitted
				g.Signal.Permitted = &permitted
			}
		}
		n.Approaches[i].Groups = groups
	}
	return n
}

func (x *Intersection) phases() []results.Phase {
	phases := make([]results.Phase, len(x.plan.Phases))
	for k := range phases {
		p := &x.plan.Phases[k]
		phases[k] = results.Phase{
			ID: p.ID, Movements: p.Movements, StartS: p.StartS.V, GreenS: p.GreenS, YellowS: p.YellowS, AllRedS: p.AllRedS,
		}
		for i := range x.approaches {
			a := &x.approaches[i]
			if p.Movements[a.Heading].Has(study.Left) && x.plan.Meets(p, a.gap.opposing) {
				phases[k].Permitted[a.Heading] = study.L
			}
		}
	}
	return phases
}

func (x *Intersection) groups(yield func(*approach, *group) bool) {
	for i := range x.approaches {
		a := &x.approaches[i]
		for k := range a.groups {
			if !yield(a, &a.groups[k]) {
				return
			}
		}
	}
}
