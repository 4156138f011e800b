package report

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// step is a line of a worksheet: a value, and the formula that gives it. An input's formula is its symbol.
type step[Item any] struct {
	sheet.Field[Item]
	formula string
}

func line[Item any](key, formula string, q text.Quantity, get func(Item) sheet.Cell) step[Item] {
	return step[Item]{field(key, q, get), formula}
}

var decimalPoint = regexp.MustCompile(`(\d)\.(\d)`)

// formula puts the language's decimal mark in a formula, and the words between its brackets « ».
func (b *builder) formula(f string) string {
	if done, ok := b.formulas[f]; ok {
		return done
	}
	done := f
	if b.Lang == text.Spanish {
		done = decimalPoint.ReplaceAllString(strings.ReplaceAll(f, ", ", "; "), "$1,$2")
	}
	if before, key, found := strings.Cut(done, "«"); found {
		done = before + b.T("how."+strings.TrimSuffix(key, "»"))
	}
	b.formulas[f] = done
	return done
}

// worksheet has a row for each step that applies and a column for each item, a few at a time.
func worksheet[Item any](b *builder, caption string, steps []step[Item], items []Item, name func(Item) string) {
	const mostColumns = 6
	if len(items) == 0 {
		return
	}
	parts := (len(items) + mostColumns - 1) / mostColumns
	for part := range slices.Chunk(items, (len(items)+parts-1)/parts) {
		t := b.newTable(b.head("step", text.Count), b.head("formula", text.Count))
		for _, item := range part {
			t.Columns = append(t.Columns, sheet.Column{Label: name(item)})
		}
		for _, s := range pointers(steps) {
			cells := make([]sheet.Cell, 2, 2+len(part))
			for _, item := range part {
				cells = append(cells, s.Get(item).In(&s.Quantity).Right())
			}
			if slices.ContainsFunc(cells, func(c sheet.Cell) bool { return !c.Blank() }) {
				cells[0], cells[1] = sheet.Text(b.Heading(b.T("col."+s.Key), s.Quantity)), sheet.Formula(b.formula(s.formula))
				t.Add(cells...)
			}
		}
		b.table(caption, t)
	}
}

func (b *builder) worksheets() {
	if !slices.ContainsFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.Periods[0].HeadlineLOS() != "" }) {
		return
	}
	b.section("worksheets")
	b.say("sheets.intro", text.Key("mark.measured"), text.Key("mark.given"), text.Key("mark.default"))
	b.formulas = map[string]string{}
	for _, s := range pointers(b.results.Scenarios) {
		for k, p := range pointers(s.Periods) {
			parent := &results.Period{}
			if s.From != "" {
				parent = &b.results.Scenarios[b.position(s.From)].Periods[k]
			}
			b.nest("fold", b.during(b.scenarioName(s.ID), p), func() { b.periodSheets(s, p, parent) })
		}
	}
}

// periodSheets leaves out what is the same as in the scenario that this one starts from.
func (b *builder) periodSheets(s *results.Scenario, p, parent *results.Period) {
	var same []string
	signals := b.signalSteps(s.Method)
	for _, n := range analysed(p) {
		if reflect.DeepEqual(n, parent.Node(n.ID)) {
			same = append(same, n.ID)
			continue
		}
		b.nest("fold", diagram.NodeName(n), func() { b.nodeSheets(s, n, signals) })
	}
	if len(p.Segments) > 0 && reflect.DeepEqual(p.Segments, parent.Segments) {
		same = append(same, b.T("section.segments"))
	} else {
		b.nest("fold", b.T("section.segments"), func() { b.segmentSheets(s, p) })
	}
	if same != nil {
		b.aside("sheets.same", text.Names(same), text.Str(b.scenarioName(s.From)))
	}
}

// movementRow is a flow with its place.
type movementRow struct {
	place, turn sheet.Cell
	*results.Movement
}

func (b *builder) movementRows(n *results.Node) []movementRow {
	var rows []movementRow
	for _, a := range pointers(n.Approaches) {
		for _, m := range pointers(a.Movements) {
			rows = append(rows, movementRow{b.headingCell(a.ID), b.turnCell(m.ID), m})
		}
	}
	return rows
}

func (b *builder) movementFields(place string) []sheet.Field[movementRow] {
	type m = movementRow
	return []sheet.Field[m]{
		field(place, text.Count, func(m m) sheet.Cell { return m.place }),
		field("movement", text.Count, func(m m) sheet.Cell { return m.turn }),
		field("volume_vph", text.Flow, func(m m) sheet.Cell { return sheet.Input(m.VolumeVPH) }),
		field("rtor_vph", text.Flow, func(m m) sheet.Cell { return sheet.Num(m.RTORVPH).If(m.RTORVPH > 0) }),
		field("growth_factor", text.Factor, func(m m) sheet.Cell { return sheet.Num(m.GrowthFactor).If(m.GrowthFactor != 1) }),
		field("phf", text.Factor, func(m m) sheet.Cell { return sheet.Input(m.PHF) }),
		field("small_pct", text.Percent, func(m m) sheet.Cell { return sheet.Input(m.SmallPct).If(m.SmallPct.Value > 0) }),
		field("small_vehicle_pce", text.Ratio, func(m m) sheet.Cell { return sheet.Input(m.SmallPCE) }),
		field("heavy_pct", text.Percent, func(m m) sheet.Cell { return sheet.Input(m.HeavyPct) }),
		field("flow_vph", text.Flow, func(m m) sheet.Cell { return sheet.Num(m.FlowVPH) }),
	}
}

func (b *builder) nodeSheets(s *results.Scenario, n *results.Node, signals []step[groupRow]) {
	id := text.Str(n.ID)
	b.table(b.T("sheets.flows", id), sheet.Of(b.Printer, b.movementFields("approach"), b.movementRows(n)))
	name := func(g groupRow) string { return text.Capital(b.T("place.group", g.approach.ID.Arg(), g.ID.Arg())) }
	groups := slices.DeleteFunc(groupRows(n), func(g groupRow) bool { return g.LOS == "" })
	if n.CycleS.Set {
		worksheet(b, b.T("sheets.groups", id), signals, groups, name)
	} else {
		var gaps []gapRow
		for _, g := range groups {
			for _, steps := range pointers(g.Gaps) {
				gaps = append(gaps, gapRow{g.approach, steps})
			}
		}
		worksheet(b, b.T("sheets.gaps", id), gapSteps(s.StoppedDelay), gaps, func(g gapRow) string {
			return text.Capital(b.T("place.group", g.approach.ID.Arg(), g.ID.Only().Arg()))
		})
		worksheet(b, b.T("sheets.groups", id), stopSteps(s.StoppedDelay), groups, name)
	}
	type node = *results.Node
	worksheet(b, b.T("sheets.node", id), []step[node]{
		line("critical_flow_ratio", "Y = Σ yc «critical»", text.Factor, func(n node) sheet.Cell { return sheet.Opt(n.CriticalRatio) }),
		line("cycle_lost_s", "L", text.Seconds, func(n node) sheet.Cell { return sheet.Opt(n.LostTimeS) }),
		line("critical_vc", "Xc = Y·C/(C − L)", text.Factor, func(n node) sheet.Cell { return sheet.Opt(n.CriticalVC) }),
		line(delayKey(s.StoppedDelay), "Σ v·d / Σ v", text.Seconds, func(n node) sheet.Cell { return sheet.Opt(n.DelayS).Graded(n.LOS) }),
	}, []node{n}, func(n node) string { return n.ID })
}

func (b *builder) segmentSheets(s *results.Scenario, p *results.Period) {
	var flows []movementRow
	for _, seg := range pointers(p.Segments) {
		if m := seg.Steps.Count; m != nil && m.VolumeVPH.Origin == results.Measured {
			flows = append(flows, movementRow{place: sheet.Text(seg.ID), Movement: m})
		}
	}
	b.table(b.T("sheets.flows", text.Key("sheets.segments")), sheet.Of(b.Printer, b.movementFields("segment"), flows))
	worksheet(b, b.T("section.segments"), b.segmentSteps(s.Method), pointers(p.Segments), func(s *results.Segment) string { return s.ID })
	type d = *results.Direction
	worksheet(b, b.T("section.corridor"), []step[d]{
		line("travel_time_s", "Σ t", text.Seconds, func(d d) sheet.Cell { return sheet.Num(d.TravelTimeS) }),
		line("base_ffs_kmh", "Σ L / Σ (L/Sfo)", text.FineSpeed, func(d d) sheet.Cell { return sheet.Num(d.BaseFFSKmh) }),
		line("travel_speed_kmh", "Σ L / Σ (L/ST)", text.FineSpeed, func(d d) sheet.Cell { return sheet.Num(d.TravelSpeedKmh).Graded(d.LOS) }),
		line("los_limits", "A | B | C | D | E", text.Speed, func(d d) sheet.Cell { return b.limitsCell(&d.LOSLimitsKmh) }),
	}, pointers(p.Directions), func(d d) string { return text.Capital(d.ID.Arg()(b.Printer)) })
}

func (b *builder) limitsCell(limitsKmh *results.Scale) sheet.Cell {
	shown := make([]string, len(limitsKmh))
	for i, limit := range limitsKmh {
		shown[i] = b.Number(b.Convert(limit, text.Speed), 1)
	}
	return sheet.Text(strings.Join(shown, " | "))
}
