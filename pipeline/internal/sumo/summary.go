package sumo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"corridor/pipeline/internal/results"
)

// A model is commonly accepted with GEH under 5 on 85% of its flows. Beyond
// 1% of the vehicles left over, the other measures describe a lighter traffic than the study's.
const gehLimit, leastGEHPct, mostUnservedShare = 5, 85, 0.01

// geh is √(2 (m - c)² / (m + c)), for hourly flows.
func geh(simulatedVPH, countedVPH float64) float64 {
	if simulatedVPH+countedVPH == 0 {
		return 0
	}
	return math.Abs(simulatedVPH-countedVPH) * math.Sqrt(2/(simulatedVPH+countedVPH))
}

// spread is the mean and the standard deviation of a measure over the runs.
func spread(samples []*sample, of func(*sample) float64) (mean, sd float64) {
	values := make([]float64, len(samples))
	for i, m := range samples {
		values[i] = of(m)
	}
	if len(values) == 1 {
		return values[0], 0
	}
	return stat.MeanStdDev(values, nil)
}

func (net *network) summarise(samples []*sample, s schedule) *results.Simulation {
	r := &results.Simulation{
		Seeds: len(samples), WarmUpS: s.warmUpS, MeasuredS: s.measuredS,
		Nodes: []results.SimNode{}, Directions: []results.SimDirection{}, Movements: []results.SimMovement{},
	}
	r.TimeLossVehH, r.TimeLossSD = spread(samples, func(m *sample) float64 { return m.timeLossS / 3600 })
	r.EntryWaitVehH, _ = spread(samples, func(m *sample) float64 { return m.entryWaitS / 3600 })
	r.CO2Kg, r.CO2SD = spread(samples, func(m *sample) float64 { return m.co2Kg })
	r.DemandVeh, _ = spread(samples, func(m *sample) float64 { return m.demandVeh })
	r.UnservedVeh, _ = spread(samples, func(m *sample) float64 { return m.unservedVeh })
	r.NotEnteredVeh, _ = spread(samples, func(m *sample) float64 { return m.notEnteredVeh })
	r.UnfinishedVeh, _ = spread(samples, func(m *sample) float64 { return m.unfinishedVeh })
	r.TeleportedVeh, _ = spread(samples, func(m *sample) float64 { return m.teleportedVeh })
	for _, n := range net.nodes {
		if n.result == nil {
			continue
		}
		out := results.SimNode{ID: n.ID}
		out.DelayS, out.DelaySD = spread(samples, func(m *sample) float64 { return m.delays[n].value() })
		out.Queue95M, out.Queue95SD = spread(samples, func(m *sample) float64 { return m.queue95M[n] })
		r.Nodes, r.Movements = append(r.Nodes, out), append(r.Movements, n.movements(samples, s)...)
	}
	for _, route := range net.routes {
		driven := slices.DeleteFunc(slices.Clone(samples), func(m *sample) bool { return !m.travelTimeS(route).Set })
		if len(driven) > 0 {
			d := results.SimDirection{ID: route.direction}
			d.TravelTimeS, d.TravelTimeSD = spread(driven, func(m *sample) float64 { return m.travelTimeS(route).V })
			r.Directions = append(r.Directions, d)
		}
	}
	judge(r)
	return r
}

// movements lists the node's turns that have traffic. Empty ones would pass the GEH test for nothing.
func (n *node) movements(samples []*sample, s schedule) []results.SimMovement {
	var all []results.SimMovement
	for _, a := range n.Approaches {
		turns := slices.SortedFunc(slices.Values(n.in[a.Heading].turns), func(a, b *turn) int { return int(a.id) - int(b.id) })
		for _, t := range turns {
			if t.vph == 0 {
				continue
			}
			vph, _ := spread(samples, func(m *sample) float64 { return m.servedVeh[t] * 3600 / s.measuredS })
			all = append(all, results.SimMovement{
				ID: n.ID + "-" + a.Heading.String() + t.id.String(), Node: n.ID, Approach: a.Heading, Turn: t.id,
				CountedVPH: t.vph, SimulatedVPH: vph, GEH: geh(vph, t.vph),
			})
		}
	}
	return all
}

// starved reports whether a movement got clearly fewer vehicles through than were counted.
func starved(m results.SimMovement) bool { return m.GEH >= gehLimit && m.SimulatedVPH < m.CountedVPH }

func judge(r *results.Simulation) {
	missed := 0.0
	for _, m := range r.Movements {
		if m.GEH >= gehLimit {
			missed++
		}
	}
	r.GEHUnder5Pct = 100 - 100*missed/float64(max(1, len(r.Movements)))
	r.ServesDemand = r.GEHUnder5Pct >= leastGEHPct && !slices.ContainsFunc(r.Movements, starved) &&
		r.UnservedVeh+r.TeleportedVeh <= mostUnservedShare*r.DemandVeh
}
