package report

import (
	"slices"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// editionFormulas are the formulas of a signal's worksheet that differ between editions.
type editionFormulas struct {
	width, heavy, grade, green, flow, leftPed, rightPed, turns, capacity string
	d1, d2, delay                                                        string
	filter, opposingQueue, unblocked, beforeFirst, leftShare, el1, el2   string
	fm, progression                                                      string
}

func formulasOf(m study.Method) editionFormulas {
	f := editionFormulas{
		width: "fw «width»", heavy: "fHV = 100/(100 + PHV·(ET − 1))", grade: "fg = 1 − G/200", green: "g = Σ (G − l1 + e)", flow: "v = vL + vT + vR «lanes»",
		leftPed: "fLpb «occupancy»", rightPed: "fRpb «occupancy»", turns: "s = N·sth/(1 + PL·(EL/fLpb − 1) + PR·(1.18/fRpb − 1)) «permitted»",
		capacity: "c = s·g/C «sneakers»", d1: "d1 = 0.5·(1 − P)·[C − g + (1 − P)·X′·g/(1 − P·X′)], X′ = min(1, X) «polygon»",
		d2: "d2 = 225·[X − 1 + √((X − 1)² + 32·k·I·X/c)]", delay: "d = d1 + d2 + d3",
		filter: "sp = vo·e^(−vo/800)/(1 − e^(−vo/1440))", opposingQueue: "Gq = l1 + qr·r/(s − qg) «opposing»", unblocked: "gu = Gp − Gq + e",
		beforeFirst: "gf = Gp·exp(−a·LTC^b) − l1 «first-left»", leftShare: "PL = vL/v", el1: "EL1 = s0/sp",
		el2: "EL2 = (1 − (1 − PLo)^(0.278·(gp − gu − gf)))/PLo",
	}
	switch m {
	case study.HCM7:
		f.heavy, f.grade = "fHVg = (100 − 0.78·PHV − 0.31·G²)/100; G < 0: (100 − 0.79·PHV − 2.07·G)/100", ""
	case study.HCM1994, study.HCM1985:
		f.green, f.flow, f.turns, f.capacity = "g = Σ (G + Y + Rc − tL)", "v = (vL + vT + vR)·U", "s = N·sth·fLT·fRT", "c = s·g/C"
		f.leftPed, f.rightPed = "fLT = 0.95; 1/(1 + 0.05·PLT); (fm + 0.91·(N − 1))/N «left-cases»", "fRT = 1 − PRT·(0.15 + ped/2100) «one-lane»"
		f.d1, f.d2 = "d1 = 0.38·C·(1 − g/C)²/(1 − min(1, X)·g/C)", "d2 = 173·X²·[X − 1 + √((X − 1)² + m·X/c)]"
		f.leftShare = "PL = PLT·[1 + (N − 1)·g/(fs·gu + 4.5)], fs = (875 − 0.625·vo)/1000"
		f.width, f.delay, f.progression = "fw = 1 + (W[ft] − 12)/30", "d = d1·DF + d2 + d3", "DF = (1 − P)·fP/(1 − g/C)"
		f.opposingQueue, f.unblocked, f.el1 = "gq = volc·qro/(0.5 − volc·(1 − qro)/go) − tL «gq-one-lane»", "gu = g − max(gf, gq)", "EL1 «table»"
		f.beforeFirst, f.el2 = "gf = G·exp(−a·LTC^b) − tL «first-left»", "EL2 = (1 − (1 − PLo)^((gq − gf)/2))/PLo"
		f.fm = "fm = gf/g + (gu/g)/(1 + PL·(EL1 − 1)) + ((gq − gf)/g)/(1 + PL·(EL2 − 1))"
		if m == study.HCM1985 {
			f.width, f.delay, f.progression = "fw = 1 + (W[m] − 3.6)/9", "d = (d1 + d2)·PF + d3", "PF «table»"
			f.leftPed = "fLT = 0.95; 1/(1 + 0.05·PLT); (fm + N − 1)/N «left-cases»"
			f.filter, f.opposingQueue, f.unblocked = "Sop = 1800·No/(1 + PLo·(400 + vm)/(1400 − vm))", "gq = g − gu", "gu = (g − C·vo/Sop)/(1 − vo/Sop)"
			f.beforeFirst, f.el1 = "gf = 2·((1 − PL)/PL)·(1 − (1 − PL)^(gq/2))", "EL = 1800/(1400 − vo)"
			f.fm = "fm = gf/g + (gu/g)/(1 + PL·(EL − 1)) + 2·(1 + PL)/g"
		}
	default:
	}
	return f
}

type signalStep = step[groupRow]

func signalInput(key, symbol string, q text.Quantity, get func(*results.SignalSteps) results.Input) signalStep {
	return line(key, symbol, q, func(g groupRow) sheet.Cell { return sheet.Input(get(g.Signal)) })
}

// signalFactor is blank where a measured saturation flow stands for all the factors.
func signalFactor(key, formula string, get func(*results.SignalSteps) float64) signalStep {
	return line(key, formula, text.Factor, func(g groupRow) sheet.Cell {
		return sheet.Num(get(g.Signal)).If(g.Signal.MeasuredVPHPL.Origin == "" && formula != "")
	})
}

func (b *builder) signalSteps(m study.Method) []signalStep {
	f := formulasOf(m)
	return slices.Concat(saturationSteps(&f), permittedSteps(&f), b.delaySteps(&f))
}

func saturationSteps(f *editionFormulas) []signalStep {
	type (
		g  = groupRow
		s  = *results.SignalSteps
		in = results.Input
	)
	older := f.fm != ""
	return []signalStep{
		line("lanes", "N", text.Count, func(g g) sheet.Cell { return sheet.Int(g.Lanes) }),
		line("left_vph", "vL", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.LeftVPH).If(g.ID.Has(study.Left)) }),
		line("through_vph", "vT", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.ThroughVPH).If(g.ID.Has(study.Through)) }),
		line("right_vph", "vR", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.RightVPH).If(g.ID.Has(study.Right)) }),
		line("f_lane_use", "U", text.Ratio, func(g g) sheet.Cell { return sheet.Num(g.Signal.FlowFactor).If(older) }),
		line("flow_vph", f.flow, text.Flow, func(g g) sheet.Cell { return sheet.Num(g.FlowVPH) }),
		line("cycle_s", "C", text.Seconds, func(g g) sheet.Cell { return sheet.Opt(g.node.CycleS) }),
		signalInput("startup_lost_s", "l1", text.Seconds, func(s s) in { return s.StartupLostS }),
		signalInput("green_extension_s", "e", text.Seconds, func(s s) in { return s.GreenExtensionS }),
		signalInput("lost_time_s", "tL", text.Seconds, func(s s) in { return s.LostTimeS }),
		line("effective_green_s", f.green, text.Seconds, func(g g) sheet.Cell { return sheet.Num(g.Signal.GreenS) }),
		signalInput("sat_flow_vphpl", "sth", text.Flow, func(s s) in { return s.MeasuredVPHPL }),
		signalInput("base_sat_flow_vphpl", "s0", text.Flow, func(s s) in { return s.BaseSatFlowVPHPL }),
		signalInput("width_m", "W", text.Width, func(s s) in { return s.WidthM }),
		signalInput("iri", "IRI «roughness»", text.Roughness, func(s s) in { return s.IRI }),
		signalFactor("f_width", f.width, func(s s) float64 { return s.FWidth }),
		line("heavy_pct", "PHV", text.Percent, func(g g) sheet.Cell { return sheet.Num(g.Signal.HeavyPct) }),
		signalInput("heavy_vehicle_pce", "ET", text.Ratio, func(s s) in { return s.HeavyPCE }),
		signalInput("grade_pct", "G", text.Percent, func(s s) in { return s.GradePct }),
		signalFactor("f_heavy", f.heavy, func(s s) float64 { return s.FHeavy }),
		signalFactor("f_grade", f.grade, func(s s) float64 { return s.FGrade }),
		signalInput("parking_per_h", "Nm", text.Count, func(s s) in { return s.ParkingPerH }),
		signalFactor("f_parking", "fp = (N − 0.1 − Nm/200)/N", func(s s) float64 { return s.FParking }),
		signalInput("buses_per_h", "Nb", text.Count, func(s s) in { return s.BusesPerH }),
		signalFactor("f_bus", "fbb = (N − Nb/250)/N", func(s s) float64 { return s.FBus }),
		signalFactor("f_area", "fa", func(s s) float64 { return s.FArea }),
		line("f_lane_use", "fLU", text.Factor, func(g g) sheet.Cell { return sheet.Num(g.Signal.FLaneUse).If(!older) }),
		line("through_sat_flow_vphpl", "sth = s0 × «factors»", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.Signal.ThroughSatVPH) }),
		signalInput("protected_left_factor", "1/EL", text.Factor, func(s s) in { return s.ProtectedLeft }),
		signalInput("peds_per_h", "ped", text.Count, func(s s) in { return s.PedsPerH }),
		line("bikes_per_h", "", text.Count, func(g g) sheet.Cell { return sheet.Input(g.Signal.BikesPerH).If(g.Signal.BikesPerH.Value > 0) }),
		signalInput("receiving_lanes", "", text.Count, func(s s) in { return s.ReceivingLanes }),
	}
}

func permittedSteps(f *editionFormulas) []signalStep {
	type p = *results.PermittedSteps
	left := func(key, formula string, q text.Quantity, get func(p) study.Opt) signalStep {
		return line(key, formula, q, func(g groupRow) sheet.Cell {
			if g.Signal.Permitted == nil {
				return sheet.Cell{}
			}
			return sheet.Opt(get(g.Signal.Permitted))
		})
	}
	some := study.Some
	return []signalStep{
		left("opposing_vph", "vo", text.Flow, func(p p) study.Opt { return some(p.OpposingVPH) }),
		left("filter_sat_flow_vph", f.filter, text.Flow, func(p p) study.Opt { return p.FilterSatVPH }),
		left("protected_green_s", "gl", text.Seconds, func(p p) study.Opt { return study.Opt{V: p.ProtectedS, Set: p.ProtectedS > 0} }),
		left("permitted_green_s", "gp", text.Seconds, func(p p) study.Opt { return some(p.PermittedS) }),
		left("opposing_queue_s", f.opposingQueue, text.Seconds, func(p p) study.Opt { return some(p.OpposingQueueS) }),
		left("unblocked_green_s", f.unblocked, text.Seconds, func(p p) study.Opt { return some(p.UnblockedS) }),
		left("left_share", f.leftShare, text.Factor, func(p p) study.Opt { return some(p.LeftShare) }),
		left("before_first_left_s", f.beforeFirst, text.Seconds, func(p p) study.Opt { return some(p.BeforeFirstS) }),
		left("el1", f.el1, text.Ratio, func(p p) study.Opt { return p.EL1 }),
		left("el2", f.el2, text.Ratio, func(p p) study.Opt { return p.EL2 }),
		left("fm", f.fm, text.Factor, func(p p) study.Opt { return p.FM }),
		left("rate_protected", "sth/(1 + PL·(EL − 1) + R), R = PR·(1.18/fRpb − 1)", text.Flow, func(p p) study.Opt {
			return study.Opt{V: p.ProtectedSatVPH, Set: p.ProtectedS > 0 && p.ProtectedSatVPH > 0}
		}),
		left("rate_free", "sth/(1 + R), R = PR·(1.18/fRpb − 1)", text.Flow, func(p p) study.Opt { return p.FreeSatVPH }),
		left("rate_waiting", "sth/(1 + PL·(EL2/fLpb − 1) + R)", text.Flow, func(p p) study.Opt { return p.WaitingSatVPH }),
		left("rate_gaps", "sth/(1 + PL·(EL1/fLpb − 1) + R) «exclusive»", text.Flow, func(p p) study.Opt { return p.GapSatVPH }),
		left("sneakers_veh", "ns = 1 + PL", text.Ratio, func(p p) study.Opt { return p.SneakersVeh }),
	}
}

func (b *builder) delaySteps(f *editionFormulas) []signalStep {
	type (
		g = groupRow
		s = *results.SignalSteps
	)
	return []signalStep{
		signalFactor("f_left", f.leftPed, func(s s) float64 { return s.FLeftPed }),
		signalFactor("f_right", f.rightPed, func(s s) float64 { return s.FRightPed }),
		line("sat_flow_vph", f.turns, text.Flow, func(g g) sheet.Cell { return sheet.Opt(g.SatFlowVPH) }),
		line("capacity_vph", f.capacity, text.Flow, func(g g) sheet.Cell { return sheet.Num(g.CapacityVPH) }),
		line("vc", "X = v/c", text.Factor, func(g g) sheet.Cell { return sheet.Num(g.VC).Alert(g.VC > 1) }),
		line("flow_ratio", "y = X·g/C", text.Factor, func(g g) sheet.Cell { return sheet.Num(g.Signal.FlowRatio) }),
		line("critical", "yc = X·gc/C", text.Factor, func(g g) sheet.Cell { return sheet.Opt(g.Signal.ChainRatio) }),
		signalInput("arrival_type", "AT", text.Tenths, func(s s) results.Input { return s.ArrivalType }),
		line("arrive_on_green", "P = (AT/3)·g/C «platoons»", text.Factor, func(g g) sheet.Cell { return sheet.Opt(g.ArriveOnGreen) }),
		line("d1_s", f.d1, text.Seconds, func(g g) sheet.Cell { return sheet.Opt(g.D1S) }),
		line("progression_factor", f.progression, text.Factor, func(g g) sheet.Cell { return sheet.Opt(g.Signal.Progression) }),
		line("k", "k", text.Ratio, func(g g) sheet.Cell { return sheet.Opt(g.Signal.K) }),
		line("k", "m", text.Tenths, func(g g) sheet.Cell { return sheet.Opt(g.Signal.M) }),
		line("filtering", "I = 1 − 0.91·Xu^2.68", text.Factor, func(g g) sheet.Cell { return sheet.Opt(g.Signal.Filtering) }),
		line("d2_s", f.d2, text.Seconds, func(g g) sheet.Cell { return sheet.Opt(g.D2S) }),
		line("initial_queue", "Qb", text.Queue, func(g g) sheet.Cell { return sheet.Input(g.Signal.InitialQueueVeh).If(g.D3S.V > 0) }),
		line("d3_s", "d3 = (14400/v)·[t·(Qb + Qe − Qeo)/2 + (Qe² − Qeo² − Qb²)/(2·c)]", text.Seconds, func(g g) sheet.Cell { return sheet.Opt(g.D3S).If(g.D3S.V > 0) }),
		line(delayKey(f.fm != ""), f.delay, text.Seconds, func(g g) sheet.Cell { return sheet.Num(g.DelayS).Graded(g.LOS) }),
		line("q1_veh", "Q1 «full-stops»", text.Queue, func(g g) sheet.Cell { return sheet.Num(g.Signal.Q1Veh) }),
		line("q2_veh", "Q2 = c·d2/(3600·N)", text.Queue, func(g g) sheet.Cell { return sheet.Num(g.Signal.Q2Veh) }),
		line("queue_mean_veh", "Q = Q1 + Q2 + Q3", text.Queue, func(g g) sheet.Cell { return sheet.Num(g.QueueMeanVeh) }),
		line("queue_95_veh", "(Q1 + Q2)·min(1.8, 1 + 1.64·√(I/(Q1 + Q2)) + x) + Q3 «overflow»", text.Queue, func(g g) sheet.Cell { return sheet.Num(g.Queue95Veh) }),
		line("storage_m", "", text.Length, func(g g) sheet.Cell { return sheet.Opt(g.StorageM) }),
		line("storage_ratio", "", text.Ratio, func(g g) sheet.Cell { return sheet.Opt(g.StorageRatio).Alert(g.StorageRatio.V > 1) }),
	}
}
