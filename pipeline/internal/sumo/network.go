package sumo

import (
	"cmp"
	"slices"
	"strconv"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Streets that no segment describes: the one in holds a queue of some 55 cars a lane,
// and the one out is long enough to regain speed.
const entryM, exitM = 400.0, 100.0

// network is the study as one-way links between nodes. Its ids are generated,
// because SUMO allows few characters in them.
type network struct {
	nodes  []*node
	links  []*link
	routes []route
}

// route is one direction of the corridor.
type route struct {
	direction study.Heading
	links     []*link
}

type node struct {
	study.Junction
	id       string
	result   *results.Node // nil where traffic only passes through
	plan     *study.Plan   // nil unless it is simulated as a signal
	in, out  [study.NW + 1]*link
	at       point
	twistRad float64 // how far its streets are turned from their headings
}

// link is a segment, or a street into the study (from is nil) or out of it (to is nil).
type link struct {
	id               string
	from, to         *node
	departs, arrives study.Heading
	segment          *study.Segment
	count            *results.Movement
	lengthM          float64
	speedKmh         float64
	lanes            []lane // at its end, from the left
	edges            []edge // in the order they are driven
	turns            []*turn
	inVPH, outVPH    float64 // the difference joins or leaves mid-block
}

// turn is a movement from one link to the next.
type turn struct {
	id       study.Turn
	from, to *link
	counted  *results.Movement // nil where traffic only passes through
	vph      float64
}

func newNetwork(in *Input) *network {
	s, period := in.Scenario, in.Period
	net, byID, plans := &network{}, map[string]*node{}, s.Plans(period.ID)
	for i, j := range s.Junctions() {
		n := &node{Junction: j, id: "n" + strconv.Itoa(i+1)}
		if r := period.Node(j.ID); r != nil && r.Analysed() {
			n.result = r
			if plan, ok := plans[j.ID]; ok && j.Control == study.Signal {
				n.plan = &plan
			}
		}
		net.nodes, byID[j.ID] = append(net.nodes, n), n
	}
	for _, r := range s.Routes() {
		driven := route{direction: r.Direction}
		for _, i := range r.Segments {
			row := &s.Segments[i]
			driven.links = append(driven.links, net.addSegment(row, period.Segment(row.ID), byID[row.From], byID[row.To]))
		}
		net.routes = append(net.routes, driven)
	}
	for _, l := range net.links {
		l.departs = l.from.freeExit(l)
		l.from.out[l.departs] = l
	}
	for _, n := range net.nodes {
		if n.result != nil {
			net.connectApproaches(n)
		}
		net.passThrough(n)
	}
	net.nodes = slices.DeleteFunc(net.nodes, func(n *node) bool { return len(n.entries()) == 0 })
	for _, l := range net.links {
		l.cut()
	}
	net.place(in.CRS)
	net.balance()
	return net
}

func (net *network) add(l *link) *link {
	l.id = "e" + strconv.Itoa(len(net.links)+1)
	net.links = append(net.links, l)
	return l
}

func (net *network) addSegment(row *study.Segment, r *results.Segment, from, to *node) *link {
	l := net.add(&link{from: from, to: to, arrives: row.Arrival(), segment: row, lengthM: row.LengthM})
	l.speedKmh = row.SpeedLimitKmh.Or(study.DefaultSpeedKmh)
	if r != nil {
		l.speedKmh, l.count = cmp.Or(r.FFSKmh, l.speedKmh), r.Steps.Count
	}
	for range 7 {
		if to.in[l.arrives] != nil {
			l.arrives = l.arrives.Rotate(1)
		}
	}
	l.lanes, to.in[l.arrives] = plainLanes(row.Lanes), l
	return l
}

// freeExit is the heading on which a segment leaves the node: beside its twin, else straight on
// from the segment before it, else in its own direction.
func (n *node) freeExit(l *link) study.Heading {
	h := l.segment.Direction
	for _, in := range n.entries() {
		if in.from == l.to && n.out[in.arrives.Opposite()] == nil {
			return in.arrives.Opposite()
		}
		if in.segment.Direction == l.segment.Direction {
			h = in.arrives
		}
	}
	for range 7 {
		if n.out[h] != nil {
			h = h.Rotate(1)
		}
	}
	return h
}

func (n *node) entries() []*link {
	return slices.DeleteFunc(slices.Clone(n.in[:]), func(l *link) bool { return l == nil })
}

func (net *network) entry(n *node, h study.Heading, speedKmh float64) *link {
	if n.in[h] == nil {
		n.in[h] = net.add(&link{to: n, departs: h, arrives: h, lengthM: entryM, speedKmh: speedKmh})
	}
	return n.in[h]
}

// join adds the turn that leaves along h, and the street out if there is none.
func (net *network) join(from *link, id study.Turn, h study.Heading) *turn {
	n := from.to
	if n.out[h] == nil {
		n.out[h] = net.add(&link{from: n, departs: h, arrives: h, lengthM: exitM})
	}
	t := &turn{id: id, from: from, to: n.out[h]}
	if t.to.segment == nil {
		lanes := len(t.to.lanes)
		for _, i := range from.lanesFor(id) {
			lanes = max(lanes, len(from.lanesFor(id)), from.lanes[i].receiving)
		}
		t.to.lanes, t.to.speedKmh = plainLanes(lanes), max(t.to.speedKmh, from.speedKmh)
	}
	from.turns = append(from.turns, t)
	return t
}

func (net *network) connectApproaches(n *node) {
	for i := range n.Approaches {
		a := &n.Approaches[i]
		var speedKmh study.Opt
		for k := range a.Rows {
			speedKmh = speedKmh.Else(a.Rows[k].SpeedKmh)
		}
		net.entry(n, a.Heading, speedKmh.Or(study.DefaultSpeedKmh)).lanes = approachLanes(a)
	}
	// Through movements go first: they show where the legs of one-way streets are.
	for _, id := range []study.Turn{study.Through, study.Left, study.Right, study.UTurn} {
		for i := range n.Approaches {
			a := &n.Approaches[i]
			m := movement(n.result.Approach(a.Heading), id)
			if !a.Turns().Has(id) || (id == study.UTurn && m.HourlyVPH() == 0) {
				continue
			}
			t := net.join(n.in[a.Heading], id, n.exit(i, id))
			t.counted, t.vph = m, m.HourlyVPH()
		}
	}
}

// movement gives one with no volume where the approach has none.
func movement(a *results.Approach, id study.Turn) *results.Movement {
	for i := 0; a != nil && i < len(a.Movements); i++ {
		if a.Movements[i].ID == id {
			return &a.Movements[i]
		}
	}
	return &results.Movement{ID: id}
}

// exit is the heading on which a turn of approach i leaves: the square one, unless only a leg 45° off exists.
func (n *node) exit(i int, id study.Turn) study.Heading {
	from := n.in[n.Approaches[i].Heading]
	square := from.arrives.After(id)
	if o := n.Opposing(i); id == study.Through && o >= 0 {
		return n.Approaches[o].Heading.Opposite()
	}
	if id == study.UTurn || n.in[square.Opposite()] != nil || n.out[square] != nil {
		return square
	}
	for _, h := range []study.Heading{square.Rotate(-1), square.Rotate(1)} {
		taken := slices.ContainsFunc(from.turns, func(t *turn) bool { return t.to == n.out[h] })
		crossStreet := id == study.Through && (n.in[h] != nil || n.out[h] == nil)
		if !taken && !crossStreet && (n.out[h] != nil || n.in[h.Opposite()] != nil) {
			return h
		}
	}
	return square
}

// passThrough carries on the segments that have no turns at the node, and feeds those that start at it.
func (net *network) passThrough(n *node) {
	for _, l := range n.entries() {
		if l.turns != nil {
			continue
		}
		h := l.arrives
		for _, bend := range []int{0, -1, 1, -2, 2} {
			if next := n.out[l.arrives.Rotate(bend)]; next != nil && next.to != nil && next.to != l.from {
				h = next.departs
				break
			}
		}
		net.join(l, study.Through, h)
	}
	for _, l := range n.out {
		if l != nil && n.in[l.departs] == nil && len(l.feeders()) == 0 && n.result == nil {
			in := net.entry(n, l.departs, l.speedKmh)
			in.lanes = plainLanes(l.segment.Lanes)
			net.join(in, study.Through, l.departs)
		}
	}
}

// feeders are the turns into the link.
func (l *link) feeders() []*turn {
	if l.from == nil {
		return nil
	}
	var turns []*turn
	for _, in := range l.from.entries() {
		for _, t := range in.turns {
			if t.to == l {
				turns = append(turns, t)
			}
		}
	}
	return turns
}

// onward is the next link where traffic only passes through, else nil.
func (l *link) onward() *link {
	if len(l.turns) == 1 && l.turns[0].counted == nil {
		return l.turns[0].to
	}
	return nil
}

// ahead lists the link and those that its traffic passes on to, up to the next counted turn.
func (l *link) ahead() []*link {
	var links []*link
	for ; l != nil && !slices.Contains(links, l); l = l.onward() {
		links = append(links, l)
	}
	return links
}
