package ingest

import (
	"cmp"
	"slices"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Limits on a network.
const (
	MaxNodes  = 2000
	MaxPhases = 32
)

// checker looks for what is wrong between the tables of one scenario.
type checker struct {
	*loader
	*study.Scenario
	study     *study.Study
	junctions map[string]*study.Junction
	nodeIDs   []string
	plans     []map[string]study.Plan // by period
}

func (c *checker) fail(at study.Source, column, key string, args ...text.Arg) {
	c.findings.Add(study.Invalid(at, column, key, args...))
}

func (l *loader) check(s *study.Study, scenario *study.Scenario) {
	c := &checker{loader: l, Scenario: scenario, study: s, junctions: map[string]*study.Junction{}}
	if len(c.Nodes) > MaxNodes {
		l.findings.Add(study.Invalid(c.Nodes[MaxNodes].Source, "", "limit.items", text.Int(MaxNodes)).As(study.LimitExceeded))
		return
	}
	scenario.Nodes = slices.Clone(scenario.Nodes) // checkStop fills in the major street
	junctions := c.Junctions()
	for i := range junctions {
		j := &junctions[i]
		if first, taken := c.junctions[j.ID]; taken {
			c.fail(j.Source, "node", "ref.duplicate", text.Quote(j.ID), first.Arg())
			continue
		}
		c.junctions[j.ID], c.nodeIDs = j, append(c.nodeIDs, j.ID)
	}
	for _, p := range s.Periods {
		c.plans = append(c.plans, c.Plans(p.ID))
	}
	for i := range c.Lanes {
		c.node(c.Lanes[i].Node, c.Lanes[i].Source, "node")
	}
	for i := range junctions {
		j := &junctions[i]
		c.checkLanes(j)
		if j.Control.TwoWay() {
			c.checkStop(j)
		}
	}
	c.checkSegments()
	for _, rows := range study.GroupBy(c.Phases, func(p *study.Phase) [2]string { return [2]string{p.Node, p.Plan} }) {
		c.checkPlan(rows)
	}
	c.checkDemand(junctions)
}

// node finds the node that a row refers to, and reports it if there is none.
func (c *checker) node(id string, at study.Source, column string) *study.Junction {
	j := c.junctions[id]
	switch {
	case j != nil || c.lost(id, Nodes):
	case len(c.Nodes) == 0:
		c.fail(study.Source{File: at.File, Line: 1}, "", "ref.no-nodes")
	default:
		c.fail(at, column, "ref.node", text.Quote(id), text.Str(words.Nearest(id, c.nodeIDs)))
	}
	return j
}

func (c *checker) checkLanes(j *study.Junction) {
	const mostLanes = 12
	for i := range j.Approaches {
		a := &j.Approaches[i]
		var lanes []study.Turns
		for _, row := range a.Rows {
			if row.Free && !row.Movements.Has(study.Right) {
				c.fail(row.Source, "free", "lanes.free")
			}
			for _, lane := range row.Spread() {
				if k := slices.IndexFunc(lanes, func(other study.Turns) bool { return pathsCross(other, lane) }); k >= 0 {
					c.fail(row.Source, "movements", "lanes.cross", text.Str(lane.String()), text.Str(lanes[k].String()))
				}
				lanes = append(lanes, lane)
			}
		}
		if len(lanes) > mostLanes {
			c.fail(a.Rows[0].Source, "lanes", "cell.range", text.Int(len(lanes)), text.Int(1), text.Int(mostLanes))
		}
	}
}

// pathsCross reports whether two lanes cannot lie side by side in either order.
func pathsCross(a, b study.Turns) bool {
	leftmost := func(s study.Turns) study.Turns { return s & -s }
	rightmost := func(s study.Turns) study.Turns { return max(s&study.R, s&study.T, s&study.L) }
	return rightmost(a) > leftmost(b) && rightmost(b) > leftmost(a)
}

// checkStop settles which street has priority: the one given, else the only one with two
// approaches, else the corridor.
func (c *checker) checkStop(j *study.Junction) {
	if j.Major == "" {
		var pairs, corridor []study.Axis
		for i := range j.Approaches {
			if j.Opposing(i) > i {
				pairs = append(pairs, study.AxisOf(j.Approaches[i].Heading))
			}
		}
		for i := range c.Segments {
			if s := &c.Segments[i]; s.To == j.ID {
				corridor = append(corridor, study.AxisOf(s.Arrival()))
			}
		}
		if slices.Sort(corridor); len(pairs) != 1 {
			pairs = slices.Compact(corridor)
		}
		if len(pairs) != 1 {
			if len(j.Approaches) > 0 {
				c.fail(j.Source, "major", "stop.major")
			}
			return
		}
		j.Major = pairs[0]
		c.findings.Add(study.Remark(study.DefaultUsed, j.Source, text.Msg("stop.major-assumed", text.Str(j.ID), text.Str(string(j.Major))), j.ID))
	}
	with, against, fromRight, fromLeft := j.Cross(j.Major.Forward())
	for i := range j.Approaches {
		if !slices.Contains([]int{with, against, fromRight, fromLeft}, i) {
			c.fail(j.Approaches[i].Rows[0].Source, "approach", "stop.legs", text.Str(j.ID))
		}
	}
	if len(j.Approaches) > 0 && with < 0 && against < 0 && !c.lost(j.ID, Lanes) {
		c.fail(j.Source, "major", "stop.no-major", text.Str(j.ID))
	}
}

func (c *checker) checkSegments() {
	type end struct {
		node      string
		direction study.Heading
		entering  bool
	}
	byID, byEnd := map[string]*study.Segment{}, map[end]*study.Segment{}
	forks := false
	for i := range c.Segments {
		s := &c.Segments[i]
		if first := byID[s.ID]; first != nil {
			c.fail(s.Source, "segment", "ref.duplicate", text.Quote(s.ID), first.Arg())
			forks = true
			continue
		}
		if byID[s.ID] = s; c.junctions[s.ID] != nil {
			c.fail(s.Source, "segment", "segment.node-id", text.Quote(s.ID))
		}
		for _, e := range []end{{s.From, s.Direction, false}, {s.To, s.Direction, true}} {
			if first := byEnd[e]; first != nil {
				c.fail(s.Source, "direction", "segment.fork", text.Str(first.ID), text.Str(e.node), text.Str(s.Direction.String()))
				forks = true
			}
			byEnd[e] = s
		}
		if s.UpstreamWidthM.V >= s.LengthM {
			c.fail(s.Source, "upstream_width_m", "segment.width")
		}
		if s.AccessLeftTurnPct.V+s.AccessRightTurnPct.V > 90 {
			c.fail(s.Source, "access_left_turn_pct", "segment.turn-shares")
		}
		c.node(s.From, s.Source, "from")
		if to := c.node(s.To, s.Source, "to"); to != nil && !s.ThroughDelayS.Set {
			c.checkEnd(s, to)
		}
	}
	for _, r := range c.Routes() {
		for _, i := range r.Segments {
			delete(byID, c.Segments[i].ID)
		}
	}
	for i := range c.Segments {
		if s := &c.Segments[i]; byID[s.ID] != nil && !forks {
			c.fail(s.Source, "to", "segment.loop", text.Str(s.Direction.String()))
		}
	}
}

// checkEnd makes sure that the delay at the end of a segment can be computed.
func (c *checker) checkEnd(s *study.Segment, to *study.Junction) {
	control := cmp.Or(s.Control, to.ControlOf(s.Arrival()))
	switch {
	case control == study.Uncontrolled:
	case control == study.AllWayStop || control == study.Roundabout:
		c.fail(s.Source, "through_delay_s", "segment.not-modelled", text.Str(to.ID), text.Str(string(control)))
	case control != to.ControlOf(s.Arrival()):
		c.fail(s.Source, "through_delay_s", "segment.other-control", text.Str(to.ID))
	case to.Index(s.Arrival()) < 0 && !c.lost(to.ID, Lanes):
		c.fail(s.Source, "to", "segment.no-lanes", text.Str(to.ID), text.Str(s.Arrival().String()))
	}
}
