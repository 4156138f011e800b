package signal

import "corridor/pipeline/internal/study"

// piece is a stretch of the cycle with constant arrival and discharge rates, in one lane.
type piece struct {
	startS, lastsS float64
	dischargeVPS   float64
	green          bool
	sneakersVeh    float64 // leave as the piece ends
}

// polygon is a lane's cycle, in order: the queue accumulation polygon of HCM 2010 ch. 31.
type polygon []piece

func (p *polygon) red(startS, lastsS float64) {
	*p = append(*p, piece{startS: startS, lastsS: max(0, lastsS)})
}

func (p *polygon) green(startS, lastsS, dischargeVPH float64) {
	*p = append(*p, piece{startS: startS, lastsS: lastsS, dischargeVPS: dischargeVPH / 3600, green: true})
}

// uniform lays out greens that all discharge at one rate.
func (p *polygon) uniform(spans []span, cycleS, dischargeVPH float64) {
	*p = (*p)[:0]
	if len(spans) == 0 {
		p.red(0, cycleS)
	}
	for k, s := range spans {
		before := spans[(k+len(spans)-1)%len(spans)]
		endS := before.startS + before.greenS
		p.red(endS, study.Wrap(s.startS-endS+1e-9, cycleS))
		p.green(s.startS, s.greenS, dischargeVPH)
	}
}

// perCycle is how many vehicles the lane can serve in a cycle.
func (p polygon) perCycle() float64 {
	sum := 0.0
	for i := range p {
		sum += p[i].lastsS*p[i].dischargeVPS + p[i].sneakersVeh
	}
	return sum
}

// Burst is vehicles that leave the stop line evenly over a stretch of the cycle.
type Burst struct{ StartS, LastsS, Vehicles float64 }

// walk follows the queue round the cycle, with arrivals of qr veh/s on red and qg on green
// that do not exceed capacity. It gives the area under the queue in veh·s, and the most
// arrivals between two moments with no queue. The first lap finds the steady starting queue.
func (p polygon) walk(qr, qg float64, leave func(Burst)) (area, joinedVeh float64) {
	queue, joined := 0.0, 0.0
	for lap := range 2 {
		area = 0
		for i := range p {
			pc := &p[i]
			q := qr
			if pc.green {
				q = qg
			}
			queuedS, next := pc.lastsS, queue+(q-pc.dischargeVPS)*pc.lastsS
			if next < 0 {
				queuedS, next = queue/(pc.dischargeVPS-q), 0
			}
			area += (queue + next) / 2 * queuedS
			sneaked := min(next, pc.sneakersVeh)
			queue, joined = next-sneaked, joined+q*queuedS
			if joinedVeh = max(joinedVeh, joined); queue < 1e-9 {
				joined = 0
			}
			if lap == 1 && leave != nil && pc.green {
				leave(Burst{pc.startS, queuedS, queuedS * pc.dischargeVPS})
				leave(Burst{pc.startS + queuedS, pc.lastsS - queuedS, (pc.lastsS - queuedS) * q})
				leave(Burst{pc.startS + pc.lastsS, 1, sneaked})
			}
		}
	}
	return area, joinedVeh
}

// arrivalRates splits a lane's flow into qr = (1 - P) q C/r and qg = P q C/g, in veh/s.
func (g *group) arrivalRates(laneVPH, cycleS float64) (qr, qg float64) {
	perCycle, p, greenS := laneVPH/3600*cycleS, g.ArriveOnGreen.V, g.steps.GreenS
	if greenS < cycleS {
		qr = (1 - p) * perCycle / (cycleS - greenS)
	}
	if greenS > 0 {
		qg = p * perCycle / greenS
	}
	return qr, qg
}

// servedVPHPL is the flow per lane that the polygon carries: demand, up to capacity.
// An empty lane gets a trace, so that it has the delay of a lone vehicle.
func (g *group) servedVPHPL() float64 {
	return max(1e-3, min(g.FlowVPH, g.CapacityVPH)/float64(g.Lanes))
}
