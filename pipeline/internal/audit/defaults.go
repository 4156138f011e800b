package audit

import (
	"math"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Defaults lists the values that the user did not give and the results rest on, with where each was used.
func Defaults(scenarios []results.Scenario) []results.Default {
	list := []results.Default{}
	add := func(site, name string, in results.Input) {
		if in.Origin != results.Defaulted {
			return
		}
		i := slices.IndexFunc(list, func(d results.Default) bool { return d.Name == name && math.Abs(d.Value-in.Value) < 1e-9 })
		if i < 0 {
			i, list = len(list), append(list, results.Default{Name: name, Value: in.Value})
		}
		if !slices.Contains(list[i].Sites, site) {
			list[i].Sites = append(list[i].Sites, site)
		}
	}
	for i := range scenarios {
		for k := range scenarios[i].Periods {
			p := &scenarios[i].Periods[k]
			for n := range p.Nodes {
				nodeDefaults(&p.Nodes[n], add)
			}
			for s := range p.Segments {
				segmentDefaults(&p.Segments[s], add)
			}
		}
	}
	return list
}

type adder func(site, name string, in results.Input)

func movementDefaults(site string, m *results.Movement, add adder) {
	add(site, "phf", m.PHF)
	add(site, "small_pct", m.SmallPct)
	add(site, "small_vehicle_pce", m.SmallPCE)
}

func nodeDefaults(n *results.Node, add adder) {
	for a, g := range n.Groups {
		for i := range a.Movements {
			movementDefaults(n.ID, &a.Movements[i], add)
			add(n.ID, "heavy_pct", a.Movements[i].HeavyPct)
		}
		if s := g.Signal; s != nil {
			add(n.ID, "base_sat_flow_vphpl", s.BaseSatFlowVPHPL)
			add(n.ID, "heavy_vehicle_pce", s.HeavyPCE)
			add(n.ID, "protected_left_factor", s.ProtectedLeft)
			add(n.ID, "startup_lost_s", s.StartupLostS)
			add(n.ID, "green_extension_s", s.GreenExtensionS)
			add(n.ID, "lost_time_s", s.LostTimeS)
			add(n.ID, "width_m", s.WidthM)
			add(n.ID, "grade_pct", s.GradePct)
			add(n.ID, "peds_per_h", s.PedsPerH)
			add(n.ID, "arrival_type", s.ArrivalType)
			add(n.ID, "speed_kmh", s.SpeedKmh)
		}
	}
}

func segmentDefaults(s *results.Segment, add adder) {
	steps := &s.Steps
	if steps.Count != nil {
		movementDefaults(s.ID, steps.Count, add)
	}
	add(s.ID, "speed_limit_kmh", steps.SpeedLimitKmh)
	add(s.ID, "curb_pct", steps.CurbPct)
	add(s.ID, "median_pct", steps.MedianPct)
	add(s.ID, "parking_pct", steps.ParkingPct)
	add(s.ID, "access_right", steps.AccessRight)
	add(s.ID, "access_opposite", steps.AccessOpposite)
	add(s.ID, "upstream_width_m", steps.UpstreamWidthM)
	add(s.ID, "startup_lost_s", steps.StartupLostS)
	add(s.ID, "arterial_class", steps.ArterialClass)
	add(s.ID, "ffs_kmh", results.Input{Value: s.FFSKmh, Origin: steps.FFSOrigin})
	add(s.ID, "iri", steps.IRI)
	add(s.ID, "bump_height_m", steps.BumpHeightM)
}

// Assumptions turns the defaults that most often mislead into findings.
func Assumptions(base *results.Scenario, defaults []results.Default) study.Findings {
	const manySmallPct = 10
	var found study.Findings
	smallPct := 0.0
	note := func(m *results.Movement) {
		if m != nil && m.SmallPCE.Origin == results.Defaulted && m.VolumeVPH.Value >= 50 {
			smallPct = max(smallPct, m.SmallPct.Value)
		}
	}
	for k := range base.Periods {
		p := &base.Periods[k]
		for i := range p.Segments {
			note(p.Segments[i].Steps.Count)
		}
		for i := range p.Nodes {
			for _, a := range p.Nodes[i].Approaches {
				for m := range a.Movements {
					note(&a.Movements[m])
				}
			}
		}
	}
	at := study.Source{File: "study.yaml"}
	for _, d := range defaults {
		switch {
		case d.Name == "small_vehicle_pce" && smallPct > manySmallPct:
			found.Add(study.Warn(study.DefaultUsed, at, text.Msg("audit.small-vehicles", text.In(smallPct, text.WholePercent)), d.Sites...))
		case d.Name == "phf":
			found.Add(study.Remark(study.DefaultUsed, at, text.Msg("audit.default-phf", text.Names(d.Sites), text.Num(d.Value, 2)), d.Sites...))
		case d.Name == "arterial_class":
			found.Add(study.Remark(study.DefaultUsed, study.Source{}, text.Msg("audit.default-class", text.Names(d.Sites), text.Num(d.Value, 0)), d.Sites...))
		}
	}
	return found
}
