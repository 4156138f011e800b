package report

import (
	"slices"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// pavement sets the results beside those of the same street with a smooth surface. The first scenario
// that has a rough one is shown open, and the others folded.
func (b *builder) pavement() {
	rough := slices.DeleteFunc(pointers(b.results.Scenarios), func(s *results.Scenario) bool { return s.Periods[0].Smooth == nil })
	for i, s := range rough {
		tables := func() {
			for _, p := range pointers(s.Periods) {
				b.pavementTables(s, p)
			}
		}
		if i > 0 {
			b.nest("fold", b.scenarioName(s.ID), tables)
			continue
		}
		b.section("pavement")
		b.say("pavement.intro")
		tables()
	}
}

func (b *builder) pavementTables(s *results.Scenario, p *results.Period) {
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
