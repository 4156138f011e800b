package sumo

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// findings says where a run falls short of the demand, and what it leaves out of the study.
func (net *network) findings(r *results.Simulation, period string) study.Findings {
	var found study.Findings
	in := text.Str("")
	if period != study.WholeDay.ID {
		in = text.Sub(text.Msg("sim.in-period", text.Str(period)))
	}
	var sites []string
	var movements []text.Arg
	for _, m := range r.Movements {
		if m.GEH >= gehLimit {
			sites = append(sites, m.Node)
			movements = append(movements, text.Sub(text.Msg("sim.movement",
				text.Str(m.Node), m.Approach.Arg(), text.Key("turns."+m.Turn.String()), text.Num(m.SimulatedVPH, 0), text.In(m.CountedVPH, text.Flow))))
		}
	}
	sites = slices.Compact(sites)
	if !r.ServesDemand {
		m := text.Msg("sim.unserved", in, text.Num(r.UnservedVeh, 0), text.Num(r.DemandVeh, 0), text.In(r.GEHUnder5Pct, text.WholePercent))
		found.Add(study.Warn(study.SimulationProblem, study.Source{}, m, sites...))
	}
	if movements != nil {
		found.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("sim.geh", in, text.List(movements...)), sites...))
	}
	if r.TeleportedVeh > 0 {
		found.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("sim.teleported", in, text.In(r.TeleportedVeh, text.Tenths))))
	}
	remark := func(key string, applies func(*node) bool) {
		var ids []string
		for _, n := range net.nodes {
			if applies(n) {
				ids = append(ids, n.ID)
			}
		}
		if ids != nil {
			found.Add(study.Remark(study.SimulationProblem, study.Source{}, text.Msg(key, text.Names(ids)), ids...))
		}
	}
	remark("sim.uncontrolled", func(n *node) bool { return n.result == nil && n.Control != study.Uncontrolled })
	remark("sim.actuated", func(n *node) bool {
		return n.plan != nil && slices.ContainsFunc(n.plan.Phases, func(p study.Phase) bool { return p.Actuated() })
	})
	remark("sim.uncoordinated", func(n *node) bool {
		return n.plan != nil && !n.plan.OffsetS.Set && slices.ContainsFunc(net.nodes, func(other *node) bool {
			return other != n && other.plan != nil && other.plan.CycleS == n.plan.CycleS
		})
	})
	remark("sim.friction", (*node).hasFriction)
	return found
}

// hasFriction reports whether the analysis lowers the node's capacity for something that is not simulated.
func (n *node) hasFriction() bool {
	return n.result != nil && slices.ContainsFunc(n.Approaches, func(a study.Approach) bool {
		return slices.ContainsFunc(a.Rows, func(l study.Lane) bool {
			return l.ParkingPerH.Set || l.BusesPerH.V > 0 || l.PedsPerH.V > 0 || l.IRI.Set || l.SatFlowVPHPL.Set
		})
	})
}
