package utdf

import (
	"cmp"
	"slices"
	"strconv"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// addPhases writes the controller's phases that serve something at this node.
func (m *importer) addPhases(id string, approaches []*approach) {
	controller, ok := m.controllerOf(id)
	var t timing
	if ok {
		t = m.readTiming(controller)
	}
	if t.phases == nil {
		m.fail(m.nodes.record("", id).at, "", "utdf.no-record", text.Str(id), text.Names([]string{"[Timeplans]", "[Phases]"}))
		return
	}
	if controller != id {
		m.approximate("utdf.shared-controller", id, "")
	}
	if t.averaged {
		m.approximate("utdf.average-greens", id, "")
	} else if t.actuated {
		m.approximate("utdf.longest-greens", id, "")
	}
	for _, a := range approaches {
		for i := range a.movements {
			m.serve(a, &a.movements[i], &t)
		}
	}
	for _, a := range approaches {
		for i := range a.movements {
			if mv := &a.movements[i]; mv.free && mv.turn != study.Right {
				m.serveFreely(a, mv, &t)
			}
		}
	}
	var rows []study.Phase
	for _, p := range t.phases {
		if p.Movements.PedestriansOnly() && !m.isPedestrianPhase(id, p.number) {
			continue
		}
		p.Node, p.CycleS, p.OffsetS = id, study.Some(t.cycleS), t.offsetS
		p.StartS.V = rounded(study.Wrap(rounded(p.StartS.V-t.offsetS.V, 2), t.cycleS), 2)
		p.GreenS = max(shortestGreenS, rounded(p.GreenS, 2))
		rows = append(rows, p.Phase)
	}
	slices.SortStableFunc(rows, func(a, b study.Phase) int { return cmp.Compare(a.StartS.V, b.StartS.V) })
	m.Phases = append(m.Phases, rows...)
}

func (x *export) isPedestrianPhase(id string, number int) bool {
	return x.lanes.record("Phase1", id).text("PED") == strconv.Itoa(number)
}

// serve adds a movement to its phases. One with none of its own moves with the lane that it shares.
// Whether a left turn is protected follows from the phases, as it does in Synchro.
func (m *importer) serve(a *approach, mv *movement, t *timing) {
	if mv.host < 0 || mv.free {
		return
	}
	numbers := mv.phases
	if numbers == nil {
		numbers = a.movements[mv.host].phases
	}
	through := slices.IndexFunc(a.movements, func(other movement) bool { return other.turn == study.Through })
	if numbers == nil && through >= 0 && mv.volume.V > 0 {
		numbers = a.movements[through].phases
		m.approximate("utdf.borrowed-phase", a.to, a.name(mv))
	}
	// A left turn that waits in the through lane also turns on that lane's green, as Synchro's SatFlowPerm shows.
	if mv.lanes == 0 && mv.host == through && mv.turn != study.Right &&
		slices.ContainsFunc(a.movements[through].phases, func(n int) bool { return !slices.Contains(numbers, n) }) {
		numbers = slices.Concat(numbers, a.movements[through].phases)
		m.approximate("utdf.shared-left", a.to, a.name(mv))
	}
	served := false
	for i := range t.phases {
		if p := &t.phases[i]; slices.Contains(numbers, p.number) {
			p.Movements[a.heading] |= mv.turn.Only()
			served = true
		}
	}
	if !served && mv.volume.V > 0 {
		m.fail(m.lanes.record("Volume", a.to).at, a.name(mv), "utdf.no-phase", text.Str(a.to), text.Str(a.name(mv)))
	}
}

// serveFreely gives a movement that never stops every phase in which no through traffic crosses it.
func (m *importer) serveFreely(a *approach, mv *movement, t *timing) {
	plan := study.Plan{CycleS: t.cycleS}
	var crossing []study.Window
	for _, p := range t.phases {
		for _, h := range study.Headings {
			if p.Movements[h].Has(study.Through) && study.AxisOf(h) != study.AxisOf(a.heading) {
				crossing = append(crossing, p.Window())
			}
		}
	}
	for i := range t.phases {
		if p := &t.phases[i]; !plan.Meets(&p.Phase, crossing) {
			p.Movements[a.heading] |= mv.turn.Only()
		}
	}
	m.approximate("utdf.always-green", a.to, a.name(mv))
}
