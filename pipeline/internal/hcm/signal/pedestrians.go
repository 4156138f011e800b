package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// crosswalk gives the pedestrians' green, gped = min(g, walk + clear), and their occupancy
// of the crosswalk in it (HCM 2010 ch. 31).
func (x *Intersection) crosswalk(a *approach, g *group, greenS float64) (pedGreenS, occupancy float64) {
	pedGreenS = max(leastGreenS, min(greenS, a.walkS.Or(greenS)))
	vp := min(5000, g.steps.PedsPerH.Value*x.plan.CycleS/pedGreenS)
	if vp <= 1000 {
		return pedGreenS, vp / 2000
	}
	return pedGreenS, min(0.9, 0.4+vp/10000)
}

// unoccupied is f_pb = 1 - O, or 1 - 0.6 O when drivers have a spare lane to go round.
func (x *Intersection) unoccupied(a *approach, g *group, t study.Turn, occupancy float64) float64 {
	receiving := &g.steps.ReceivingLanes
	if receiving.Origin != results.Given {
		*receiving = results.Input{Value: 1, Origin: results.Defaulted}
		if into, _, _, _ := x.junction.Cross(a.Heading.After(t)); into >= 0 {
			receiving.Value = max(1, x.approaches[into].lanesFor(study.Through))
		}
	}
	if receiving.Value > a.lanesFor(t) {
		occupancy *= 0.6
	}
	return max(leastFactor, 1-occupancy)
}

func (a *approach) lanesFor(t study.Turn) float64 {
	n := 0
	for k := range a.groups {
		if a.groups[k].ID.Has(t) {
			n += a.groups[k].Lanes
		}
	}
	return float64(n)
}

// rightConflict is fRpb. An exclusive lane is spared for the share of its green that is protected.
func (x *Intersection) rightConflict(a *approach, g *group) float64 {
	s, protected := &g.steps, 0.0
	if s.PedsPerH.Value == 0 && s.BikesPerH.Value == 0 {
		return 1
	}
	if g.ID == study.R {
		protected = a.overlap
	}
	greenS := max(leastGreenS, s.GreenS*(1-protected))
	pedGreenS, peds := x.crosswalk(a, g, greenS)
	peds *= pedGreenS / greenS
	bikes := 0.0
	if s.BikesPerH.Value > 0 {
		bikes = 0.02 + min(1900, s.BikesPerH.Value*x.plan.CycleS/greenS)/2700
	}
	return protected + (1-protected)*x.unoccupied(a, g, study.Right, peds+bikes-peds*bikes)
}

// unopposedLeftConflict is fLpb for a left turn from a one-way street or the stem of a T.
func (x *Intersection) unopposedLeftConflict(a *approach, g *group) float64 {
	if g.steps.PedsPerH.Value == 0 {
		return 1
	}
	pedGreenS, peds := x.crosswalk(a, g, g.steps.GreenS)
	return x.unoccupied(a, g, study.Left, peds*curve.Share(pedGreenS, g.steps.GreenS))
}

// opposedLeftConflict is fLpb behind oncoming traffic, which shields pedestrians while its queue lasts.
func (x *Intersection) opposedLeftConflict(a *approach, g *group) float64 {
	if g.steps.PedsPerH.Value == 0 {
		return 1
	}
	p := &g.permitted
	pedGreenS, peds := x.crosswalk(a, g, p.PermittedS)
	gq := p.PermittedS - p.UnblockedS
	if gq >= pedGreenS {
		return 1
	}
	occupancy := (pedGreenS - gq) / p.UnblockedS * peds * (1 - 0.5*gq/pedGreenS) * math.Exp(-5*p.OpposingVPH/3600)
	return x.unoccupied(a, g, study.Left, occupancy)
}
