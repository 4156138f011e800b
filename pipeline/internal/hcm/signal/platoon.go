package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/study"
)

// Departures is one movement as it leaves a signal.
type Departures struct {
	DemandVPH, ServedVPH float64
	VC                   float64 // at most 1
	Bursts               []Burst
}

// Departures describes turn t of approach i after Capacities. timed asks for the bursts too.
func (x *Intersection) Departures(i int, t study.Turn, timed bool) Departures {
	a := &x.approaches[i]
	d := Departures{DemandVPH: a.flows.VPH[t]}
	for k := range a.groups {
		g := &a.groups[k]
		if g.vph[t] == 0 {
			continue
		}
		d.ServedVPH += g.vph[t] / max(1, g.VC)
		d.VC += min(1, g.VC) * g.vph[t] / d.DemandVPH
		if timed {
			qr, qg := g.arrivalRates(g.servedVPHPL(), x.plan.CycleS)
			g.polygon.walk(qr, qg, func(b Burst) {
				if b.Vehicles *= g.share(t) * float64(g.Lanes); b.Vehicles > 0 {
					d.Bursts = append(d.Bursts, b)
				}
			})
		}
	}
	return d
}

const midblock = 3 // the fourth origin and destination, after left, through and right

// Platoons is how vehicles reach an approach through the cycle (HCM 2010 ch. 30).
type Platoons struct {
	// ShiftS is the upstream signal's offset less this one's.
	ShiftS float64

	cycleS, lagS float64
	arrived      [3][]float64  // by origin: the share that has arrived after each step
	origins      [3][4]float64 // by turn here: the share that comes from each origin
}

// Disperse carries the left, through and right movements that enter a street to the next signal,
// where arrivingVPH turn left, go through and turn right. What they do not supply enters
// evenly at midblock. With F = 1/(1.315 + 0.138 tR), a[i + lag] = F u[i] + (1 - F) a[i + lag - 1].
func Disperse(entering [3]Departures, arrivingVPH [3]float64, runningS, cycleS float64) *Platoons {
	steps := max(1, int(math.Round(cycleS)))
	f := 1 / (1 + 0.138*runningS + 0.315)
	p := &Platoons{cycleS: cycleS, lagS: math.Round(runningS - 1/f + 1.25), origins: originShares(entering, arrivingVPH)}
	room := make([]float64, 3*(steps+1))
	for o := range entering {
		if len(entering[o].Bursts) == 0 {
			continue
		}
		arrived := room[o*(steps+1):][:steps+1]
		flow := arrived[1:]
		for _, b := range entering[o].Bursts {
			spread(flow, b, cycleS)
		}
		// One lap from nothing gives the rate that the steady state starts from.
		rate := 0.0
		for _, u := range flow {
			rate = f*u + (1-f)*rate
		}
		rate /= 1 - math.Pow(1-f, float64(steps))
		for i, u := range flow {
			rate = f*u + (1-f)*rate
			flow[i] = arrived[i] + rate
		}
		for i, total := 0, flow[steps-1]; i < steps; i++ {
			flow[i] /= total
		}
		p.arrived[o] = arrived
	}
	return p
}

func spread(flow []float64, b Burst, cycleS float64) {
	stepS := cycleS / float64(len(flow))
	from := study.Wrap(b.StartS, cycleS) / stepS
	to := from + max(b.LastsS/stepS, 1e-6)
	perStep := b.Vehicles / (to - from)
	for i := int(from); float64(i) < to; i++ {
		flow[i%len(flow)] += perStep * (min(to, float64(i+1)) - max(from, float64(i)))
	}
}

// originShares fits the origin-destination table to its row and column sums, from the manual's seeds.
func originShares(entering [3]Departures, arrivingVPH [3]float64) (shares [3][4]float64) {
	table := [4][4]float64{{.02, .91, .05, .02}, {.10, .78, .10, .02}, {.05, .92, .02, .01}, {.02, .97, .01, 0}}
	var from, to [4]float64
	demand, served, arriving := 0.0, 0.0, 0.0
	for i := range entering {
		demand, served, arriving = demand+entering[i].DemandVPH, served+entering[i].ServedVPH, arriving+arrivingVPH[i]
	}
	for i := range entering {
		from[i], to[i] = demand*curve.Share(entering[i].ServedVPH, served), arrivingVPH[i]
	}
	from[midblock], to[midblock] = max(0, arriving-demand), max(0, demand-arriving)
	const rounds = 12
	for range rounds {
		for o := range table {
			scale := curve.Share(from[o], table[o][0]+table[o][1]+table[o][2]+table[o][3])
			for d := range table[o] {
				table[o][d] *= scale
			}
		}
		for d := range to {
			scale := curve.Share(to[d], table[0][d]+table[1][d]+table[2][d]+table[3][d])
			for o := range table {
				table[o][d] *= scale
			}
		}
	}
	for d := range shares {
		shares[d][midblock] = 1
		for o := range entering {
			shares[d][o] = curve.Share(table[o][d], to[d])
			shares[d][midblock] -= shares[d][o]
		}
	}
	return shares
}

// onGreen is P: the share of the turn's arrivals that fall in the spans.
func (p *Platoons) onGreen(t study.Turn, spans []span) float64 {
	sum := 0.0
	for _, s := range spans {
		fromS := s.startS - p.ShiftS - p.lagS
		for o, share := range p.origins[t] {
			sum += share * (p.arrivedBy(o, fromS+s.greenS) - p.arrivedBy(o, fromS))
		}
	}
	return curve.Clamp(sum, 0, 1)
}

// arrivedBy is the cycles' worth of an origin's vehicles that have arrived by a time.
func (p *Platoons) arrivedBy(origin int, s float64) float64 {
	cycles := s / p.cycleS
	if origin == midblock || p.arrived[origin] == nil {
		return cycles
	}
	arrived, whole := p.arrived[origin], math.Floor(cycles)
	at := (cycles - whole) * float64(len(arrived)-1)
	i := min(int(at), len(arrived)-2)
	return whole + arrived[i] + (arrived[i+1]-arrived[i])*(at-float64(i))
}
