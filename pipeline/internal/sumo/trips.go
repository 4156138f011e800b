package sumo

import (
	"cmp"
	"encoding/xml"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"corridor/pipeline/internal/results"
)

// trip is one vehicle. Its id in SUMO is its index.
type trip struct {
	dueS     float64
	kind     *vehicleType
	start    *link
	path     []*turn
	midBlock bool // it leaves halfway along its last link
}

// dealer shares items out in proportion to weights, to within one item. Drawing lots
// instead would leave the counts to chance.
type dealer struct{ weights, owed []float64 }

func newDealer(weights ...float64) *dealer { return &dealer{weights, make([]float64, len(weights))} }

func (d *dealer) next() int {
	best, total := 0, 0.0
	for i, w := range d.weights {
		if d.owed[i], total = d.owed[i]+w, total+w; w > 0 && (d.weights[best] == 0 || d.owed[i] > d.owed[best]) {
			best = i
		}
	}
	d.owed[best] -= total
	return best
}

// router leads vehicles through the network so that each turn gets its volume.
type router struct {
	fleet        fleet
	stays, turns map[*link]*dealer
	kinds        map[*results.Movement]*dealer
	mostTurns    int
}

func newRouter(net *network, f fleet) *router {
	r := &router{f, map[*link]*dealer{}, map[*link]*dealer{}, map[*results.Movement]*dealer{}, 2 * len(net.links)}
	for _, l := range net.links {
		var vph []float64
		for _, t := range l.turns {
			vph = append(vph, t.vph)
		}
		r.stays[l], r.turns[l] = newDealer(l.outVPH, max(0, l.inVPH-l.outVPH)), newDealer(vph...)
	}
	return r
}

func (r *router) lead(start *link, dueS float64) trip {
	t := trip{dueS: dueS, start: start}
	// U-turns at both ends of a block could otherwise keep a vehicle for ever.
	for l := start; len(l.turns) > 0 && !t.midBlock && len(t.path) < r.mostTurns; {
		taken := l.turns[r.turns[l].next()]
		t.path, l = append(t.path, taken), taken.to
		t.midBlock = r.stays[l].next() == 1
	}
	mix := mixSource(t.path, start)
	if r.kinds[mix] == nil {
		r.kinds[mix] = newDealer(r.fleet.shares(mix)...)
	}
	t.kind = &r.fleet[r.kinds[mix].next()]
	return t
}

// trips gives the hourly volumes at random moments, through the warm-up and the measured time.
// The same seed and volumes give the same vehicles, so two plans are compared on the same traffic.
func (net *network) trips(f fleet, s schedule, seed int) []trip {
	var trips []trip
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for _, span := range [][2]float64{{0, s.warmUpS}, {s.warmUpS, s.measuredS}} {
		r := newRouter(net, f)
		for _, l := range net.links {
			for range int(math.Round((l.outVPH - l.inVPH) * span[1] / 3600)) {
				trips = append(trips, r.lead(l, span[0]+stepS*math.Floor(random.Float64()*span[1]/stepS)))
			}
		}
	}
	slices.SortStableFunc(trips, func(a, b trip) int { return cmp.Compare(a.dueS, b.dueS) })
	return trips
}

func (t *trip) edges() []string {
	var ids []string
	add := func(edges []edge) {
		for i := range edges {
			ids = append(ids, edges[i].id)
		}
	}
	add(t.start.edges)
	for i, taken := range t.path {
		if t.midBlock && i == len(t.path)-1 {
			add(taken.to.edges[:1])
		} else {
			add(taken.to.edges)
		}
	}
	return ids
}

type xmlRoutes struct {
	XMLName  xml.Name     `xml:"routes"`
	Types    []xmlType    `xml:"vType"`
	Vehicles []xmlVehicle `xml:"vehicle"`
}

type xmlVehicle struct {
	ID          string `xml:"id,attr"`
	Type        string `xml:"type,attr"`
	DepartS     string `xml:"depart,attr"`
	DepartLane  string `xml:"departLane,attr"`
	DepartSpeed string `xml:"departSpeed,attr"`
	DepartPos   string `xml:"departPos,attr,omitempty"`
	ArrivalPos  string `xml:"arrivalPos,attr,omitempty"`
	Route       struct {
		Edges string `xml:"edges,attr"`
	} `xml:"route"`
}

func routesOf(f fleet, trips []trip) *xmlRoutes {
	routes := &xmlRoutes{}
	for i := range f {
		routes.Types = append(routes.Types, f[i].element())
	}
	for i := range trips {
		t := &trips[i]
		v := xmlVehicle{ID: strconv.Itoa(i), Type: t.kind.id, DepartS: decimal(t.dueS), DepartLane: "best", DepartSpeed: "max"}
		if t.start.segment != nil {
			v.DepartPos = "random_free" // side streets and driveways, all along the block
		}
		if t.midBlock {
			v.ArrivalPos = "center"
		}
		v.Route.Edges = strings.Join(t.edges(), " ")
		routes.Vehicles = append(routes.Vehicles, v)
	}
	return routes
}
