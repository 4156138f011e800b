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

func (b *builder) alternatives() {
	all := b.results.Scenarios
	if len(all) < 2 || !slices.ContainsFunc(all, func(s results.Scenario) bool { return s.Periods[0].HeadlineLOS() != "" }) {
		return
	}
	b.section("alternatives")
	var items []item
	for i := 1; i < len(all); i++ {
		items = append(items, item{Title: b.scenarioName(all[i].ID), Text: b.changes(&b.study.Scenarios[i], &all[i])})
	}
	b.add(block{Kind: "list", Items: items})
	for k, p := range pointers(b.base.Periods) {
		for part := range slices.Chunk(pointers(all), 6) {
			b.table(b.during(b.T("table.scenarios"), p), b.comparison(part, k))
		}
		if slices.ContainsFunc(all, func(s results.Scenario) bool { return slices.ContainsFunc(analysed(&s.Periods[k]), failsOutright) }) {
			b.aside("alternatives.failed")
		}
		b.delayByScenario(k)
	}
	for _, s := range pointers(all) {
		if s.Retimed {
			b.retiming(s)
		}
	}
}

func (b *builder) position(id string) int {
	return max(0, slices.IndexFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.ID == id }))
}

// changes tells in words how a scenario differs from the one it starts from.
func (b *builder) changes(s *study.Scenario, found *results.Scenario) string {
	parent := &b.study.Scenarios[b.position(s.From)]
	var list []text.Arg
	add := func(changed bool, key string, args ...text.Arg) {
		if changed {
			list = append(list, text.Sub(text.Msg(key, args...)))
		}
	}
	add(!slices.Equal(s.Nodes, parent.Nodes), "change.nodes")
	add(!slices.Equal(s.Segments, parent.Segments), "change.segments")
	add(!slices.Equal(s.Lanes, parent.Lanes), "change.lanes")
	add(!slices.Equal(s.Volumes, parent.Volumes), "change.volumes")
	add(s.OwnPhases != nil, "change.signals")
	add(s.Retime, "change.retime")
	add(s.Method != parent.Method, "change.method", text.Key("method."+string(s.Method)))
	add(s.HourlyFlows != parent.HourlyFlows, "change.basis")
	add(s.Parameters != parent.Parameters, "change.parameters")
	add(s.GrowthFactor != parent.GrowthFactor, "change.growth", text.Num(s.GrowthFactor, 3))
	add(list == nil, "change.none")
	sentence := b.T("change.from", text.Str(b.scenarioName(s.From)), text.List(list...))
	if !found.Comparable {
		sentence += " " + b.T("change.apart")
	}
	return sentence
}

// comparison has a column for each scenario.
func (b *builder) comparison(scenarios []*results.Scenario, period int) *sheet.Table {
	t := b.newTable(sheet.Column{})
	for _, s := range scenarios {
		t.Columns = append(t.Columns, sheet.Column{Label: b.scenarioName(s.ID)})
	}
	row := func(label string, q text.Quantity, get func(*results.Scenario, *results.Period) sheet.Cell) {
		cells := []sheet.Cell{sheet.Text(b.Heading(label, q))}
		for _, s := range scenarios {
			cells = append(cells, get(s, &s.Periods[period]).In(&q).Right())
		}
		if slices.ContainsFunc(cells[1:], func(c sheet.Cell) bool { return !c.Blank() }) {
			t.Add(cells...)
		}
	}
	type (
		s = *results.Scenario
		p = *results.Period
	)
	mixed := slices.ContainsFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.StoppedDelay != b.base.StoppedDelay })
	row(b.T("col.delay_kind"), text.Count, func(s s, _ p) sheet.Cell { return sheet.Text(b.delayKind(s)(b.Printer)).If(mixed || s.StoppedDelay) })
	row(b.T("level-of-service"), text.Count, func(_ s, p p) sheet.Cell { return sheet.LOS(p.HeadlineLOS()) })
	for _, h := range study.Headings {
		along := func(key string, q text.Quantity, get func(*results.Direction) sheet.Cell) {
			row(text.Capital(h.Arg()(b.Printer))+": "+b.T(key), q, func(_ s, p p) sheet.Cell {
				if i := slices.IndexFunc(p.Directions, func(d results.Direction) bool { return d.ID == h }); i >= 0 {
					return get(&p.Directions[i])
				}
				return sheet.Cell{}
			})
		}
		along("compare.level", text.Count, func(d *results.Direction) sheet.Cell { return sheet.LOS(d.LOS) })
		along("compare.speed", text.Speed, func(d *results.Direction) sheet.Cell { return sheet.Num(d.TravelSpeedKmh) })
		along("compare.time", text.WholeSeconds, func(d *results.Direction) sheet.Cell { return sheet.Num(d.TravelTimeS) })
	}
	row(b.T("col.delay_veh_h"), text.VehicleHours, func(_ s, p p) sheet.Cell { return sheet.Opt(p.DelayVehH) })
	row(b.T("compare.queue"), text.Length, func(_ s, p p) sheet.Cell {
		return sheet.Num(longestQueueM(analysed(p)...)).If(len(analysed(p)) > 0)
	})
	row(b.T("compare.overloaded"), text.Count, func(_ s, p p) sheet.Cell {
		over := slices.DeleteFunc(groupRows(analysed(p)...), func(g groupRow) bool { return g.VC <= 1 })
		return sheet.Int(len(over)).Alert(len(over) > 0).If(len(analysed(p)) > 0)
	})
	for _, n := range b.base.Periods[period].Nodes {
		row(b.T("compare.node", text.Str(n.ID)), text.Seconds, func(_ s, p p) sheet.Cell {
			if own := p.Node(n.ID); own != nil {
				return sheet.Opt(own.DelayS).Graded(own.LOS)
			}
			return sheet.Cell{}
		})
	}
	return t
}

func longestQueueM(nodes ...*results.Node) (longest float64) {
	for _, g := range groupRows(nodes...) {
		longest = max(longest, g.Queue95M)
	}
	return longest
}

func (b *builder) delayByScenario(period int) {
	axes := chart.Axes{X: b.Symbol(text.VehicleHours)}
	delays := chart.Series{Name: b.T("col.delay_veh_h"), Colour: chart.Plain}
	for _, s := range pointers(b.results.Scenarios) {
		if s.Comparable && s.Periods[period].DelayVehH.V > 0 {
			axes.Categories, delays.Values = append(axes.Categories, b.scenarioName(s.ID)), append(delays.Values, s.Periods[period].DelayVehH)
		}
	}
	if len(delays.Values) > 1 && slices.ContainsFunc(delays.Values, func(v study.Opt) bool { return v != delays.Values[0] }) {
		b.chart(b.during(b.T("fig.scenarios"), &b.base.Periods[period]), chart.Rows(axes, []chart.Series{delays}, 0))
	}
}

func (b *builder) retiming(s *results.Scenario) {
	parent := &b.results.Scenarios[b.position(s.From)]
	if len(phaseRows(analysed(&s.Periods[0])...)) == 0 {
		return
	}
	b.heading(b.T("retiming.heading", text.Str(b.scenarioName(s.ID))))
	shortest, longest := b.study.Scenarios[b.position(s.ID)].Parameters.CycleLimitsS()
	b.say("retiming.intro", text.Short(shortest), text.Short(longest), text.Short(study.DefaultMinGreenS), text.Str("scenarios/"+s.ID+"/signals.csv"))
	for k, after := range pointers(s.Periods) {
		before := &parent.Periods[k]
		for _, f := range b.results.Findings {
			if f.Code == study.Retiming && f.Scenario != nil && *f.Scenario == s.ID && k == 0 {
				b.add(block{Kind: "caution", Text: sentence(f.Message)})
			}
		}
		b.table(b.during(b.T("table.timing"), after), b.timingTable(before, after))
		b.timeSpace(b.during(b.T("fig.before"), after), before)
		b.timeSpace(b.during(b.T("fig.after"), after), after)
		if nodes := analysed(after); len(nodes) == 1 && before.Node(nodes[0].ID) != nil && before.Node(nodes[0].ID).CycleS.Set {
			b.nest("pair", "", func() {
				b.diagram(b.during(b.T("fig.plan-before"), after), diagram.Phases(before.Node(nodes[0].ID), b.Printer))
				b.diagram(b.during(b.T("fig.plan-after"), after), diagram.Phases(nodes[0], b.Printer))
			})
		}
	}
}

func (b *builder) timingTable(before, after *results.Period) *sheet.Table {
	old := func(r phaseRow) (*results.Node, study.Opt) {
		n := before.Node(r.node.ID)
		if n == nil {
			return &results.Node{}, study.Opt{}
		}
		if i := slices.IndexFunc(n.Phases, func(p results.Phase) bool { return p.ID == r.ID }); i >= 0 {
			return n, study.Some(n.Phases[i].GreenS)
		}
		return n, study.Opt{}
	}
	fields := b.phaseFields()
	fields = slices.Insert(fields, 3,
		field("old_cycle_s", text.WholeSeconds, func(r phaseRow) sheet.Cell { n, _ := old(r); return sheet.Opt(n.CycleS) }),
		field("old_green_s", text.Seconds, func(r phaseRow) sheet.Cell { _, greenS := old(r); return sheet.Opt(greenS) }))
	rows := phaseRows(analysed(after)...)
	t := sheet.Of(b.Printer, fields, rows)
	for i := 1; i < len(rows); i++ {
		for k, c := range t.Columns {
			if rows[i].node == rows[i-1].node && slices.Contains([]string{"node", "old_cycle_s", "cycle_s", "offset_s"}, c.Key) {
				t.Rows[i].Cells[k] = sheet.Cell{}
			}
		}
	}
	return t
}
