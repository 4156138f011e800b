package sumo

import (
	"cmp"
	"encoding/xml"
	"math"
	"strconv"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// plain is the network in netconvert's four source files.
type plain struct {
	nodes struct {
		XMLName xml.Name  `xml:"nodes"`
		Items   []xmlNode `xml:"node"`
	}
	edges struct {
		XMLName xml.Name  `xml:"edges"`
		Items   []xmlEdge `xml:"edge"`
	}
	connections struct {
		XMLName xml.Name        `xml:"connections"`
		Items   []xmlConnection `xml:"connection"`
	}
	signals struct {
		XMLName  xml.Name        `xml:"tlLogics"`
		Programs []xmlProgram    `xml:"tlLogic"`
		Links    []xmlConnection `xml:"connection"`
	}
}

type xmlNode struct {
	ID   string `xml:"id,attr"`
	X    string `xml:"x,attr"`
	Y    string `xml:"y,attr"`
	Type string `xml:"type,attr,omitempty"`
	Name string `xml:"name,attr,omitempty"`
}

type xmlEdge struct {
	ID       string    `xml:"id,attr"`
	From     string    `xml:"from,attr"`
	To       string    `xml:"to,attr"`
	Name     string    `xml:"name,attr,omitempty"`
	Priority int       `xml:"priority,attr"`
	NumLanes int       `xml:"numLanes,attr"`
	SpeedMps string    `xml:"speed,attr"`
	LengthM  string    `xml:"length,attr,omitempty"`
	Shape    string    `xml:"shape,attr,omitempty"`
	Lanes    []xmlLane `xml:"lane"`
}

type xmlLane struct {
	Index  int    `xml:"index,attr"`
	WidthM string `xml:"width,attr"`
}

type xmlConnection struct {
	From      string `xml:"from,attr"`
	To        string `xml:"to,attr,omitempty"`
	FromLane  *int   `xml:"fromLane,attr"`
	ToLane    *int   `xml:"toLane,attr"`
	Signal    string `xml:"tl,attr,omitempty"`
	LinkIndex *int   `xml:"linkIndex,attr"`
}

type xmlProgram struct {
	ID        string     `xml:"id,attr"`
	Type      string     `xml:"type,attr"`
	ProgramID string     `xml:"programID,attr"`
	OffsetS   string     `xml:"offset,attr"`
	Intervals []interval `xml:"phase"`
}

// decimal rounds to hundredths, which also hides the last bits in which processors differ.
func decimal(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100+0, 'f', -1, 64) }

func (c connection) element() xmlConnection {
	return xmlConnection{From: c.from.id, To: c.to.id, FromLane: &c.fromLane, ToLane: &c.toLane}
}

func (net *network) plain() *plain {
	p := &plain{}
	for _, n := range net.nodes {
		p.addNode(n)
	}
	for _, l := range net.links {
		p.addLink(l)
	}
	return p
}

func (p *plain) addNode(n *node) {
	kind := "priority"
	switch {
	case n.plan != nil:
		kind = "traffic_light"
		p.signals.Programs = append(p.signals.Programs, xmlProgram{
			ID: n.id, Type: "static", ProgramID: "0", Intervals: n.program(),
			OffsetS: decimal(stepS * math.Round(study.Wrap(n.plan.OffsetS.V, n.plan.CycleS)/stepS)),
		})
	case n.result != nil && n.Control == study.Stop:
		kind = "priority_stop"
	}
	p.nodes.Items = append(p.nodes.Items, xmlNode{n.id, decimal(n.at.x), decimal(n.at.y), kind, text.OneLine(cmp.Or(n.Name, n.ID))})
	index := 0
	for _, t := range n.turns() {
		for _, c := range t.connections() {
			e := c.element()
			if p.connections.Items = append(p.connections.Items, e); n.plan != nil {
				e.Signal, e.LinkIndex = n.id, new(index)
				p.signals.Links = append(p.signals.Links, e)
				index++
			}
		}
	}
}

// priority decides who gives way at the link's end: the minor street of a two-way stop,
// and elsewhere the streets that are not the corridor.
func (l *link) priority() int {
	const minor, side, major = 1, 2, 3
	n, h := l.to, l.arrives
	if n == nil {
		n, h = l.from, l.departs.Opposite()
	}
	switch twoWay := n.result != nil && n.Control.TwoWay(); {
	case twoWay && !n.OnMajor(h):
		return minor
	case twoWay || l.segment != nil || n.result == nil:
		return major
	}
	return side
}

func (p *plain) addLink(l *link) {
	nodeAt := func(n *node, id string, alongM float64) string {
		if n != nil {
			return n.id
		}
		at := l.pointAt(alongM)
		p.nodes.Items = append(p.nodes.Items, xmlNode{ID: id, X: decimal(at.x), Y: decimal(at.y)})
		return id
	}
	from := nodeAt(l.from, l.id+".start", 0)
	for i := range l.edges {
		e := &l.edges[i]
		var end *node
		if e == l.last() {
			end = l.to
		}
		x := l.element(e)
		x.From, x.To = from, nodeAt(end, e.id+".end", e.endM)
		p.edges.Items, from = append(p.edges.Items, x), x.To
	}
	for _, c := range l.connections() {
		p.connections.Items = append(p.connections.Items, c.element())
	}
}

func (l *link) element(e *edge) xmlEdge {
	x := xmlEdge{ID: e.id, Priority: l.priority(), NumLanes: len(e.lanes), SpeedMps: decimal(l.speedKmh / 3.6)}
	if l.segment != nil {
		x.Name = text.OneLine(l.segment.ID)
	}
	if middleM := l.lengthM / 2; l.departs != l.arrives && e.startM < middleM && middleM < e.endM {
		x.Shape = l.pointAt(e.startM).String() + " " + l.pointAt(middleM).String() + " " + l.pointAt(e.endM).String()
	}
	if !l.toScale() {
		lengthM := e.endM - e.startM
		if e == l.first() && l.from.result != nil {
			lengthM -= junctionM / 2
		}
		if e == l.last() && l.to.result != nil {
			lengthM -= junctionM / 2
		}
		x.LengthM = decimal(max(1, lengthM))
	}
	for index := range e.lanes {
		widthM := study.DefaultWidthM
		if i := e.lanes[len(e.lanes)-1-index]; i < len(l.lanes) {
			widthM = l.lanes[i].widthM
		}
		x.Lanes = append(x.Lanes, xmlLane{index, decimal(widthM)})
	}
	return x
}
