package audit

import (
	"math"
	"strings"

	"corridor/pipeline/internal/analysis"
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Lengths sets each segment against the straight line between its nodes, and against the segment that
// comes back. A street cannot be shorter than that line, and is seldom a third longer.
func Lengths(network *study.Network, crs string) study.Findings {
	const shortest, longest, slackM = 0.9, 1.35, 10
	var found study.Findings
	for i := range network.Segments {
		s := &network.Segments[i]
		for _, back := range network.Segments[:i] {
			if back.From == s.To && back.To == s.From && max(s.LengthM, back.LengthM) > longest*min(s.LengthM, back.LengthM)+slackM {
				m := text.Msg("audit.two-lengths", text.Str(back.ID), text.Str(s.ID), text.In(back.LengthM, text.Length), text.In(s.LengthM, text.Length))
				found.Add(study.Warn(study.LengthMismatch, s.Source, m, back.ID, s.ID))
			}
		}
		from, to := network.Node(s.From), network.Node(s.To)
		if !from.X.Set || !from.Y.Set || !to.X.Set || !to.Y.Set {
			continue
		}
		if lineM := distanceM(from, to, crs); s.LengthM < shortest*lineM-slackM || s.LengthM > longest*lineM+slackM {
			m := text.Msg("audit.length", text.Str(s.ID), text.In(s.LengthM, text.Length), text.In(lineM, text.Length))
			found.Add(study.Warn(study.LengthMismatch, s.Source, m, s.ID))
		}
		const backwards = -0.5 // the cosine of 120°
		dx, dy := to.X.V-from.X.V, to.Y.V-from.Y.V
		if east, north := math.Sincos(float64(s.Direction-study.NB) * math.Pi / 4); east*dx+north*dy < backwards*math.Hypot(dx, dy) {
			found.Add(study.Warn(study.LengthMismatch, s.Source, text.Msg("audit.bearing", text.Str(s.ID), s.Direction.Arg()), s.ID))
		}
	}
	return found
}

// distanceM takes coordinates as metres, unless the reference system or their size shows them to be degrees.
func distanceM(a, b *study.Node, crs string) float64 {
	const metresPerDegree = 111_195
	dx, dy := b.X.V-a.X.V, b.Y.V-a.Y.V
	if strings.HasSuffix(crs, "4326") || (math.Abs(a.X.V) <= 180 && math.Abs(a.Y.V) <= 90 && math.Hypot(dx, dy) < 0.5) {
		return metresPerDegree * math.Hypot(dx*math.Cos(a.Y.V*math.Pi/180), dy)
	}
	return math.Hypot(dx, dy)
}

// Balance sets the vehicles that leave each node against the count on the next segment or, with
// none, against those that reach the next node; and that count against those too.
func Balance(network *study.Network, load *demand.Load, in text.Arg) study.Findings {
	const mostShare, leastVPH = 0.15, 100
	var found study.Findings
	for i := range network.Segments {
		s := &network.Segments[i]
		type reading struct {
			key       string
			place     string
			movements []*results.Movement
		}
		var known []reading
		departs := s.Direction
		for k := range network.Segments {
			if before := &network.Segments[k]; before.To == s.From && before.Direction == s.Direction {
				departs = before.Arrival()
			}
		}
		var counted []*results.Movement
		if m := load.Segments[s.ID]; m != nil && m.VolumeVPH.Origin == results.Measured {
			counted = append(counted, m)
		}
		for _, r := range []reading{
			{"flow.leaving", s.From, analysis.Entering(load.Nodes[s.From], departs)},
			{"flow.counted", s.ID, counted},
			{"flow.arriving", s.To, analysis.Arriving(load.Nodes[s.To], s.Arrival())},
		} {
			if r.movements != nil {
				known = append(known, r)
			}
		}
		for k := 1; k < len(known); k++ {
			a, b := known[k-1], known[k]
			x, y := analysis.Sum(a.movements, (*results.Movement).HourlyVPH), analysis.Sum(b.movements, (*results.Movement).HourlyVPH)
			if gap := math.Abs(x - y); gap > leastVPH && gap > mostShare*max(x, y) {
				say := func(r reading, vph float64) text.Arg {
					return text.Sub(text.Msg(r.key, text.In(vph, text.Flow), text.Str(r.place)))
				}
				m := text.Msg("audit.imbalance", text.Str(s.ID), say(a, x), say(b, y), text.In(100*gap/max(x, y), text.WholePercent), in)
				found.Add(study.Warn(study.FlowImbalance, s.Source, m, s.ID, s.From, s.To))
			}
		}
	}
	return found
}

// Crossings finds greens too short to cross on foot. Where no pedestrians were given, it is a note.
func Crossings(s *study.Scenario) study.Findings {
	var found study.Findings
	junctions := map[string]study.Junction{}
	for _, j := range s.Junctions() {
		junctions[j.ID] = j
	}
	for _, rows := range study.GroupBy(s.Phases, func(p *study.Phase) [2]string { return [2]string{p.Node, p.Plan} }) {
		j, plan := junctions[rows[0].Node], study.NewPlan(rows)
		for k := range plan.Phases {
			p := &plan.Phases[k]
			neededS, counted := j.WalkingGreenS(p)
			greenS := p.GreenS
			for _, h := range study.Headings {
				for _, w := range plan.Windows(h, study.Through) {
					if p.Movements[h].Has(study.Through) && plan.Meets(p, []study.Window{w}) {
						greenS = max(greenS, w.GreenS())
					}
				}
			}
			if greenS < neededS-0.5 && j.Control == study.Signal {
				m := text.Msg("audit.crossing", text.Str(j.ID), text.Str(p.ID), text.In(greenS, text.WholeSeconds), text.In(neededS, text.WholeSeconds))
				f := study.Remark(study.ShortCrossing, p.Source, m, j.ID)
				if counted || p.WalkS.Set {
					f.Severity = study.Warning
				}
				found.Add(f)
			}
		}
	}
	return found
}
