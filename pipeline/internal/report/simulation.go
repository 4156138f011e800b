package report

import (
	"slices"

	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// simulated is a period of a scenario that ran in SUMO.
type simulated struct {
	scenario *results.Scenario
	*results.Period
}

func (b *builder) simulations() (runs []simulated) {
	for _, s := range pointers(b.results.Scenarios) {
		for _, p := range pointers(s.Periods) {
			if p.Simulation != nil {
				runs = append(runs, simulated{s, p})
			}
		}
	}
	return runs
}

func (b *builder) simulation() {
	runs := b.simulations()
	if runs == nil {
		return
	}
	name := func(r simulated) string { return b.during(b.scenarioName(r.scenario.ID), r.Period) }
	b.section("simulation")
	b.say("simulation.intro", text.Int(runs[0].Simulation.Seeds))
	b.table(b.T("table.simulations"), b.simulationTable(len(b.study.Periods) > 1))
	var unserved []text.Arg
	for _, r := range runs {
		if !r.Simulation.ServesDemand {
			unserved = append(unserved, text.Sub(text.Msg("quoted", text.Str(name(r)))))
		}
	}
	if unserved != nil {
		b.add(block{Kind: "caution", Text: b.T("simulation.unserved", text.List(unserved...))})
	}
	for _, r := range runs {
		details := func() { b.simulationDetails(r.scenario, r.Period, text.Str(name(r))) }
		if r.scenario == b.base {
			details()
		} else {
			b.nest("fold", name(r), details)
		}
	}
}

func (b *builder) simulationTable(withPeriod bool) *sheet.Table {
	type r = simulated
	return sheet.Of(b.Printer, []sheet.Field[r]{
		field("scenario", text.Count, func(r r) sheet.Cell { return sheet.Named(r.scenario.ID, b.scenarioName(r.scenario.ID)) }),
		field("period", text.Count, func(r r) sheet.Cell { return sheet.Named(r.ID, b.periodName(r.ID)).If(withPeriod) }),
		field("hcm_delay_veh_h", text.VehicleHours, func(r r) sheet.Cell { return sheet.Num(r.DelayVehH.V) }),
		field("time_loss_veh_h", text.VehicleHours, func(r r) sheet.Cell { return sheet.Num(r.Simulation.TimeLossVehH) }),
		field("time_loss_sd_veh_h", text.VehicleHours, func(r r) sheet.Cell { return sheet.Num(r.Simulation.TimeLossSD) }),
		field("co2_kg", text.Kilograms, func(r r) sheet.Cell { return sheet.Num(r.Simulation.CO2Kg) }),
		field("co2_sd_kg", text.Kilograms, func(r r) sheet.Cell { return sheet.Num(r.Simulation.CO2SD) }),
		field("geh_under_5_pct", text.WholePercent, func(r r) sheet.Cell { return sheet.Num(r.Simulation.GEHUnder5Pct) }),
		field("unserved_veh", text.Vehicles, func(r r) sheet.Cell { return sheet.Num(r.Simulation.UnservedVeh) }),
		field("teleported_veh", text.Vehicles, func(r r) sheet.Cell { return sheet.Num(r.Simulation.TeleportedVeh) }),
		field("serves_demand", text.Count, func(r r) sheet.Cell { return b.yesNo(r.Simulation.ServesDemand).Alert(!r.Simulation.ServesDemand) }),
	}, b.simulations())
}

func (b *builder) simulationDetails(s *results.Scenario, p *results.Period, name text.Arg) {
	sim := p.Simulation
	nodes := b.newTable(b.head("node", text.Count), sheet.Column{Label: "HCM: " + b.delayKind(s)(b.Printer), Quantity: text.Seconds},
		b.head("sim_delay_s", text.Seconds), b.head("sd", text.Seconds), b.head("hcm_queue_m", text.Length), b.head("sim_queue_m", text.Length), b.head("sd", text.Length))
	for _, n := range sim.Nodes {
		if model := p.Node(n.ID); model != nil && model.Analysed() {
			nodes.Add(sheet.Text(diagram.NodeName(model)), sheet.Opt(model.DelayS), sheet.Num(n.DelayS), sheet.Num(n.DelaySD),
				sheet.Num(longestQueueM(model)), sheet.Num(n.Queue95M), sheet.Num(n.Queue95SD))
		}
	}
	b.table(b.T("table.sim-nodes", name), nodes)
	times := b.newTable(b.head("direction", text.Count), b.head("hcm_time_s", text.WholeSeconds), b.head("sim_time_s", text.WholeSeconds), b.head("sd", text.Seconds))
	for _, d := range sim.Directions {
		if i := slices.IndexFunc(p.Directions, func(model results.Direction) bool { return model.ID == d.ID }); i >= 0 {
			times.Add(b.headingCell(d.ID), sheet.Num(p.Directions[i].TravelTimeS), sheet.Num(d.TravelTimeS), sheet.Num(d.TravelTimeSD))
		}
	}
	b.table(b.T("table.sim-times", name), times)
	flows := b.newTable(b.head("node", text.Count), b.head("approach", text.Count), b.head("movement", text.Count),
		b.head("counted_vph", text.Flow), b.head("simulated_vph", text.Flow), b.head("geh", text.Tenths))
	for _, m := range sim.Movements {
		flows.Add(sheet.Text(m.Node), b.headingCell(m.Approach), b.turnCell(m.Turn), sheet.Num(m.CountedVPH), sheet.Num(m.SimulatedVPH), sheet.Num(m.GEH).Alert(m.GEH >= 5))
	}
	b.figuresOf(b.T("table.sim-flows", name), flows)
}

func (b *builder) turnCell(t study.Turn) sheet.Cell {
	return sheet.Named(t.String(), text.Capital(b.T("turns."+t.String())))
}
