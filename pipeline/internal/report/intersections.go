package report

import (
	"slices"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// fewNodes is how many intersections are shown open; more are folded under their names.
const fewNodes = 6

func (b *builder) intersections() {
	nodes := analysed(&b.base.Periods[0])
	if len(nodes) == 0 {
		return
	}
	b.section("intersections")
	if b.base.StoppedDelay {
		b.say("nodes.stopped")
	} else {
		b.say("nodes.control")
	}
	if slices.ContainsFunc(nodes, func(n *results.Node) bool { return n.Control.TwoWay() }) {
		if b.aside("nodes.stop"); b.base.StoppedDelay {
			b.aside("nodes.reserve")
		}
	}
	for _, p := range pointers(b.base.Periods) {
		b.table(b.during(b.T("table.nodes"), p), sheet.Of(b.Printer, b.nodeFields(delayKey(b.base.StoppedDelay)), analysed(p)))
		b.approachDelays(p)
	}
	for _, first := range nodes {
		details := func() {
			for _, p := range pointers(b.base.Periods) {
				if n := p.Node(first.ID); n.Analysed() {
					b.intersection(n, p)
				}
			}
		}
		if len(nodes) > fewNodes {
			b.nest("fold", diagram.NodeName(first), details)
		} else {
			b.heading(diagram.NodeName(first))
			details()
		}
	}
}

func (b *builder) approachDelays(p *results.Period) {
	nodes := analysed(p)
	axes := chart.Axes{X: b.T("col.node"), Y: b.Symbol(text.Seconds)}
	for _, n := range nodes {
		axes.Categories = append(axes.Categories, n.ID)
	}
	var series []chart.Series
	for _, h := range study.Headings {
		s := chart.Series{Name: text.Capital(h.Arg()(b.Printer)), Values: make([]study.Opt, len(nodes))}
		for i, n := range nodes {
			if a := n.Approach(h); a != nil {
				s.Values[i] = a.DelayS
			}
		}
		if slices.ContainsFunc(s.Values, func(v study.Opt) bool { return v.Set }) {
			series = append(series, s)
		}
	}
	if series != nil {
		b.chart(b.during(text.Capital(b.T("fig.delays", b.delayKind(b.base))), p), chart.Columns(axes, series))
	}
}

func (b *builder) intersection(n *results.Node, p *results.Period) {
	id := text.Str(n.ID)
	b.nest("pair", "", func() {
		b.diagram(b.during(b.T("fig.turns", id), p), diagram.Turns(n, b.Printer))
		if n.CycleS.Set {
			caption := b.during(b.T("fig.phases", id, text.Short(n.CycleS.V)), p)
			if slices.ContainsFunc(n.Phases, func(phase results.Phase) bool { return phase.Permitted != study.Movements{} }) {
				caption += ". " + b.T("fig.dashed")
			}
			b.diagram(caption, diagram.Phases(n, b.Printer))
		}
	})
	delay := delayKey(b.base.StoppedDelay)
	groups := groupRows(n)
	t := sheet.Of(b.Printer, b.groupFields(delay), groups)
	total := func(name, group sheet.Cell, flowVPH float64, delayS study.Opt, los results.LOS) sheet.Row {
		row := sheet.Row{Strong: true, Cells: make([]sheet.Cell, len(t.Columns))}
		for k, c := range t.Columns {
			row.Cells[k] = map[string]sheet.Cell{"approach": name, "group": group, "flow_vph": sheet.Num(flowVPH), delay: sheet.Opt(delayS), "los": sheet.LOS(los)}[c.Key]
		}
		return row
	}
	var rows []sheet.Row
	for i, g := range groups {
		a := g.approach
		if i > 0 && groups[i-1].approach == a {
			t.Rows[i].Cells[0] = sheet.Cell{}
		}
		if rows = append(rows, t.Rows[i]); len(a.Groups) > 1 && g.Group == &a.Groups[len(a.Groups)-1] {
			rows = append(rows, total(sheet.Cell{}, sheet.Text(b.T("col.approach")), a.FlowVPH, a.DelayS, a.LOS))
		}
	}
	t.Rows = append(rows, total(sheet.Text(b.T("whole-node")), sheet.Cell{}, n.FlowVPH, n.DelayS, n.LOS))
	b.table(b.during(b.T("table.groups", id), p), t)
}

func (b *builder) warrants() {
	if len(b.results.Warrants) == 0 {
		return
	}
	b.section("warrants")
	b.say("warrants.intro")
	for _, w := range pointers(b.results.Warrants) {
		id := text.Str(w.ID)
		switch {
		case w.MinimumVolume.Met || w.Interruption.Met || w.Combined.Met:
			b.say("warrants.met", id)
		case w.HoursCounted < w.HoursNeeded:
			b.say("warrants.few-hours", id, text.Int(w.HoursCounted), text.Int(w.HoursNeeded))
		default:
			b.say("warrants.unmet", id)
		}
		t := b.newTable(b.head("warrant", text.Count), b.head("major_vph", text.Flow), b.head("minor_vph", text.Flow),
			b.head("hours_met", text.Count), b.head("hours_needed", text.Count), b.head("met", text.Count))
		for i, test := range []results.WarrantTest{w.MinimumVolume, w.Interruption, w.Combined} {
			name := b.T([]string{"warrant.volume", "warrant.interruption", "warrant.combined"}[i])
			t.Add(sheet.Text(name), sheet.Opt(test.MajorVPH), sheet.Opt(test.MinorVPH), sheet.Int(test.HoursMet), sheet.Int(w.HoursNeeded), b.yesNo(test.Met).If(test.Met || w.HoursCounted >= w.HoursNeeded))
		}
		if b.table(b.T("table.warrants", id), t); w.Reduced {
			b.aside("warrants.reduced")
		}
		hours := b.newTable(b.head("start", text.Count), b.head("major_vph", text.Flow), b.head("minor_vph", text.Flow))
		for _, h := range w.Hours {
			hours.Add(sheet.Text(h.Start.String()), sheet.Num(h.MajorVPH), sheet.Num(h.MinorVPH))
		}
		b.figuresOf(b.T("table.warrant-hours", id), hours)
	}
}

func (b *builder) yesNo(yes bool) sheet.Cell {
	if yes {
		return sheet.Named("true", b.T("yes"))
	}
	return sheet.Named("false", b.T("no"))
}
