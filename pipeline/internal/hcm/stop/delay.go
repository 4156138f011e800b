package stop

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// leastCapacityVPH keeps the delay finite where no gap is left.
const leastCapacityVPH = 1

// delay sets, with c = Σv/Σ(v/c) for a shared lane,
// d = 3600/c + 900 T [(x - 1) + √((x - 1)² + (3600/c) x/(450 T))] + 5, and the 95th-percentile
// queue, which is the same bracket with 150 for 450, times c/3600.
func (j *junction) delay(l *leg, g *results.Group, row *study.Lane) {
	n := float64(g.Lanes)
	flow, weight, load, heavy := 0.0, 0.0, 0.0, 0.0
	for _, t := range study.LTR {
		if !g.ID.Has(t) {
			continue
		}
		steps := l.gaps[t]
		steps.ID = t
		g.Gaps = append(g.Gaps, steps)
		v := steps.FlowVPH * curve.Share(g.TurnVPH(t), l.VPH[t]) // car units in 1985
		w := v
		if g.FlowVPH == 0 {
			w = 1
		}
		flow, weight, heavy = flow+v, weight+w, heavy+w*l.HeavyPct[t]
		load += w / max(steps.CapacityVPH, 1e-9)
	}
	c := weight / load
	if c < leastCapacityVPH {
		if c = leastCapacityVPH; flow > 0 {
			g.Caveats.Add("no-capacity", weight/load, leastCapacityVPH)
		}
	}
	g.FlowVPH, g.CapacityVPH, g.VC = flow, n*c, flow/(n*c)

	initial := curve.Carry(j.initialQueue(l, g, row), flow, n*c)
	g.DelayS = 3600/c + curve.Overflow(g.VC, c, 8) + 5 + initial.DelayS
	g.QueueMeanVeh = min(flow, n*c) / n * (g.DelayS - 5) / 3600 // Little's law
	g.Queue95Veh = max(g.QueueMeanVeh, curve.Overflow(g.VC, c, 24)*c/3600+initial.QueueVeh/n)
	g.LeftoverVeh, g.StopRate = initial.LeftoverVeh, 1
	g.Store(row.StorageM.Else(j.ReachM[l.index]), heavy/weight, curve.PeriodH)

	if j.method.ByReserve {
		g.DelayS /= curve.TotalPerStopped
		g.ReservePCPH = study.Some(g.CapacityVPH - flow)
		g.LOS = reserveLimitsPCPH.AtLeast(g.ReservePCPH.V / n)
	} else if g.LOS = delayLimitsS.AtMost(g.DelayS); g.VC > 1 {
		g.LOS = results.F
	}
}

func (j *junction) initialQueue(l *leg, g *results.Group, row *study.Lane) float64 {
	if j.Before != nil {
		for _, before := range j.Before.Approaches[l.index].Groups {
			if before.ID == g.ID {
				return before.LeftoverVeh
			}
		}
	}
	if j.IgnoreQueues {
		return 0
	}
	return row.InitialQueue.V * float64(g.Lanes) / float64(row.Lanes)
}
