package diagram

import (
	"html/template"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

const (
	stripWidth = 900.0
	stripLeft  = 24.0
	stripRoom  = 720.0 // the rest is for the last node's name
	stripAxis  = 150.0
)

// Strip draws the corridor to scale, with each segment coloured by its level: one direction
// below the axis and the other above. A long corridor continues on further lines.
func Strip(p *results.Period, pr text.Printer) template.HTML {
	var nodes []*results.Node
	for i := range p.Nodes {
		if p.Nodes[i].StationM.Set {
			nodes = append(nodes, &p.Nodes[i])
		}
	}
	const narrowestPx, mostLines = 36, 6
	totalM := nodes[len(nodes)-1].StationM.V - nodes[0].StationM.V
	shortestM, longestM := totalM, 1.0
	for i := 1; i < len(nodes); i++ {
		gapM := nodes[i].StationM.V - nodes[i-1].StationM.V
		shortestM, longestM = min(shortestM, max(1, gapM)), max(longestM, gapM)
	}
	lines := max(mostLines, float64(len(nodes))/8)
	scale := min(max(stripRoom/totalM, narrowestPx/shortestM), stripRoom/longestM, lines*stripRoom/totalM)
	var out template.HTML
	for first := 0; first < len(nodes)-1; {
		last := first + 1
		for last+1 < len(nodes) && (nodes[last+1].StationM.V-nodes[first].StationM.V)*scale <= stripRoom+0.5 {
			last++
		}
		out += stripLine(p, nodes[first:last+1], scale, last == len(nodes)-1, pr)
		first = last
	}
	return out
}

func stripLine(p *results.Period, nodes []*results.Node, pxPerM float64, withKey bool, pr text.Printer) template.HTML {
	var c canvas
	x := func(stationM float64) float64 {
		return stripLeft + (min(max(stationM, nodes[0].StationM.V), nodes[len(nodes)-1].StationM.V)-nodes[0].StationM.V)*pxPerM
	}
	c.line("rule", point{stripLeft, stripAxis}, point{x(nodes[len(nodes)-1].StationM.V), stripAxis})
	var ways []string
	for i := range p.Segments {
		s := &p.Segments[i]
		fromM, toM := p.Node(s.From).StationM.V, p.Node(s.To).StationM.V
		if from, to := x(fromM), x(toM); from != to {
			stripSegment(&c, s, from, to, pr)
		}
		way := "→ " + text.Capital(s.Direction.Arg()(pr))
		if toM < fromM {
			way = "← " + text.Capital(s.Direction.Arg()(pr))
		}
		if !slices.Contains(ways, way) {
			ways = append(ways, way)
		}
	}
	for _, n := range nodes {
		at := point{x(n.StationM.V), stripAxis}
		c.line("tick", point{at.x, stripAxis - 58}, point{at.x, stripAxis + 42})
		c.slanted("start", point{at.x, stripAxis - 64}, -27, shorten(NodeName(n), 32))
		switch {
		case n.LOS != "":
			c.chip(at, n.LOS)
		case n.WorstLOS != "":
			c.shape("polygon", "chip "+string(n.WorstLOS), at.plus(point{-14, 0}), at.plus(point{0, -14}), at.plus(point{14, 0}), at.plus(point{0, 14}))
			c.text("letter on"+string(n.WorstLOS), at, string(n.WorstLOS))
		default:
			c.put(`<circle class="head" r="4" cx="`, num(at.x), `" cy="`, num(at.y), `"/>`)
		}
	}
	height := stripAxis + 62
	if withKey {
		perUnit := pr.Convert(1, text.Length)
		length := roundStep(stripRoom/pxPerM*perUnit, 8)
		end := stripLeft + length/perUnit*pxPerM
		c.line("rule", point{stripLeft, height + 4}, point{stripLeft, height + 10}, point{end, height + 10}, point{end, height + 4})
		c.text("start faint", point{end + 8, height + 8}, pr.Amount(length/perUnit, text.Length))
		for i, way := range ways {
			c.text("start faint", point{320 + 150*float64(i), height + 8}, way)
		}
		height += 22
	}
	return c.svg("wide", pr.T("section.corridor"), stripWidth, height)
}

func stripSegment(c *canvas, s *results.Segment, from, to float64, pr text.Printer) {
	side, way := 1.0, 1.0 // traffic to the right keeps below the axis
	if to < from {
		side, way = -1, -1
	}
	y, width := stripAxis+28*side, (to-from)*way
	tail, tip := from+2*way, to-2*way
	neck := tip - way*min(9, width/4)
	c.shape("polygon", "chip "+string(s.LOS), point{tail, y - 12}, point{neck, y - 12}, point{tip, y}, point{neck, y + 12}, point{tail, y + 12})
	label, middle := string(s.LOS), (from+to)/2
	if width > 80 {
		label += " · " + pr.Number(pr.Convert(s.TravelSpeedKmh, text.Speed), 0) + " " + pr.Symbol(text.Speed)
	}
	c.text("letter on"+string(s.LOS), point{middle - 2*way, y}, label)
	if letters := int(width / 6.5); letters >= min(5, len(s.ID)) {
		c.text("faint", point{middle, y + 22*side}, shorten(s.ID, letters))
	}
}
