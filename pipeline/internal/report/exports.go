package report

import (
	"slices"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// exports are the tables of the workbook and of the tables folder. Each holds every scenario and period.
func (b *builder) exports() []*sheet.Table {
	r := b.results
	var tables []*sheet.Table
	add := func(id string, t *sheet.Table) {
		if t != nil && (len(t.Rows) > 0 || id == "findings") {
			t.ID, t.Title = id, b.T("sheet."+id)
			tables = append(tables, t)
		}
	}
	type p = *results.Period
	type s = *results.Segment
	segments := append(b.segmentFields(),
		field("proximity_factor", text.Factor, func(s s) sheet.Cell { return sheet.Opt(s.ProximityFactor) }),
		field("access_delay_s", text.FineSeconds, func(s s) sheet.Cell { return sheet.Opt(s.AccessDelayS) }),
		field("travel_time_s", text.Seconds, func(s s) sheet.Cell { return sheet.Num(s.TravelTimeS) }),
		field("stops_per_km", text.PerKm, func(s s) sheet.Cell { return sheet.Opt(s.StopsPerKm) }),
		field("congestion_index", text.Ratio, func(s s) sheet.Cell { return sheet.Num(s.CongestionIndex) }))
	groups := append(b.groupFields("delay_s"),
		field("d1_s", text.Seconds, func(g groupRow) sheet.Cell { return sheet.Opt(g.D1S) }),
		field("d2_s", text.Seconds, func(g groupRow) sheet.Cell { return sheet.Opt(g.D2S) }),
		field("d3_s", text.Seconds, func(g groupRow) sheet.Cell { return sheet.Opt(g.D3S) }),
		field("queue_95_veh", text.Queue, func(g groupRow) sheet.Cell { return sheet.Num(g.Queue95Veh) }),
		field("storage_ratio", text.Ratio, func(g groupRow) sheet.Cell { return sheet.Opt(g.StorageRatio) }))
	groups = slices.Insert(groups, 0, field("node", text.Count, func(g groupRow) sheet.Cell { return sheet.Text(g.node.ID) }))
	add("directions", b.everyPeriod(false, func(p p) *sheet.Table { return sheet.Of(b.Printer, b.directionFields(), pointers(p.Directions)) }))
	add("segments", b.everyPeriod(false, func(p p) *sheet.Table { return sheet.Of(b.Printer, segments, pointers(p.Segments)) }))
	add("nodes", b.everyPeriod(true, func(p p) *sheet.Table { return sheet.Of(b.Printer, b.nodeFields("delay_s"), analysed(p)) }))
	add("approaches", b.everyPeriod(true, b.approachTable))
	add("lane_groups", b.everyPeriod(true, func(p p) *sheet.Table { return sheet.Of(b.Printer, groups, groupRows(analysed(p)...)) }))
	add("phases", b.everyPeriod(false, func(p p) *sheet.Table { return sheet.Of(b.Printer, b.phaseFields(), phaseRows(analysed(p)...)) }))
	add("profile", b.profileTable())
	add("count_sites", b.siteTable(true))
	add("count_days", b.dayTable(r.Counts, b.peakFields()))
	add("count_intervals", b.intervalTable())
	add("count_turns", b.countedTurnTable(pointers(r.Counts)))
	mix, _ := b.mixTable(pointers(r.Counts))
	add("vehicle_mix", mix)
	add("spot_speeds", b.spotSpeedTable(r.Field.SpotSpeeds))
	add("travel_times", b.travelTimeTable(r.Field.TravelTimes))
	add("stopped_delay", b.stoppedDelayTable(r.Field.StoppedDelay))
	add("saturation", b.saturationTable(r.Field.Saturation))
	add("simulation", b.simulationTable(true))
	add("findings", b.findingTable())
	return tables
}

// everyPeriod joins the tables of all periods, each row led by its scenario and period and, if asked, the kind of its delay.
func (b *builder) everyPeriod(withDelayKind bool, of func(*results.Period) *sheet.Table) *sheet.Table {
	all := &sheet.Table{}
	for _, s := range pointers(b.results.Scenarios) {
		for _, p := range pointers(s.Periods) {
			t := of(p)
			all.Columns = append([]sheet.Column{b.head("scenario", text.Count), b.head("period", text.Count)}, t.Columns...)
			lead := []sheet.Cell{sheet.Named(s.ID, b.scenarioName(s.ID)), sheet.Named(p.ID, b.periodName(p.ID))}
			var kind []sheet.Cell
			if withDelayKind {
				all.Columns = append(all.Columns, b.head("delay_kind", text.Count))
				kind = append(kind, sheet.Named(map[bool]string{true: "stopped", false: "control"}[s.StoppedDelay], b.delayKind(s)(b.Printer)))
			}
			for _, row := range t.Rows {
				all.Add(slices.Concat(lead, row.Cells, kind)...)
			}
		}
	}
	return all
}

func (b *builder) approachTable(p *results.Period) *sheet.Table {
	t := b.newTable(b.head("node", text.Count), b.head("approach", text.Count), b.head("flow_vph", text.Flow), b.head("delay_s", text.Seconds), b.head("los", text.Count))
	for _, n := range analysed(p) {
		for _, a := range pointers(n.Approaches) {
			t.Add(sheet.Text(n.ID), b.headingCell(a.ID), sheet.Num(a.FlowVPH), sheet.Opt(a.DelayS), sheet.LOS(a.LOS))
		}
	}
	return t
}

// profileTable is the study's own day; results.json has that of every scenario.
func (b *builder) profileTable() *sheet.Table {
	t := b.newTable(b.head("start", text.Count), b.head("segment", text.Count), b.head("node", text.Count), b.head("travel_speed_kmh", text.Speed),
		b.head(delayKey(b.base.StoppedDelay), text.Seconds), b.head("los", text.Count), b.head("estimated", text.Count))
	t.Columns[4].Key = "delay_s"
	for _, s := range b.base.Profile {
		start, estimated := sheet.Text(s.ID.String()), b.yesNo(s.Estimated)
		for _, seg := range s.Segments {
			t.Add(start, sheet.Text(seg.ID), sheet.Cell{}, sheet.Num(seg.TravelSpeedKmh), sheet.Cell{}, sheet.LOS(seg.LOS), estimated)
		}
		for _, n := range s.Nodes {
			t.Add(start, sheet.Cell{}, sheet.Text(n.ID), sheet.Cell{}, sheet.Opt(n.DelayS), sheet.LOS(n.LOS), estimated)
		}
	}
	return t
}

func (b *builder) intervalTable() *sheet.Table {
	t := b.newTable(b.head("site", text.Count), b.head("start", text.Count), b.head("end", text.Count), b.head("total", text.Vehicles))
	for _, site := range pointers(b.results.Counts) {
		for _, bar := range site.Intervals {
			t.Add(sheet.Text(site.ID), sheet.Text(bar.Start.String()), sheet.Text(bar.End.String()), sheet.Num(bar.Volume).If(bar.Volume > 0 || !bar.Partial))
		}
	}
	return t
}

func (b *builder) findingTable() *sheet.Table {
	type f = *results.Finding
	return sheet.Of(b.Printer, []sheet.Field[f]{
		field("severity", text.Count, func(f f) sheet.Cell { return sheet.Named(string(f.Severity), b.T("severity."+string(f.Severity))) }),
		field("code", text.Count, func(f f) sheet.Cell { return sheet.Named(string(f.Code), b.T("code."+string(f.Code))) }),
		field("scenario", text.Count, func(f f) sheet.Cell {
			if f.Scenario == nil {
				return sheet.Cell{}
			}
			return sheet.Named(*f.Scenario, b.scenarioName(*f.Scenario))
		}),
		field("file", text.Count, func(f f) sheet.Cell { return sheet.Text(where(f)) }),
		field("message", text.Count, func(f f) sheet.Cell { return sheet.Text(f.Message) }),
	}, pointers(b.results.Findings))
}
