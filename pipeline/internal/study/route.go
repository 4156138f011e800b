package study

import (
	"cmp"
	"slices"
)

// Route is one direction of the corridor: indexes into Segments, in the order they are driven.
type Route struct {
	Direction Heading
	Segments  []int
	LengthM   float64
}

// Routes chains the segments of each direction, in the order of Headings. The result
// does not depend on the order of the rows. Segments that form a loop are left out.
func (n *Network) Routes() []Route {
	var routes []Route
	for _, h := range Headings {
		leaving, entered := map[string]int{}, map[string]bool{}
		for i := range n.Segments {
			if s := &n.Segments[i]; s.Direction == h {
				leaving[s.From], entered[s.To] = i, true
			}
		}
		var starts []string
		for from := range leaving {
			if !entered[from] {
				starts = append(starts, from)
			}
		}
		slices.Sort(starts)
		r := Route{Direction: h}
		for _, at := range starts {
			for i, ok := leaving[at]; ok; i, ok = leaving[at] {
				delete(leaving, at)
				r.Segments, r.LengthM = append(r.Segments, i), r.LengthM+n.Segments[i].LengthM
				at = n.Segments[i].To
			}
		}
		if r.Segments != nil {
			routes = append(routes, r)
		}
	}
	return routes
}

// StationsM places the nodes that segments touch along the corridor, from 0 at the
// start of its first direction. Parts that do not connect follow one another.
func (n *Network) StationsM() map[string]float64 {
	const gapM = 100
	routes := n.Routes()
	stations := map[string]float64{}
	touching := map[string][]*Segment{}
	var ordered []*Segment
	for _, r := range routes {
		for _, i := range r.Segments {
			s := &n.Segments[i]
			ordered = append(ordered, s)
			touching[s.From], touching[s.To] = append(touching[s.From], s), append(touching[s.To], s)
		}
	}
	nextM := 0.0
	for _, first := range ordered {
		if _, placed := stations[first.From]; placed {
			continue
		}
		stations[first.From] = 0
		part := []string{first.From}
		for k := 0; k < len(part); k++ {
			for _, s := range touching[part[k]] {
				other, stepM := s.To, s.LengthM
				if other == part[k] {
					other, stepM = s.From, -stepM
				}
				if !Forward(s.Direction, routes) {
					stepM = -stepM
				}
				if _, placed := stations[other]; !placed {
					stations[other] = stations[part[k]] + stepM
					part = append(part, other)
				}
			}
		}
		slices.SortFunc(part, func(a, b string) int { return cmp.Compare(stations[a], stations[b]) })
		shiftM := nextM - stations[part[0]]
		for _, id := range part {
			stations[id] += shiftM
		}
		nextM = stations[part[len(part)-1]] + gapM
	}
	return stations
}

// Forward reports whether traffic with heading h drives towards higher stations:
// whether no earlier route runs against it.
func Forward(h Heading, routes []Route) bool {
	for _, r := range routes {
		if r.Direction == h {
			break
		}
		for bend := -1; bend <= 1; bend++ {
			if r.Direction.Opposite().Rotate(bend) == h {
				return false
			}
		}
	}
	return true
}
