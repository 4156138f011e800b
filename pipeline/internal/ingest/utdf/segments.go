package utdf

import (
	"cmp"
	"slices"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// addNode names a signal after its description, or else the streets that cross the corridor there.
func (m *importer) addNode(id string, path []string) {
	r := m.nodes.record("", id)
	var own, crossing []string
	for _, l := range m.linksInto(id) {
		if slices.Contains(path, l.from) {
			own = append(own, table.Fold(l.name))
		}
	}
	for _, l := range m.linksInto(id) {
		if folded := table.Fold(l.name); folded != "" && !slices.Contains(own, folded) {
			own, crossing = append(own, folded), append(crossing, l.name)
		}
	}
	node := study.Node{
		ID: id, Name: cmp.Or(text.OneLine(r.text("DESCRIPTION")), strings.Join(crossing, " / ")), Control: study.Signal,
		X: m.metres(r, "X", -1e8, 1e8), Y: m.metres(r, "Y", -1e8, 1e8),
	}
	// [Lanes] marks the whole node in any one of its columns.
	if flags := m.lanes.record("CBD", id).Cells; r.text("CBD") == "1" || slices.Contains(flags[min(2, len(flags)):], "1") {
		node.Area = "cbd"
	}
	m.Nodes = append(m.Nodes, node)
}

// addSegments joins the signals in both directions, each under one label however the street bends.
func (m *importer) addSegments(path []string) {
	back := slices.Clone(path)
	slices.Reverse(back)
	// A heading is voted for by the length driven with it, or against it.
	var votesM [study.NW + 1]float64
	for i := 1; i < len(path); i++ {
		if l, ok := m.linkBetween(path[i-1], path[i]); ok {
			votesM[l.heading] += m.lengthM(l).V
		}
		if l, ok := m.linkBetween(path[i], path[i-1]); ok {
			votesM[l.heading.Opposite()] += m.lengthM(l).V
		}
	}
	direction := slices.MaxFunc(study.Headings, func(a, b study.Heading) int { return cmp.Compare(votesM[a], votesM[b]) })
	if slices.Index(study.Headings, direction) > slices.Index(study.Headings, direction.Opposite()) {
		path, back, direction = back, path, direction.Opposite()
		slices.Reverse(m.Nodes)
	}
	m.addDirection(path, direction)
	m.addDirection(back, direction.Opposite())
	if m.Segments != nil {
		m.approximate("utdf.roadside", "", "")
	}
}

func (m *importer) addDirection(path []string, direction study.Heading) {
	start := -1
	for i, id := range path {
		if m.nodeType(id) != signalNode {
			continue
		}
		if start >= 0 {
			m.addSegment(path[start:i+1], path[i+1:], direction)
		}
		start = i
	}
}

// addSegment joins the links along run. On a one-way street there are none, and no segment.
func (m *importer) addSegment(run, beyond []string, direction study.Heading) {
	s := study.Segment{From: run[0], To: run[len(run)-1], Direction: direction}
	s.ID = s.From + "_" + s.To
	var last link
	pace := 0.0 // m per km/h
	for i := 1; i < len(run); i++ {
		var ok bool
		if last, ok = m.linkBetween(run[i-1], run[i]); !ok || m.links.record("Lanes", last.to).text(last.heading.String()) == "0" {
			return
		}
		lengthM := m.lengthM(last)
		if !lengthM.Set {
			m.fail(m.links.record("Up ID", last.to).at, last.heading.String(), "utdf.no-record", text.Str(last.to), text.Str("Distance"))
		}
		s.LengthM, pace = s.LengthM+lengthM.V, pace+lengthM.V/m.speedKmh(last).Or(study.DefaultSpeedKmh)
	}
	for _, id := range run[1 : len(run)-1] {
		if m.nodeType(id) == bendNode {
			m.approximate("utdf.bend", id, "")
		}
	}
	a := m.readApproach(last)
	onward := func(mv movement) bool { return len(beyond) > 0 && mv.destination == beyond[0] }
	if i := slices.IndexFunc(a.movements, onward); i >= 0 && a.movements[i].turn != study.Through {
		m.approximate("utdf.turns", s.To, a.name(&a.movements[i]))
	}
	if s.Lanes = a.continuousLanes(); last.heading != direction {
		s.Approach = last.heading
	}
	s.LengthM, s.SpeedLimitKmh = rounded(s.LengthM, 2), study.Some(rounded(s.LengthM/max(pace, 1e-9), 3))
	m.Segments = append(m.Segments, s)
}

func (x *export) speedKmh(l link) study.Opt {
	return x.kmh(x.links.record("Speed", l.to), l.heading.String())
}
