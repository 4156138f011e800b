package study

import (
	"cmp"
	"slices"
)

// Network is the five tables of a scenario. The csv tags are the canonical column names.
type Network struct {
	Nodes    []Node
	Segments []Segment
	Lanes    []Lane
	Phases   []Phase
	Volumes  []Volume
}

// Control is how a node gives way.
type Control string

// The controls. The last two are not modelled.
const (
	Signal       Control = "signal"
	Stop         Control = "stop"
	Yield        Control = "yield"
	Uncontrolled Control = "none"
	AllWayStop   Control = "all-way-stop"
	Roundabout   Control = "roundabout"
)

// TwoWay reports whether a minor street gives way to a major one.
func (c Control) TwoWay() bool { return c == Stop || c == Yield }

// Axis is a street through a node, such as EW.
type Axis string

// Forward is one of the two headings along the axis, or zero for a blank one.
func (a Axis) Forward() Heading {
	return Heading(slices.Index([]Axis{"NS", "NE-SW", "EW", "NW-SE"}, a) + 1)
}

// AxisOf is the axis along h.
func AxisOf(h Heading) Axis { return [...]Axis{"NS", "NE-SW", "EW", "NW-SE"}[(h-1)%4] }

// Node is a row of nodes.csv.
type Node struct {
	Source        `csv:"-"`
	ID            string  `csv:"node"`
	Name          string  `csv:"name"`
	Control       Control `csv:"control"`
	Major         Axis    `csv:"major"`
	Area          string  `csv:"area"`
	X             Opt     `csv:"x"`
	Y             Opt     `csv:"y"`
	MedianStorage Opt     `csv:"median_storage"`
}

// CBD reports whether the node is in a business district.
func (n *Node) CBD() bool { return n.Area == "cbd" }

// Segment is a row of segments.csv: one direction of the street between two nodes.
type Segment struct {
	Source             `csv:"-"`
	ID                 string  `csv:"segment"`
	From               string  `csv:"from"`
	To                 string  `csv:"to"`
	Direction          Heading `csv:"direction"`
	LengthM            float64 `csv:"length_m"`
	Lanes              int     `csv:"lanes"`
	Approach           Heading `csv:"approach"`
	SpeedLimitKmh      Opt     `csv:"speed_limit_kmh"`
	UpstreamWidthM     Opt     `csv:"upstream_width_m"`
	SignalSpacingM     Opt     `csv:"signal_spacing_m"`
	MedianPct          Opt     `csv:"median_pct"`
	CurbPct            Opt     `csv:"curb_pct"`
	ParkingPct         Opt     `csv:"parking_pct"`
	AccessRight        Opt     `csv:"access_right"`
	AccessOpposite     Opt     `csv:"access_opposite"`
	AccessRightTurnPct Opt     `csv:"access_right_turn_pct"`
	AccessLeftTurnPct  Opt     `csv:"access_left_turn_pct"`
	AccessTurnBays     Opt     `csv:"access_turn_bays"`
	OtherDelayS        Opt     `csv:"other_delay_s"`
	IRI                Opt     `csv:"iri"`
	SpeedBumps         Opt     `csv:"speed_bumps"`
	BumpHeightM        Opt     `csv:"bump_height_m"`
	ArterialClass      Opt     `csv:"arterial_class"`
	BaseFFSKmh         Opt     `csv:"base_ffs_kmh"`
	FFSKmh             Opt     `csv:"ffs_kmh"`
	FlowVPH            Opt     `csv:"flow_vph"`
	AccessDelayS       Opt     `csv:"access_delay_s"`
	ThroughDelayS      Opt     `csv:"through_delay_s"`
	Control            Control `csv:"control"`
	StartupLostS       Opt     `csv:"startup_lost_s"`
}

// Arrival is the approach that the segment becomes at its end node.
func (s *Segment) Arrival() Heading { return cmp.Or(s.Approach, s.Direction) }

// Rough reports whether roughness or bumps were given.
func (s *Segment) Rough() bool { return s.IRI.Set || s.SpeedBumps.V > 0 }

// Lane is a row of lanes.csv: adjacent lanes of one approach.
type Lane struct {
	Source           `csv:"-"`
	Node             string  `csv:"node"`
	Approach         Heading `csv:"approach"`
	Movements        Turns   `csv:"movements"`
	Lanes            int     `csv:"lanes"`
	WidthM           Opt     `csv:"width_m"`
	GradePct         Opt     `csv:"grade_pct"`
	StorageM         Opt     `csv:"storage_m"`
	ParkingPerH      Opt     `csv:"parking_per_h"`
	BusesPerH        Opt     `csv:"buses_per_h"`
	PedsPerH         Opt     `csv:"peds_per_h"`
	BikesPerH        Opt     `csv:"bikes_per_h"`
	ReceivingLanes   Opt     `csv:"receiving_lanes"`
	SpeedKmh         Opt     `csv:"speed_kmh"`
	ArrivalType      Opt     `csv:"arrival_type"`
	InitialQueue     Opt     `csv:"initial_queue"`
	IRI              Opt     `csv:"iri"`
	Free             bool    `csv:"free"`
	BaseSatFlowVPHPL Opt     `csv:"base_sat_flow_vphpl"`
	SatFlowVPHPL     Opt     `csv:"sat_flow_vphpl"`
}

// Spread gives the turns of each of the row's lanes, from the left. Turns are made
// from the outer lanes, so LTR on three lanes is LT, T, TR.
func (l *Lane) Spread() []Turns {
	lanes := slices.Repeat([]Turns{l.Movements}, l.Lanes)
	if !l.Movements.Shared() || l.Lanes < 2 {
		return lanes
	}
	for i := range lanes {
		fromRight := l.Lanes - 1 - i
		switch {
		case l.Movements == L|R && i < fromRight:
			lanes[i] = L
		case l.Movements == L|R && i > fromRight:
			lanes[i] = R
		case l.Movements != L|R:
			if i > 0 {
				lanes[i] &^= L
			}
			if fromRight > 0 {
				lanes[i] &^= R
			}
		}
	}
	return lanes
}

// Phase is a row of signals.csv.
type Phase struct {
	Source    `csv:"-"`
	Node      string    `csv:"node"`
	Plan      string    `csv:"plan"`
	ID        string    `csv:"phase"`
	Movements Movements `csv:"movements"`
	StartS    Opt       `csv:"start_s"`
	GreenS    float64   `csv:"green_s"`
	YellowS   float64   `csv:"yellow_s"`
	AllRedS   float64   `csv:"all_red_s"`
	CycleS    Opt       `csv:"cycle_s"`
	OffsetS   Opt       `csv:"offset_s"`
	MinGreenS Opt       `csv:"min_green_s"`
	WalkS     Opt       `csv:"walk_s"`
	PedClearS Opt       `csv:"ped_clear_s"`
	MaxGreenS Opt       `csv:"max_green_s"`
	PassageS  Opt       `csv:"passage_s"`
}

// ChangeS is the yellow and the all-red.
func (p *Phase) ChangeS() float64 { return p.YellowS + p.AllRedS }

// Actuated reports whether the green is an average that detectors lengthen and shorten.
func (p *Phase) Actuated() bool { return p.MaxGreenS.Set || p.PassageS.Set }

// Volume is a row of volumes.csv, in vehicles in the design hour.
type Volume struct {
	Source   `csv:"-"`
	Node     string  `csv:"node"`
	Approach Heading `csv:"approach"`
	Period   string  `csv:"period"`
	Left     Opt     `csv:"left"`
	Through  Opt     `csv:"through"`
	Right    Opt     `csv:"right"`
	UTurn    Opt     `csv:"u_turn"`
	RTOR     Opt     `csv:"rtor"`
	PHF      Opt     `csv:"phf"`
	HeavyPct Opt     `csv:"heavy_pct"`
	SmallPct Opt     `csv:"small_pct"`
}

// ByTurn gives the row's volumes, indexed by Turn.
func (v *Volume) ByTurn() [4]Opt { return [4]Opt{v.Left, v.Through, v.Right, v.UTurn} }

// Node finds a node by id, or gives nil.
func (n *Network) Node(id string) *Node {
	if i := slices.IndexFunc(n.Nodes, func(node Node) bool { return node.ID == id }); i >= 0 {
		return &n.Nodes[i]
	}
	return nil
}

// Segment finds a segment by id, or gives nil.
func (n *Network) Segment(id string) *Segment {
	if i := slices.IndexFunc(n.Segments, func(s Segment) bool { return s.ID == id }); i >= 0 {
		return &n.Segments[i]
	}
	return nil
}

// Rough reports whether any roughness or bump was given.
func (n *Network) Rough() bool {
	return slices.ContainsFunc(n.Segments, func(s Segment) bool { return s.Rough() }) ||
		slices.ContainsFunc(n.Lanes, func(l Lane) bool { return l.IRI.Set })
}

// Smooth is the network without roughness or bumps.
func (n Network) Smooth() Network {
	n.Segments, n.Lanes = slices.Clone(n.Segments), slices.Clone(n.Lanes)
	for i := range n.Segments {
		n.Segments[i].IRI, n.Segments[i].SpeedBumps = Opt{}, Opt{}
	}
	for i := range n.Lanes {
		n.Lanes[i].IRI = Opt{}
	}
	return n
}

// With gives the network after a scenario's tables: they replace the rows of each node
// or segment that they mention; for phases and volumes, those of the same plan or period.
func (n Network) With(changes Network) Network {
	return Network{
		Nodes:    replace(n.Nodes, changes.Nodes, func(r Node) [2]string { return [2]string{r.ID} }),
		Segments: replace(n.Segments, changes.Segments, func(r Segment) [2]string { return [2]string{r.ID} }),
		Lanes:    replace(n.Lanes, changes.Lanes, func(r Lane) [2]string { return [2]string{r.Node} }),
		Phases:   replace(n.Phases, changes.Phases, func(r Phase) [2]string { return [2]string{r.Node, r.Plan} }),
		Volumes:  replace(n.Volumes, changes.Volumes, func(r Volume) [2]string { return [2]string{r.Node, r.Period} }),
	}
}

// replace puts the new rows of each key where its old rows stood.
func replace[Row any](old, changes []Row, key func(Row) [2]string) []Row {
	if len(changes) == 0 {
		return old
	}
	pending := map[[2]string][]Row{}
	for _, r := range changes {
		pending[key(r)] = append(pending[key(r)], r)
	}
	var rows []Row
	for _, r := range slices.Concat(old, changes) {
		fresh, changed := pending[key(r)]
		if !changed {
			rows = append(rows, r)
			continue
		}
		rows = append(rows, fresh...)
		pending[key(r)] = nil
	}
	return rows
}
