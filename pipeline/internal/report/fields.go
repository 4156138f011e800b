package report

import (
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// The columns of the tables that the page and the exports share.

type (
	segmentField   = sheet.Field[*results.Segment]
	directionField = sheet.Field[*results.Direction]
	nodeField      = sheet.Field[*results.Node]
	groupField     = sheet.Field[groupRow]
)

// groupRow is a lane group with its place.
type groupRow struct {
	node     *results.Node
	approach *results.Approach
	*results.Group
}

func groupRows(nodes ...*results.Node) []groupRow {
	var rows []groupRow
	for _, n := range nodes {
		for a, g := range n.Groups {
			rows = append(rows, groupRow{n, a, g})
		}
	}
	return rows
}

func field[Item any](key string, q text.Quantity, get func(Item) sheet.Cell) sheet.Field[Item] {
	return sheet.Field[Item]{Key: key, Quantity: q, Get: get}
}

// delayKey names the delay column, so that stopped delay is never taken for control delay.
func delayKey(stopped bool) string {
	if stopped {
		return "stopped_delay_s"
	}
	return "control_delay_s"
}

func (b *builder) segmentFields() []segmentField {
	type s = *results.Segment
	return []segmentField{
		field("segment", text.Count, func(s s) sheet.Cell { return sheet.Text(s.ID) }),
		field("direction", text.Count, func(s s) sheet.Cell { return b.headingCell(s.Direction) }),
		field("length_m", text.Length, func(s s) sheet.Cell { return sheet.Num(s.LengthM) }),
		field("flow_vph", text.Flow, func(s s) sheet.Cell { return sheet.Num(s.FlowVPH) }),
		field("base_ffs_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.BaseFFSKmh) }),
		field("ffs_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.FFSKmh) }),
		field("running_time_s", text.Seconds, func(s s) sheet.Cell { return sheet.Num(s.RunningTimeS) }),
		field("through_delay_s", text.Seconds, func(s s) sheet.Cell { return sheet.Num(s.ThroughDelayS) }),
		field("travel_speed_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.TravelSpeedKmh) }),
		field("pct_of_base_ffs", text.WholePercent, func(s s) sheet.Cell { return sheet.Num(s.PctOfBaseFFS) }),
		field("los", text.Count, func(s s) sheet.Cell { return sheet.LOS(s.LOS) }),
	}
}

func (b *builder) directionFields() []directionField {
	type d = *results.Direction
	return []directionField{
		field("direction", text.Count, func(d d) sheet.Cell { return b.headingCell(d.ID) }),
		field("length_m", text.Length, func(d d) sheet.Cell { return sheet.Num(d.LengthM) }),
		field("travel_time_s", text.WholeSeconds, func(d d) sheet.Cell { return sheet.Num(d.TravelTimeS) }),
		field("travel_speed_kmh", text.Speed, func(d d) sheet.Cell { return sheet.Num(d.TravelSpeedKmh) }),
		field("pct_of_base_ffs", text.Percent, func(d d) sheet.Cell { return sheet.Num(d.PctOfBaseFFS) }),
		field("stops_per_km", text.PerKm, func(d d) sheet.Cell { return sheet.Opt(d.StopsPerKm) }),
		field("bandwidth_s", text.WholeSeconds, func(d d) sheet.Cell { return sheet.Opt(d.BandwidthS) }),
		field("worst_segment", text.Count, func(d d) sheet.Cell { return sheet.Text(d.WorstSegment) }),
		field("los", text.Count, func(d d) sheet.Cell { return sheet.LOS(d.LOS) }),
	}
}

func (b *builder) nodeFields(delay string) []nodeField {
	type n = *results.Node
	return []nodeField{
		field("node", text.Count, func(n n) sheet.Cell { return sheet.Text(n.ID) }),
		field("name", text.Count, func(n n) sheet.Cell { return sheet.Text(n.Name) }),
		field("control", text.Count, func(n n) sheet.Cell { return sheet.Named(string(n.Control), b.T("control."+string(n.Control))) }),
		field("flow_vph", text.Flow, func(n n) sheet.Cell { return sheet.Num(n.FlowVPH) }),
		field("cycle_s", text.WholeSeconds, func(n n) sheet.Cell { return sheet.Opt(n.CycleS) }),
		field("critical_vc", text.Ratio, func(n n) sheet.Cell { return sheet.Opt(n.CriticalVC).Alert(n.CriticalVC.V > 1) }),
		field(delay, text.Seconds, func(n n) sheet.Cell { return sheet.Opt(n.DelayS) }),
		field("delay_veh_h", text.VehicleHours, func(n n) sheet.Cell { return sheet.Num(n.DelayVehH) }),
		field("los", text.Count, func(n n) sheet.Cell { return sheet.LOS(n.LOS) }),
		field("worst_los", text.Count, func(n n) sheet.Cell { return sheet.LOS(n.WorstLOS) }),
	}
}

func (b *builder) groupFields(delay string) []groupField {
	type g = groupRow
	// The major street's through lanes have no capacity or queue in the method.
	rated := func(c sheet.Cell, g g) sheet.Cell { return c.If(g.LOS != "") }
	return []groupField{
		field("approach", text.Count, func(g g) sheet.Cell { return b.headingCell(g.approach.ID) }),
		field("group", text.Count, func(g g) sheet.Cell { return b.turnsCell(g.ID) }),
		field("lanes", text.Count, func(g g) sheet.Cell { return sheet.Int(g.Lanes) }),
		field("flow_vph", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.FlowVPH) }),
		field("sat_flow_vph", text.Flow, func(g g) sheet.Cell { return sheet.Opt(g.SatFlowVPH) }),
		field("capacity_vph", text.Flow, func(g g) sheet.Cell { return rated(sheet.Num(g.CapacityVPH), g) }),
		field("reserve_capacity_pcph", text.Flow, func(g g) sheet.Cell { return sheet.Opt(g.ReservePCPH) }),
		field("vc", text.Ratio, func(g g) sheet.Cell { return rated(sheet.Num(g.VC).Alert(g.VC > 1), g) }),
		field(delay, text.Seconds, func(g g) sheet.Cell { return sheet.Num(g.DelayS) }),
		field("queue_mean_veh", text.Queue, func(g g) sheet.Cell { return rated(sheet.Num(g.QueueMeanVeh), g) }),
		field("queue_95_m", text.Length, func(g g) sheet.Cell { return rated(sheet.Num(g.Queue95M).Alert(g.StorageRatio.V > 1), g) }),
		field("los", text.Count, func(g g) sheet.Cell { return sheet.LOS(g.LOS) }),
	}
}

// phaseRow is a phase with its node.
type phaseRow struct {
	node *results.Node
	*results.Phase
}

func phaseRows(nodes ...*results.Node) []phaseRow {
	var rows []phaseRow
	for _, n := range nodes {
		for _, p := range pointers(n.Phases) {
			rows = append(rows, phaseRow{n, p})
		}
	}
	return rows
}

func (b *builder) phaseFields() []sheet.Field[phaseRow] {
	type p = phaseRow
	return []sheet.Field[p]{
		field("node", text.Count, func(p p) sheet.Cell { return sheet.Text(p.node.ID) }),
		field("phase", text.Count, func(p p) sheet.Cell { return sheet.Text(p.ID) }),
		field("movements", text.Count, func(p p) sheet.Cell { return sheet.Named(p.Movements.String(), b.movementsName(p)) }),
		field("start_s", text.Seconds, func(p p) sheet.Cell { return sheet.Num(p.StartS) }),
		field("green_s", text.Seconds, func(p p) sheet.Cell { return sheet.Num(p.GreenS) }),
		field("yellow_s", text.Seconds, func(p p) sheet.Cell { return sheet.Num(p.YellowS) }),
		field("all_red_s", text.Seconds, func(p p) sheet.Cell { return sheet.Num(p.AllRedS) }),
		field("cycle_s", text.WholeSeconds, func(p p) sheet.Cell { return sheet.Opt(p.node.CycleS) }),
		field("offset_s", text.WholeSeconds, func(p p) sheet.Cell { return sheet.Opt(p.node.OffsetS) }),
	}
}

func (b *builder) movementsName(p phaseRow) string {
	var names []text.Arg
	for _, a := range pointers(p.node.Approaches) {
		served, all := p.Movements[a.ID], a.Turns()
		if served&all == all {
			names = append(names, a.ID.Arg())
		} else if served&all != 0 {
			names = append(names, text.Sub(text.Msg("place.group", a.ID.Arg(), (served&all).Arg())))
		}
	}
	if names == nil {
		return b.T("pedestrians")
	}
	return text.Capital(text.List(names...)(b.Printer))
}
