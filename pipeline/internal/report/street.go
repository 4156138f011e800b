package report

import (
	"math"
	"slices"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func (b *builder) corridor() {
	if len(b.base.Periods[0].Segments) == 0 {
		return
	}
	b.section("corridor")
	for _, p := range pointers(b.base.Periods) {
		b.diagram(b.during(b.T("fig.strip"), p), diagram.Strip(p, b.Printer))
		b.table(b.during(b.T("table.directions"), p), sheet.Of(b.Printer, b.directionFields(), pointers(p.Directions)))
		if hasBand(p) || !b.anyRetimed() {
			b.timeSpace(b.during(b.T("fig.time-space"), p), p)
		}
	}
}

func hasBand(p *results.Period) bool {
	return slices.ContainsFunc(p.Directions, func(d results.Direction) bool { return d.BandwidthS.Set })
}

func (b *builder) anyRetimed() bool {
	return slices.ContainsFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.Retimed })
}

func (b *builder) timeSpace(caption string, p *results.Period) {
	if hasBand(p) {
		caption += ". " + b.T("fig.bands")
	} else {
		caption += ". " + b.T("fig.drifting")
	}
	b.diagram(caption, diagram.TimeSpace(p, b.Printer))
}

func (b *builder) segments() {
	if len(b.base.Periods[0].Segments) == 0 {
		return
	}
	b.section("segments")
	if b.base.StoppedDelay {
		b.say("segments.older")
	} else {
		b.say("segments.intro")
	}
	for _, p := range pointers(b.base.Periods) {
		b.table(b.during(b.T("table.segments"), p), sheet.Of(b.Printer, b.segmentFields(), pointers(p.Segments)))
		layout := "pair"
		if len(p.Segments) > 6*len(p.Directions) || len(p.Directions) == 1 {
			layout = "stack"
		}
		b.nest(layout, "", func() {
			for _, d := range p.Directions {
				b.speedProfile(p, d.ID)
			}
		})
	}
}

func (b *builder) speedProfile(p *results.Period, direction study.Heading) {
	axes := chart.Axes{X: b.T("col.segment"), Y: b.Symbol(text.Speed)}
	speeds := chart.Series{Name: b.T("col.travel_speed_kmh"), Colour: chart.Ink}
	var limits []results.Scale
	top := 0.0
	for _, s := range pointers(p.Segments) {
		if s.Direction != direction {
			continue
		}
		scale := s.LOSLimitsKmh
		for i := range scale {
			scale[i] = b.Convert(scale[i], text.Speed)
		}
		axes.Categories, limits = append(axes.Categories, s.ID+"\n"+string(s.LOS)), append(limits, scale)
		speeds.Values = append(speeds.Values, b.shown(s.TravelSpeedKmh, text.Speed))
		top = max(top, 1.1*scale[0], 1.05*b.Convert(s.TravelSpeedKmh, text.Speed))
	}
	b.chart(b.during(b.T("fig.speeds", direction.Arg()), p), chart.OnBands(axes, speeds, limits, 10*math.Ceil(top/10)))
}

// pavement sets the results beside those of the same street with a smooth surface.
func (b *builder) pavement() {
	started := false
	for _, s := range pointers(b.results.Scenarios) {
		for _, p := range pointers(s.Periods) {
			if p.Smooth == nil {
				continue
			}
			if !started {
				started = true
				b.section("pavement")
				b.say("pavement.intro")
			}
			rough := p.Brief()
			links := b.newTable(b.head("segment", text.Count), b.head("effective_iri", text.Roughness), b.head("smooth_speed_kmh", text.Speed), b.head("los", text.Count),
				b.head("rough_speed_kmh", text.Speed), b.head("los", text.Count), b.head("pavement_delay_s", text.Seconds))
			link := func(name sheet.Cell, iri study.Opt, without, with results.BriefLink) {
				links.Add(name, sheet.Opt(iri), sheet.Num(without.TravelSpeedKmh), sheet.LOS(without.LOS),
					sheet.Num(with.TravelSpeedKmh), sheet.LOS(with.LOS), sheet.Num(with.TravelTimeS-without.TravelTimeS))
			}
			for i, with := range rough.Segments {
				link(sheet.Text(with.ID), p.Segments[i].Steps.EffectiveIRI, p.Smooth.Segments[i], with)
			}
			for i, with := range rough.Directions {
				link(b.headingCell(p.Directions[i].ID), study.Opt{}, p.Smooth.Directions[i], with)
				links.Rows[len(links.Rows)-1].Strong = true
			}
			nodes := b.newTable(b.head("node", text.Count), b.head("smooth_delay_s", text.Seconds), b.head("los", text.Count), b.head("rough_delay_s", text.Seconds), b.head("los", text.Count))
			for i, with := range rough.Nodes {
				if without := p.Smooth.Nodes[i]; without.DelayS != with.DelayS {
					nodes.Add(sheet.Text(with.ID), sheet.Opt(without.DelayS), sheet.LOS(without.LOS), sheet.Opt(with.DelayS), sheet.LOS(with.LOS))
				}
			}
			name := text.Str(b.during(b.scenarioName(s.ID), p))
			b.table(b.T("table.pavement", name), links)
			b.table(b.T("table.pavement-nodes", name, b.delayKind(s)), nodes)
		}
	}
}

func (b *builder) day() {
	profile := b.base.Profile
	if len(profile) < 4 {
		return
	}
	b.section("day")
	b.say("day.intro")
	if slices.ContainsFunc(profile, func(s results.Slice) bool { return s.Estimated }) {
		b.aside("day.estimated")
	}
	axes := chart.Axes{X: b.T("axis.hour")}
	t := b.newTable(b.head("start", text.Count))
	var rows []string
	var levels [][]results.LOS
	for _, s := range profile {
		axes.Categories = append(axes.Categories, s.ID.String())
		t.Add(sheet.Text(s.ID.String()))
	}
	addRow := func(name string, q text.Quantity, at func(*results.Slice) (study.Opt, results.LOS)) {
		rows, levels, t.Columns = append(rows, name), append(levels, nil), append(t.Columns, sheet.Column{Label: name, Quantity: q})
		for i := range profile {
			value, los := at(&profile[i])
			levels[len(levels)-1], t.Rows[i].Cells = append(levels[len(levels)-1], los), append(t.Rows[i].Cells, sheet.Opt(value))
		}
	}
	for k, s := range profile[0].Segments {
		addRow(s.ID, text.Speed, func(s *results.Slice) (study.Opt, results.LOS) {
			return study.Some(s.Segments[k].TravelSpeedKmh), s.Segments[k].LOS
		})
	}
	for _, n := range profile[0].Nodes {
		addRow(b.T("col.node")+" "+n.ID, text.Seconds, func(s *results.Slice) (study.Opt, results.LOS) {
			i := slices.IndexFunc(s.Nodes, func(other results.BriefNode) bool { return other.ID == n.ID })
			if i < 0 {
				return study.Opt{}, ""
			} else if s.Nodes[i].LOS == "" {
				return s.Nodes[i].DelayS, s.Nodes[i].WorstLOS
			}
			return s.Nodes[i].DelayS, s.Nodes[i].LOS
		})
	}
	b.chart(b.T("fig.day"), chart.Levels(axes, rows, levels))
	b.figuresOf(b.T("table.day"), t)
}
