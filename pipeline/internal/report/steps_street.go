package report

import (
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// gapRow is a movement that gives way, with its approach.
type gapRow struct {
	approach *results.Approach
	*results.GapSteps
}

func gapSteps(byReserve bool) []step[gapRow] {
	type g = gapRow
	impedance := "f = Π p0, p0 = 1 − v/cm"
	if byReserve {
		impedance = "f = Π (1 − 0.65·x − 0.35·x²), x = v/cp"
	}
	return []step[g]{
		line("flow_vph", "v", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.FlowVPH) }),
		line("conflicting_vph", "vc", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.ConflictingVPH) }),
		line("critical_headway_s", "tc", text.FineSeconds, func(g g) sheet.Cell { return sheet.Num(g.CriticalS) }),
		line("follow_up_s", "tf", text.FineSeconds, func(g g) sheet.Cell { return sheet.Num(g.FollowUpS) }),
		line("potential_vph", "cp = vc·e^(−vc·tc/3600)/(1 − e^(−vc·tf/3600))", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.PotentialVPH) }),
		line("impedance", impedance, text.Factor, func(g g) sheet.Cell { return sheet.Num(g.Impedance) }),
		line("capacity_vph", "cm = cp·f «median»", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.CapacityVPH) }),
	}
}

func stopSteps(byReserve bool) []step[groupRow] {
	type g = groupRow
	delay := "d = 3600/c + 225·[x − 1 + √((x − 1)² + 32·x/c)] + 5"
	if byReserve {
		delay = "d = (3600/c + 225·[x − 1 + √((x − 1)² + 32·x/c)] + 5)/1.3"
	}
	return []step[g]{
		line("flow_vph", "v", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.FlowVPH) }),
		line("capacity_vph", "c = Σ v / Σ (v/cm)", text.Flow, func(g g) sheet.Cell { return sheet.Num(g.CapacityVPH) }),
		line("reserve_capacity_pcph", "c − v", text.Flow, func(g g) sheet.Cell { return sheet.Opt(g.ReservePCPH) }),
		line("vc", "x = v/c", text.Factor, func(g g) sheet.Cell { return sheet.Num(g.VC).Alert(g.VC > 1) }),
		line(delayKey(byReserve), delay, text.Seconds, func(g g) sheet.Cell { return sheet.Num(g.DelayS) }),
		line("queue_95_veh", "225·[x − 1 + √((x − 1)² + 96·x/c)]·c/3600", text.Queue, func(g g) sheet.Cell { return sheet.Num(g.Queue95Veh) }),
		line("los", "", text.Count, func(g g) sheet.Cell { return sheet.LOS(g.LOS) }),
	}
}

// segmentSteps gives the manual's formulas with their constants in the reader's units, so that the numbers shown can be put straight in.
func (b *builder) segmentSteps(m study.Method) []step[*results.Segment] {
	type (
		s = *results.Segment
		t = *results.SegmentSteps
	)
	by := func(metric, us string) string {
		if b.USUnits {
			return us
		}
		return metric
	}
	input := func(key, symbol string, q text.Quantity, get func(t) results.Input) step[s] {
		return line(key, symbol, q, func(s s) sheet.Cell { return sheet.Input(get(&s.Steps)) })
	}
	result := func(key, formula string, q text.Quantity, get func(t) study.Opt) step[s] {
		return line(key, formula, q, func(s s) sheet.Cell { return sheet.Opt(get(&s.Steps)) })
	}
	from := func(v float64, origin results.Origin) sheet.Cell {
		return sheet.Input(results.Input{Value: v, Origin: origin})
	}
	crossSection, freeFlow := "1.5·pm − 0.47·pc − 3.7·pm·pc", "Sf = Sfo·fL"
	base, running, through := by("Sfo = 41.2 + 0.47·Spl + fCS + fA", "Sfo = 25.6 + 0.47·Spl + fCS + fA"), "tR = t1 + t2 + da + do", "dt = Σ vT·d / Σ vT"
	switch m {
	case study.HCM7:
		crossSection, freeFlow = crossSection+" − 3·pp", "Sf = max(Sfo·fL, min(Spl, Sfo))"
	case study.HCM1985, study.HCM1994:
		base, freeFlow, running, through = "", "Sf", by("tR = p·L/1000 + do", "tR = p·L/5280 + do"), "dt = 1.3·d"
	default:
	}
	return []step[s]{
		line("length_m", "L", text.Width, func(s s) sheet.Cell { return from(s.LengthM, results.Given) }),
		line("lanes", "N", text.Count, func(s s) sheet.Cell { return from(float64(s.Lanes), results.Given) }),
		line("flow_vph", "v", text.Flow, func(s s) sheet.Cell { return from(s.FlowVPH, s.Steps.FlowOrigin) }),
		input("arterial_class", "", text.Count, func(t t) results.Input { return t.ArterialClass }),
		input("speed_limit_kmh", "Spl", text.Speed, func(t t) results.Input { return t.SpeedLimitKmh }),
		input("median_pct", "100·pm", text.WholePercent, func(t t) results.Input { return t.MedianPct }),
		input("curb_pct", "100·pc", text.WholePercent, func(t t) results.Input { return t.CurbPct }),
		input("parking_pct", "100·pp", text.WholePercent, func(t t) results.Input { return t.ParkingPct }),
		result("cross_section_kmh", by("fCS = 1.609·("+crossSection+")", "fCS = "+crossSection), text.FineSpeed, func(t t) study.Opt { return t.CrossSectionKmh }),
		input("access_right", "n1", text.Count, func(t t) results.Input { return t.AccessRight }),
		input("access_opposite", "n2", text.Count, func(t t) results.Input { return t.AccessOpposite }),
		input("upstream_width_m", "W", text.Width, func(t t) results.Input { return t.UpstreamWidthM }),
		result("access_kmh", by("fA = −202.0·(n1 + n2)/((L − W)·N)", "fA = −411.8·(n1 + n2)/((L − W)·N)"), text.FineSpeed, func(t t) study.Opt { return t.AccessKmh }),
		line("base_ffs_kmh", base, text.FineSpeed, func(s s) sheet.Cell { return from(s.BaseFFSKmh, s.Steps.BaseFFSOrigin).If(base != "") }),
		input("signal_spacing_m", "Ls", text.Length, func(t t) results.Input { return t.SignalSpacingM }),
		result("spacing_factor", by("fL = min(1, 1.02 − 0.890·(Sfo − 31.38)/max(Ls, 122))", "fL = min(1, 1.02 − 4.7·(Sfo − 19.5)/max(Ls, 400))"), text.Factor, func(t t) study.Opt { return t.SpacingFactor }),
		line("ffs_kmh", freeFlow, text.FineSpeed, func(s s) sheet.Cell { return from(s.FFSKmh, s.Steps.FFSOrigin) }),
		result("pace", "p «table»", text.Pace, func(t t) study.Opt { return t.PaceSPerKm }),
		line("proximity_factor", by("fv = 2/(1 + (1 − v/(32.81·N·Sf))^0.21)", "fv = 2/(1 + (1 − v/(52.8·N·Sf))^0.21)"), text.Factor, func(s s) sheet.Cell { return sheet.Opt(s.ProximityFactor) }),
		result("control_factor", "fx", text.Ratio, func(t t) study.Opt { return t.ControlFactor }),
		input("startup_lost_s", "l1", text.Seconds, func(t t) results.Input { return t.StartupLostS }),
		result("startup_s", by("t1 = (6 − l1)·fx/(0.008202·L)", "t1 = (6 − l1)·fx/(0.0025·L)"), text.FineSeconds, func(t t) study.Opt { return t.StartupS }),
		result("cruise_s", by("t2 = 3.6·L·fv/Sf", "t2 = 3600·L·fv/(5280·Sf)"), text.FineSeconds, func(t t) study.Opt { return t.CruiseS }),
		input("access_right_turn_pct", "", text.WholePercent, func(t t) results.Input { return t.AccessRightTurnPct }),
		input("access_left_turn_pct", "", text.WholePercent, func(t t) results.Input { return t.AccessLeftTurnPct }),
		line("access_delay_s", "da «access»", text.FineSeconds, func(s s) sheet.Cell { return from(s.AccessDelayS.V, s.Steps.AccessDelayOrigin) }),
		input("other_delay_s", "do", text.FineSeconds, func(t t) results.Input { return t.OtherDelayS }),
		line("running_time_s", running, text.FineSeconds, func(s s) sheet.Cell { return sheet.Num(s.RunningTimeS) }),
		line("through_delay_s", through, text.FineSeconds, func(s s) sheet.Cell { return from(s.ThroughDelayS, s.Steps.ThroughDelayOrigin) }),
		line("through_vc", "", text.Ratio, func(s s) sheet.Cell { return sheet.Opt(s.ThroughVC).Alert(s.ThroughVC.V > 1) }),
		input("iri", "IRI", text.Roughness, func(t t) results.Input { return t.IRI }),
		input("speed_bumps", "nb", text.Count, func(t t) results.Input { return t.SpeedBumps }),
		input("bump_height_m", "h", text.Width, func(t t) results.Input { return t.BumpHeightM }),
		result("effective_iri", "IRI + 1000·nb·h/L", text.Roughness, func(t t) study.Opt { return t.EffectiveIRI }),
		result("speed_loss_kmh", "Rv «table»", text.FineSpeed, func(t t) study.Opt { return t.SpeedLossKmh }),
		line("travel_speed_kmh", by("ST = 3.6·L/(tR + dt) − Rv", "ST = 3600·L/(5280·(tR + dt)) − Rv"), text.FineSpeed, func(s s) sheet.Cell { return sheet.Num(s.TravelSpeedKmh).Graded(s.LOS) }),
		line("pct_of_base_ffs", "100·ST/Sfo", text.Percent, func(s s) sheet.Cell { return sheet.Num(s.PctOfBaseFFS) }),
		line("congestion_index", "Sf/ST", text.Ratio, func(s s) sheet.Cell { return sheet.Num(s.CongestionIndex) }),
		line("stops_per_km", "h/L «stops»", text.PerKm, func(s s) sheet.Cell { return sheet.Opt(s.StopsPerKm) }),
	}
}
