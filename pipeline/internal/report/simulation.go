package report

import (
	"slices"

	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func (b *builder) simulation() {
	started := false
	for _, s := range pointers(b.results.Scenarios) {
		for _, p := range pointers(s.Periods) {
			if p.Simulation == nil {
				continue
			}
			if !started {
				started = true
				b.section("simulation")
				b.say("simulation.intro", text.Int(p.Simulation.Seeds))
				b.table(b.T("table.simulations"), b.simulationTable())
			}
			name := b.during(b.scenarioName(s.ID), p)
			if !p.Simulation.ServesDemand {
				b.add(block{Kind: "caution", Text: b.T("simulation.unserved", text.Str(name))})
			}
			if s == b.base {
				b.simulationDetails(s, p, text.Str(name))
			} else {
				b.nest("fold", name, func() { b.simulationDetails(s, p, text.Str(name)) })
			}
		}
	}
}

func (b *builder) simulationTable() *sheet.Table {
	t := b.newTable(b.head("scenario", text.Count), b.head("hcm_delay_veh_h", text.VehicleHours), b.head("time_loss_veh_h", text.VehicleHours),
		b.head("sd", text.VehicleHours), b.head("co2_kg", text.Kilograms), b.head("co2_sd_kg", text.Kilograms), b.head("geh_under_5_pct", text.WholePercent),
		b.head("unserved_veh", text.Vehicles), b.head("teleported_veh", text.Vehicles), b.head("serves_demand", text.Count))
	for _, s := range pointers(b.results.Scenarios) {
		for _, p := range pointers(s.Periods) {
			if sim := p.Simulation; sim != nil {
				t.Add(sheet.Named(s.ID+" "+p.ID, b.during(b.scenarioName(s.ID), p)), sheet.Num(p.DelayVehH), sheet.Num(sim.TimeLossVehH), sheet.Num(sim.TimeLossSD),
					sheet.Num(sim.CO2Kg), sheet.Num(sim.CO2SD), sheet.Num(sim.GEHUnder5Pct), sheet.Num(sim.UnservedVeh), sheet.Num(sim.TeleportedVeh),
					b.yesNo(sim.ServesDemand).Alert(!sim.ServesDemand))
			}
		}
	}
	return t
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
