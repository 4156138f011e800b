package diagram

import (
	"html/template"
	"math"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// TimeSpace draws the through greens of each signal against time, one bar for each direction,
// the bands that cross them all, and paler ones from each signal to the next.
// It is blank with fewer than two signals along the corridor.
func TimeSpace(p *results.Period, pr text.Printer) template.HTML {
	const width, left, right, top, labelPx = 900.0, 230.0, 884.0, 18.0, 15.0
	var signals []*results.Node
	longestS := 0.0
	for i := range p.Nodes {
		if n := &p.Nodes[i]; n.StationM.Set && n.CycleS.Set {
			signals, longestS = append(signals, n), max(longestS, n.CycleS.V)
		}
	}
	if len(signals) < 2 || signals[len(signals)-1].StationM.V == signals[0].StationM.V {
		return ""
	}
	firstM, lastM := signals[0].StationM.V, signals[len(signals)-1].StationM.V
	height := min(860, max(220, 38*float64(len(signals))))
	spanS := max(2*longestS, min(4*longestS, 240))
	x := func(s float64) float64 { return left + s/spanS*(right-left) }
	y := func(n *results.Node) float64 { return top + height*(lastM-n.StationM.V)/(lastM-firstM) }

	var c canvas
	// A nested svg element clips what runs past the ends of the time axis.
	frame := num(right-left) + " " + num(height+2*top)
	c.put(`<svg x="`, num(left), `" width="`, num(right-left), `" height="`, num(height+2*top), `" viewBox="`, num(left), " 0 ", frame, `">`)
	drawBand := func(class string, b results.Band, greens []results.Passage) {
		cycleS := p.Node(greens[0].Node).CycleS.V
		lead := math.Ceil(greens[len(greens)-1].ArrivalS/cycleS) + 2
		for startS := b.StartS - lead*cycleS; b.WidthS > 0 && startS+greens[0].ArrivalS < spanS; startS += cycleS {
			var front, back []point
			for _, g := range greens {
				front = append(front, point{x(startS + g.ArrivalS), y(p.Node(g.Node))})
				back = append(back, point{x(startS + g.ArrivalS + b.WidthS), y(p.Node(g.Node))})
			}
			slices.Reverse(back)
			c.shape("polygon", class, append(front, back...)...)
		}
	}
	bandClasses := [2]string{"band", "band back"}
	for i := range p.Directions {
		if d := &p.Directions[i]; d.BandwidthS.Set {
			for k := 1; k < len(d.Greens); k++ {
				drawBand(bandClasses[i%2]+" partial", d.Greens[k].FromLast, d.Greens[k-1:k+1])
			}
			drawBand(bandClasses[i%2], d.Band, d.Greens)
		}
	}
	for i := range p.Directions {
		for _, g := range p.Directions[i].Greens {
			n := p.Node(g.Node)
			barY := y(n) + 0.5 - 6*float64(i%2)
			c.rect("red", left, barY+1.5, right-left, 2)
			for _, w := range g.Windows {
				for atS := w.StartS - n.CycleS.V*math.Ceil(w.GreenEndS/n.CycleS.V); atS < spanS; atS += n.CycleS.V {
					c.rect("green", x(atS), barY, x(w.GreenS())-left, 5)
				}
			}
		}
	}
	c.put("</svg>")
	labelY := math.Inf(1)
	for _, n := range signals {
		labelY = max(8, min(y(n), labelY-labelPx)) // close signals push their labels apart
		c.text("end", point{left - 66, labelY}, shorten(NodeName(n), 25))
		c.text("end faint", point{left - 8, labelY}, pr.Amount(n.StationM.V-firstM, text.Length))
	}
	bottom := height + 2*top
	timeAxis(&c, x, spanS, bottom, 12, pr)
	for i := range p.Directions {
		if d := &p.Directions[i]; d.BandwidthS.Set {
			at := point{left + 330*float64(i%2), bottom + 54 + 18*float64(i/2)}
			c.rect(bandClasses[i%2], at.x, at.y-6, 22, 12)
			c.text("start", point{at.x + 28, at.y}, pr.T("band", d.ID.Arg(), text.In(d.BandwidthS.V, text.WholeSeconds)))
		}
	}
	return c.svg("wide", pr.T("fig.time-space"), width, bottom+48+18*float64((len(p.Directions)+1)/2))
}
