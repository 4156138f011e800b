package diagram

import (
	"html/template"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// leg is an approach as it is drawn. U-turns are with the lefts.
type leg struct {
	heading study.Heading
	turns   study.Turns
	vph     [3]float64
	los     results.LOS
}

// Turns draws a node from above, north up, with the hourly volume of each movement and the level of each approach.
func Turns(n *results.Node, pr text.Printer) template.HTML {
	legs := make([]leg, len(n.Approaches))
	for i := range legs {
		a := &n.Approaches[i]
		legs[i] = leg{heading: a.ID, turns: a.Turns(), los: a.LOS}
		for k := range a.Movements {
			legs[i].vph[a.Movements[k].ID%3] += a.Movements[k].HourlyVPH()
		}
	}
	return junction(n.ID, legs, pr.T("fig.turns", text.Str(n.ID)), pr)
}

// CountedTurns draws the peak hour of a turning count. A turn that nobody made is left out.
func CountedTurns(site string, peak *results.Peak, pr text.Printer) template.HTML {
	var legs []leg
	for i := range peak.Approaches {
		l := leg{heading: peak.Approaches[i].ID}
		for t, volume := range peak.Approaches[i].ByTurn() {
			if l.vph[t%3] += volume.V; volume.V > 0 {
				l.turns |= study.Turn(t).Only()
			}
		}
		if l.turns != 0 {
			legs = append(legs, l)
		}
	}
	return junction("", legs, pr.T("fig.counted-turns", text.Str(site)), pr)
}

func junction(name string, legs []leg, label string, pr text.Printer) template.HTML {
	const size, half, reach, lane = 360.0, 58.0, 176.0, 37.0
	centre := point{size / 2, size / 2}
	var c canvas
	var drawn [study.NW + 1]bool
	road := func(h study.Heading) { // the leg that traffic with this heading arrives on
		if drawn[h] {
			return
		}
		drawn[h] = true
		var corners []point
		for _, p := range []point{{-half, -half}, {half, -half}, {half, reach}, {-half, reach}} {
			corners = append(corners, p.turned(h).plus(centre))
		}
		c.shape("polygon", "road", corners...)
	}
	arrives := func(h study.Heading) bool {
		return slices.ContainsFunc(legs, func(l leg) bool { return l.heading == h || l.heading == h.Rotate(1) || l.heading == h.Rotate(-1) })
	}
	for _, l := range legs {
		road(l.heading)
		for _, t := range study.LTR {
			if exit := l.heading.After(t).Opposite(); l.turns.Has(t) && !arrives(exit) {
				road(exit)
			}
		}
	}
	for _, l := range legs {
		for _, t := range study.LTR {
			if x := lane * (float64(t) - 1); l.turns.Has(t) {
				c.arrow("arrow", centre, point{x, 108}, l.heading, t, 38)
				c.text("", point{x, 128}.turned(l.heading).plus(centre), pr.Number(l.vph[t], 0))
			}
		}
		if l.los != "" {
			c.chip(point{0, 162}.turned(l.heading).plus(centre), l.los)
		}
	}
	c.text("faint", centre, shorten(name, 14))
	c.arrow("arrow", point{18, 0}, point{0, 48}, study.NB, study.Through, 18)
	c.text("faint", point{18, 12}, "N")
	return c.svg("square", label, size, size)
}

// Phases draws each phase's movements, and its green, yellow and red along the cycle. A left turn that must yield is dashed.
func Phases(n *results.Node, pr text.Printer) template.HTML {
	const width, left, right, row, top = 460.0, 112.0, 444.0, 58.0, 6.0
	cycleS := n.CycleS.V
	x := func(s float64) float64 { return left + s/cycleS*(right-left) }
	var c canvas
	for i := range n.Phases {
		p := &n.Phases[i]
		y := top + row*(float64(i)+0.5)
		c.text("start", point{2, y}, shorten(p.ID, 6))
		icon := point{76, y}
		c.rect("road", icon.x-28, y-27, 56, 54)
		for _, h := range study.Headings {
			for _, t := range study.LTR {
				if class := "arrow fine"; p.Movements[h].Has(t) && n.Approach(h) != nil && n.Approach(h).Turns().Has(t) {
					if p.Permitted[h].Has(t) {
						class += " dashed"
					}
					c.arrow(class, icon, point{5 + 4*float64(t), 25}, h, t, 17)
				}
			}
		}
		if p.Movements.PedestriansOnly() {
			c.text("faint", icon, pr.T("pedestrians"))
		}
		c.rect("red", left, y-4, right-left, 8)
		startS := study.Wrap(p.StartS, cycleS)
		for _, shiftS := range []float64{0, -cycleS} { // a phase may wrap round the cycle
			bar := func(class string, fromS, toS float64) (middle, length float64) {
				from, to := x(max(0, fromS+shiftS)), x(min(cycleS, toS+shiftS))
				if to > from {
					c.rect(class, from, y-11, to-from, 22)
				}
				return (from + to) / 2, to - from
			}
			if middle, length := bar("green", startS, startS+p.GreenS); length > 16 && length >= (x(p.GreenS)-left)/2 {
				c.text("letter onA", point{middle, y}, pr.Short(p.GreenS))
			}
			bar("yellow", startS+p.GreenS, startS+p.GreenS+p.YellowS)
		}
	}
	bottom := top + row*float64(len(n.Phases))
	timeAxis(&c, x, cycleS, bottom, 7, pr)
	return c.svg("square", pr.T("section.plan"), width, bottom+42)
}

func timeAxis(c *canvas, x func(s float64) float64, spanS, y float64, parts int, pr text.Printer) {
	c.line("rule", point{x(0), y}, point{x(spanS), y})
	for s, step := 0.0, roundStep(spanS, parts); s <= spanS; s += step {
		c.line("rule", point{x(s), y}, point{x(s), y + 4})
		c.text("faint", point{x(s), y + 14}, pr.Number(s, 0))
	}
	c.text("faint", point{x(spanS / 2), y + 32}, pr.Heading(pr.T("axis.time"), text.Seconds))
}
