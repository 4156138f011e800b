package audit

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Period audits the results of one period. in names the period in messages, or is blank.
// observed tells that the flows are today's on today's street, and so did cross the stop lines.
func Period(p *results.Period, in text.Arg, observed bool) study.Findings {
	var found study.Findings
	for i := range p.Nodes {
		found.Add(node(&p.Nodes[i], in, observed)...)
	}
	var noFlow, noDelay []string
	for i := range p.Segments {
		s := &p.Segments[i]
		found.Add(caveats(s.Caveats, s.Source, text.Msg("place.segment", text.Str(s.ID)), s.ID)...)
		if s.Steps.FlowOrigin == results.Defaulted && s.ProximityFactor.Set {
			noFlow = append(noFlow, s.ID)
		}
		if s.Steps.ThroughDelayOrigin == results.Defaulted {
			noDelay = append(noDelay, s.ID)
		}
		if s.Steps.FlowOrigin == results.Given && s.FlowVPH > mostVPHPL*float64(s.Lanes) {
			m := text.Msg("audit.overfull", text.Sub(text.Msg("place.segment", text.Str(s.ID))), text.In(s.FlowVPH, text.Flow), text.Int(s.Lanes), text.Int(mostVPHPL))
			found.Add(study.Warn(study.ImplausibleVolume, s.Source, m, s.ID))
		}
	}
	if noFlow != nil {
		found.Add(study.Warn(study.DefaultUsed, p.Segment(noFlow[0]).Source, text.Msg("audit.no-flow", text.Names(noFlow)), noFlow...))
	}
	for _, id := range noDelay {
		s := p.Segment(id)
		found.Add(study.Invalid(s.Source, "through_delay_s", "segment.no-lanes", text.Str(s.To), text.Str(s.Approach.String())))
	}
	return found
}

func groupName(a *results.Approach, g *results.Group) text.Arg {
	return text.Sub(text.Msg("place.group", a.ID.Arg(), g.ID.Arg()))
}

func node(n *results.Node, in text.Arg, observed bool) study.Findings {
	var found study.Findings
	var over, spilling, filling []text.Arg
	var overAt, spillAt study.Source
	for a, g := range n.Groups {
		place := text.Msg("place.node-group", text.Str(n.ID), groupName(a, g))
		found.Add(caveats(g.Caveats, g.Source, place, n.ID)...)
		if g.VC > 1 {
			if over == nil {
				overAt = g.Source
			}
			over = append(over, text.Sub(text.Msg("audit.over-item", groupName(a, g), text.Num(g.VC, 2))))
		}
		if g.StorageRatio.V > 1 { // shown as at least a metre over, which rounding would hide
			if spilling == nil {
				spillAt = g.Source
			}
			spilling = append(spilling, text.Sub(text.Msg("audit.spill-item", groupName(a, g), text.In(max(g.Queue95M, g.StorageM.V+1), text.Length), text.In(g.StorageM.V, text.Length))))
			if g.FillsInPeriod {
				filling = append(filling, groupName(a, g))
			}
		}
	}
	id := text.Str(n.ID)
	if over != nil {
		found.Add(study.Warn(study.OverCapacity, overAt, text.Msg("audit.over", id, text.List(over...), in), n.ID))
		if observed {
			remedy := "audit.measure-saturation"
			if n.Control != study.Signal {
				remedy = "audit.measure-delay"
			}
			found.Add(study.Warn(study.CountExceedsCapacity, overAt, text.Msg("audit.counted-over", id, in, text.Key(remedy)), n.ID))
		}
	}
	if spilling != nil {
		m := text.Msg("audit.spillback", id, text.List(spilling...), in)
		if filling != nil {
			m = text.Msg("audit.fills", text.Sub(m))
		}
		found.Add(study.Warn(study.Spillback, spillAt, m, n.ID))
	}
	for k := range n.Approaches {
		a := &n.Approaches[k]
		found.Add(approach(n, a, in)...)
	}
	found.Add(caveats(n.Caveats, study.Source{}, text.Msg("place.node", id), n.ID)...)
	return found
}

func approach(n *results.Node, a *results.Approach, in text.Arg) study.Findings {
	place := text.Sub(text.Msg("place.node-group", text.Str(n.ID), a.ID.Arg()))
	if len(a.Movements) == 0 {
		return study.Findings{study.Warn(study.DefaultUsed, a.Groups[0].Source, text.Msg("audit.no-volumes", place, in), n.ID)}
	}
	if a.Turns().Has(study.Through) && a.Movements[0].VolumeVPH.Origin == results.Measured &&
		!slices.ContainsFunc(a.Movements, func(m results.Movement) bool { return m.ID == study.Through }) {
		return study.Findings{study.Warn(study.MissingIntervals, a.Movements[0].Source, text.Msg("audit.no-through", place), n.ID)}
	}
	// Test the whole approach, then each turn against the lanes open to it.
	for _, turns := range []study.Turns{study.AllTurns, study.L, study.T, study.R} {
		lanes, vph, units := 0, 0.0, 0.0
		for k := range a.Groups {
			if a.Groups[k].ID&turns != 0 {
				lanes += a.Groups[k].Lanes
			}
		}
		for _, m := range a.Movements {
			if turns.Has(m.ID) {
				vph, units = vph+m.VolumeVPH.Value, units+m.VolumeVPH.Value*min(m.CarFactor, 1-m.SmallPct.Value/200)
			}
		}
		if lanes > 0 && units > mostVPHPL*float64(lanes) {
			m := text.Msg("audit.overfull", place, text.In(vph, text.Flow), text.Int(lanes), text.Int(mostVPHPL))
			return study.Findings{study.Warn(study.ImplausibleVolume, a.Movements[0].Source, m, n.ID)}
		}
	}
	return nil
}

// caveatQuantities gives the unit of the caveats whose values have one.
var caveatQuantities = map[string]text.Quantity{
	"width": text.Width, "grade": text.Percent, "iri": text.Roughness, "impassable": text.Speed, "pavement-twice": text.Speed,
	"speed-limit": text.Speed, "free-flow": text.Speed, "arterial-speed": text.Speed, "spacing": text.Length, "arterial-length": text.Length,
	"proximity": text.Flow, "access-flow": text.Flow, "opposing-flow": text.Flow, "no-capacity": text.Flow, "unsettled": text.Flow, "measured-permitted": text.Flow,
	"unopposed-left": text.WholeSeconds, "barred-left": text.WholeSeconds, "older-vc": text.Ratio, "de-facto-left": text.Ratio,
}

// mildCaveats bend a result little, and are notes.
var mildCaveats = []string{"access-flow", "spacing", "speed-limit", "arterial-length", "arterial-speed", "width", "de-facto-left", "unopposed-left"}

func caveats(list results.Caveats, at study.Source, place text.Message, site string) study.Findings {
	var found study.Findings
	for _, c := range list {
		q := caveatQuantities[c.Kind]
		detail := text.Msg("range."+c.Kind, text.In(c.Value, q), text.In(c.Limit, q))
		f := study.Warn(study.OutOfRange, at, text.Msg("audit.at", text.Sub(place), text.Sub(detail)), site)
		if slices.Contains(mildCaveats, c.Kind) {
			f.Severity = study.Note
		}
		found.Add(f)
	}
	return found
}

// Field finds samples that are too small, and measurements more than 15% from the model.
func Field(f *results.Field) study.Findings {
	const mostGapPct = 15
	var found study.Findings
	small := func(kind string, samples []results.Sample) {
		var items []text.Arg
		var first study.Source
		var sites []string
		for _, s := range samples {
			if s.N < s.NeededN {
				if items == nil {
					first = s.Source
				}
				items, sites = append(items, text.Sub(text.Msg("audit.sample-item", s.Name, text.Int(s.N), text.Int(s.NeededN)))), append(sites, s.ID)
			}
		}
		if items != nil {
			found.Add(study.Warn(study.SmallSample, first, text.Msg("audit.small-sample", text.Key(kind), text.List(items...)), sites...))
		}
	}
	differs := func(s results.Sample, key string, measured float64, model study.Opt, q text.Quantity) {
		if gap := 100 * (model.V/measured - 1); model.Set && measured > 0 && (gap > mostGapPct || gap < -mostGapPct) {
			found.Add(study.Warn(study.FieldMismatch, s.Source, text.Msg(key, s.Name, text.In(measured, q), text.In(model.V, q)), s.ID))
		}
	}
	var samples [4][]results.Sample
	for _, s := range f.SpotSpeeds {
		samples[0] = append(samples[0], s.Sample)
		differs(s.Sample, "audit.field-speed", s.FreeFlowKmh.V, s.ModelFFSKmh, text.Speed)
	}
	for _, t := range f.TravelTimes {
		samples[1] = append(samples[1], t.Sample)
		differs(t.Sample, "audit.field-time", t.MeanS, t.ModelS, text.Seconds)
	}
	for _, d := range f.StoppedDelay {
		samples[2] = append(samples[2], d.Sample)
		differs(d.Sample, "audit.field-delay", d.ControlDelayS, d.ModelDelayS, text.Seconds)
	}
	for _, s := range f.Saturation {
		if s.Site != "" {
			samples[3] = append(samples[3], s.Sample)
			differs(s.Sample, "audit.field-saturation", s.SatFlowVPHPL, s.ModelVPHPL, text.Flow)
		}
	}
	for i, kind := range []string{"field.spot-speeds", "field.travel-times", "field.stopped-delay", "field.saturation"} {
		small(kind, samples[i])
	}
	return found
}
