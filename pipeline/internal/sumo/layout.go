package sumo

import (
	"math"
	"strings"

	"corridor/pipeline/internal/study"
)

// point is a place in metres east and north.
type point struct{ x, y float64 }

func (p point) towards(bearingRad, distanceM float64) point {
	return point{p.x + distanceM*math.Sin(bearingRad), p.y + distanceM*math.Cos(bearingRad)}
}

func (p point) distanceM(q point) float64 { return math.Hypot(q.x-p.x, q.y-p.y) }

func (p point) String() string { return decimal(p.x) + "," + decimal(p.y) }

func bearingRad(h study.Heading) float64 { return float64(h-study.NB) * math.Pi / 4 }

// twistRad is how far the coordinates turn a straight segment from its heading. It is 0 without
// coordinates, or with some that contradict the heading: the turns are named after the headings.
func (l *link) twistRad(crs string) float64 {
	a, b := l.from, l.to
	if l.departs != l.arrives || !a.X.Set || !a.Y.Set || !b.X.Set || !b.Y.Set {
		return 0
	}
	dx, dy := b.X.V-a.X.V, b.Y.V-a.Y.V
	if dx == 0 && dy == 0 {
		return 0
	}
	if strings.HasSuffix(crs, "4326") || (math.Abs(a.X.V) <= 180 && math.Abs(a.Y.V) <= 90 && math.Hypot(dx, dy) < 0.5) {
		dx *= math.Cos(a.Y.V * math.Pi / 180)
	}
	if twist := math.Remainder(math.Atan2(dx, dy)-bearingRad(l.arrives), 2*math.Pi); math.Abs(twist) < math.Pi/4 {
		return twist
	}
	return 0
}

// place lays the nodes out at the lengths of the segments. Parts that do not connect lie side by side.
func (net *network) place(crs string) {
	placed, eastM := map[*node]bool{}, 0.0
	for _, first := range net.nodes {
		if placed[first] {
			continue
		}
		part := []*node{first}
		placed[first] = true
		for k := 0; k < len(part); k++ {
			part = append(part, part[k].placeNeighbours(placed, crs)...)
		}
		westM := 0.0
		for _, n := range part {
			westM = min(westM, n.at.x)
		}
		shiftM := eastM - westM
		for _, n := range part {
			n.at.x += shiftM
			eastM = max(eastM, n.at.x+2*entryM+exitM)
		}
	}
}

func (n *node) placeNeighbours(placed map[*node]bool, crs string) []*node {
	var fresh []*node
	sumRad, segments := 0.0, 0.0
	for _, l := range append(n.entries(), n.out[:]...) {
		if l == nil || l.segment == nil {
			continue
		}
		twist := l.twistRad(crs)
		sumRad, segments = sumRad+twist, segments+1
		other, halfM := l.to, l.lengthM/2
		if other == n {
			other, halfM = l.from, -halfM
		}
		if !placed[other] {
			other.at = n.at.towards(bearingRad(l.departs)+twist, halfM).towards(bearingRad(l.arrives)+twist, halfM)
			placed[other], fresh = true, append(fresh, other)
		}
	}
	n.twistRad = sumRad / max(segments, 1)
	return fresh
}

// course is the link's start, middle and end. A segment that changes heading bends in the middle.
func (l *link) course() (start, middle, end point) {
	switch {
	case l.from == nil:
		start, end = l.to.at.towards(bearingRad(l.arrives)+l.to.twistRad, -l.lengthM), l.to.at
	case l.to == nil:
		start, end = l.from.at, l.from.at.towards(bearingRad(l.departs)+l.from.twistRad, l.lengthM)
	case l.departs != l.arrives:
		return l.from.at, l.from.at.towards(bearingRad(l.departs), l.lengthM/2), l.to.at
	default:
		start, end = l.from.at, l.to.at
	}
	return start, point{(start.x + end.x) / 2, (start.y + end.y) / 2}, end
}

// pointAt is the place at a distance along the link.
func (l *link) pointAt(alongM float64) point {
	a, b, end := l.course()
	share := 2 * alongM / l.lengthM
	if share > 1 {
		a, b, share = b, end, share-1
	}
	return point{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)}
}

// toScale is false for a link that the layout could not draw at its length, such as one longer than its twin.
func (l *link) toScale() bool {
	start, middle, end := l.course()
	return math.Abs(start.distanceM(middle)+middle.distanceM(end)-l.lengthM) < 1
}
