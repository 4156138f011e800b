package sumo

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"corridor/pipeline/internal/study"
)

const (
	// defaultBayM is the length of a lane that the approach has, the segment lacks and no storage_m describes.
	defaultBayM = 50.0
	// junctionM is about what a junction takes of the distance between two nodes.
	junctionM = study.DefaultUpstreamWidthM
	// shortestEdgeM holds a bus.
	shortestEdgeM = 15.0
)

// lane is one lane at the end of a link.
type lane struct {
	turns     study.Turns
	widthM    float64
	bayM      float64 // 0: as long as the link
	receiving int
	free      bool
}

// edge is a stretch of a link with one number of lanes.
type edge struct {
	id           string
	startM, endM float64
	lanes        []int // indexes into the link's, from the left; one past them ends before the node
}

// connection joins a lane of one edge to a lane of the next, numbered from the right as SUMO does.
type connection struct {
	from, to         *edge
	fromLane, toLane int
	merges           bool // another lane of the same turn leads to that lane
}

func plainLanes(n int) []lane {
	return slices.Repeat([]lane{{turns: study.T, widthM: study.DefaultWidthM}}, max(n, 1))
}

func approachLanes(a *study.Approach) []lane {
	var lanes []lane
	for i := range a.Rows {
		row := &a.Rows[i]
		for _, turns := range row.Spread() {
			l := lane{turns: turns, widthM: row.WidthM.Or(study.DefaultWidthM), receiving: int(row.ReceivingLanes.V), free: row.Free}
			if !turns.Has(study.Through) {
				l.bayM = row.StorageM.V
			}
			lanes = append(lanes, l)
		}
	}
	return lanes
}

// lanesFor gives the lanes open to a turn, from the left. U-turns use only the first.
func (l *link) lanesFor(id study.Turn) []int {
	var open []int
	for i := range l.lanes {
		if l.lanes[i].turns.Has(id) && (id != study.UTurn || open == nil) {
			open = append(open, i)
		}
	}
	return open
}

func (l *link) first() *edge { return &l.edges[0] }
func (l *link) last() *edge  { return &l.edges[len(l.edges)-1] }

// reaching gives the lanes that are there at a distance before the stop line.
func (l *link) reaching(backM float64) []int {
	var lanes []int
	for i := range l.lanes {
		if bayM := l.lanes[i].bayM; bayM == 0 || bayM >= backM {
			lanes = append(lanes, i)
		}
	}
	return lanes
}

// fitBays makes bays of the lanes that the segment lacks, turn lanes first, and keeps every bay within the link.
func (l *link) fitBays() {
	longestM := l.lengthM - 2*junctionM - shortestEdgeM
	full := func() []int { return l.reaching(math.Inf(1)) }
	if len(full()) == 0 {
		longest := slices.MaxFunc(l.lanes, func(a, b lane) int { return cmp.Compare(a.bayM, b.bayM) })
		l.lanes[slices.Index(l.lanes, longest)].bayM = 0
	}
	for lanes := full(); l.segment != nil && len(lanes) > max(l.segment.Lanes, 1); lanes = full() {
		k := slices.IndexFunc(lanes, func(i int) bool { return !l.lanes[i].turns.Has(study.Through) })
		if k < 0 {
			k = len(lanes) - 1
		}
		l.lanes[lanes[k]].bayM = min(defaultBayM, l.lengthM/2)
	}
	for i := range l.lanes {
		if bayM := &l.lanes[i].bayM; *bayM > longestM || longestM < shortestEdgeM {
			*bayM = 0
		} else if *bayM > 0 {
			*bayM = max(*bayM, shortestEdgeM)
		}
	}
}

// cut splits the link into edges where a bay opens or a lane ends.
func (l *link) cut() {
	l.fitBays()
	var baysM []float64
	for i := range l.lanes {
		baysM = append(baysM, l.lanes[i].bayM)
	}
	slices.Sort(baysM)
	endM, backM := l.lengthM, 0.0
	prepend := func(startM float64, lanes []int) {
		l.edges = slices.Insert(l.edges, 0, edge{startM: startM, endM: endM, lanes: lanes})
		endM = startM
	}
	for _, bayM := range baysM {
		// Bays of nearly one length open together.
		if bayM >= backM+shortestEdgeM {
			prepend(l.lengthM-junctionM/2-bayM, l.reaching(bayM))
			backM = bayM
		}
	}
	full := l.reaching(math.Inf(1))
	if l.segment != nil && l.segment.Lanes > len(full) && endM >= 2*(junctionM+shortestEdgeM) {
		prepend(max(endM/2, endM-defaultBayM), slices.Clone(full))
		for extra := len(l.lanes); len(full) < l.segment.Lanes; extra++ {
			full = append(full, extra)
		}
	}
	prepend(0, full)
	l.last().lanes = l.reaching(0)
	for i := range l.edges {
		l.edges[i].id = l.id + "." + strconv.Itoa(i+1)
	}
}

// connections joins the link's edges: each lane is fed by itself, or by its nearest neighbour.
func (l *link) connections() []connection {
	var all []connection
	for i := 1; i < len(l.edges); i++ {
		from, to := &l.edges[i-1], &l.edges[i]
		for k, id := range to.lanes {
			nearest := slices.MinFunc(from.lanes, func(a, b int) int { return max(a-id, id-a) - max(b-id, id-b) })
			all = append(all, connection{from: from, to: to, fromLane: len(from.lanes) - 1 - slices.Index(from.lanes, nearest), toLane: len(to.lanes) - 1 - k})
		}
	}
	return all
}

// connections takes left turns into the left lanes of the next link, and the rest into the right ones.
func (t *turn) connections() []connection {
	from, to, open := t.from.last(), t.to.first(), t.from.lanesFor(t.id)
	if t.id != study.Left {
		slices.Reverse(open)
	}
	var all []connection
	for k, i := range open {
		c := connection{from: from, to: to, fromLane: len(from.lanes) - 1 - i, toLane: min(k, len(to.lanes)-1), merges: k >= len(to.lanes)}
		if t.id == study.Left {
			c.toLane = len(to.lanes) - 1 - c.toLane
		}
		all = append(all, c)
	}
	return all
}
