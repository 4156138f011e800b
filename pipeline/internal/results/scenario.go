package results

import "corridor/pipeline/internal/study"

// Scenario is one case, through its periods and its day.
type Scenario struct {
	ID           string       `json:"id"`
	Name         string       `json:"name"`
	From         string       `json:"from,omitempty"`
	Method       study.Method `json:"method"`
	StoppedDelay bool         `json:"stopped_delay"` // node delays are stopped delay, not control delay
	GrowthFactor float64      `json:"growth_factor"`
	Retimed      bool         `json:"retimed"`
	Comparable   bool         `json:"comparable"` // same demand, method and parameters as base
	Periods      []Period     `json:"periods"`
	Profile      []Slice      `json:"profile"`
}

// Period is the corridor in one peak hour.
type Period struct {
	ID         string       `json:"id"`
	Start      *study.Clock `json:"start"` // of the common peak hour, when there is one
	LOS        LOS          `json:"los"`
	DelayVehH  study.Opt    `json:"delay_veh_h"` // null with no node analysed
	Nodes      []Node       `json:"nodes"`
	Segments   []Segment    `json:"segments"`
	Directions []Direction  `json:"directions"`
	Bottleneck *Bottleneck  `json:"bottleneck"`
	Remedies   []Remedy     `json:"remedies,omitempty"`
	Smooth     *Brief       `json:"without_pavement,omitempty"`
	Simulation *Simulation  `json:"simulation"`
}

// Node finds a node by id, or gives nil.
func (p *Period) Node(id string) *Node {
	for i := range p.Nodes {
		if p.Nodes[i].ID == id {
			return &p.Nodes[i]
		}
	}
	return nil
}

// Segment finds a segment by id, or gives nil.
func (p *Period) Segment(id string) *Segment {
	for i := range p.Segments {
		if p.Segments[i].ID == id {
			return &p.Segments[i]
		}
	}
	return nil
}

// HeadlineLOS is the corridor's level or, with no segments, that of the worst node.
func (p *Period) HeadlineLOS() LOS {
	if p.LOS != "" {
		return p.LOS
	}
	var worst LOS
	for i := range p.Nodes {
		n := &p.Nodes[i]
		if worst = max(worst, n.LOS); n.LOS == "" {
			worst = max(worst, n.WorstLOS)
		}
	}
	return worst
}

// Segment is one direction of the street between two nodes.
type Segment struct {
	ID              string        `json:"id"`
	Source          study.Source  `json:"-"`
	From            string        `json:"from"`
	To              string        `json:"to"`
	Direction       study.Heading `json:"direction"`
	Approach        study.Heading `json:"approach"`
	Control         study.Control `json:"control"`
	LengthM         float64       `json:"length_m"`
	Lanes           int           `json:"lanes"`
	FlowVPH         float64       `json:"flow_vph"`
	BaseFFSKmh      float64       `json:"base_ffs_kmh"`
	FFSKmh          float64       `json:"ffs_kmh"`
	ProximityFactor study.Opt     `json:"proximity_factor"`
	AccessDelayS    study.Opt     `json:"access_delay_s"`
	RunningTimeS    float64       `json:"running_time_s"`
	ThroughDelayS   float64       `json:"through_delay_s"`
	ThroughVC       study.Opt     `json:"through_vc"`
	PavementDelayS  float64       `json:"pavement_delay_s"`
	TravelTimeS     float64       `json:"travel_time_s"`
	TravelSpeedKmh  float64       `json:"travel_speed_kmh"`
	PctOfBaseFFS    float64       `json:"pct_of_base_ffs"`
	StopsPerKm      study.Opt     `json:"stops_per_km"`
	CongestionIndex float64       `json:"congestion_index"`
	LOS             LOS           `json:"los"`
	LOSLimitsKmh    Scale         `json:"los_limits_kmh"`
	Failed          bool          `json:"failed"` // F whatever the speed: over capacity, or barely passable
	Steps           SegmentSteps  `json:"steps"`
	Caveats         Caveats       `json:"out_of_range,omitempty"`
}

// SegmentSteps are the inputs and intermediate values of a segment.
type SegmentSteps struct {
	FlowOrigin         Origin    `json:"flow_origin"`
	Count              *Movement `json:"count,omitempty"`
	SpeedLimitKmh      Input     `json:"speed_limit_kmh,omitzero"`
	MedianPct          Input     `json:"median_pct,omitzero"`
	CurbPct            Input     `json:"curb_pct,omitzero"`
	ParkingPct         Input     `json:"parking_pct,omitzero"`
	UpstreamWidthM     Input     `json:"upstream_width_m,omitzero"`
	AccessRight        Input     `json:"access_right,omitzero"`
	AccessOpposite     Input     `json:"access_opposite,omitzero"`
	AccessRightTurnPct Input     `json:"access_right_turn_pct,omitzero"`
	AccessLeftTurnPct  Input     `json:"access_left_turn_pct,omitzero"`
	SignalSpacingM     Input     `json:"signal_spacing_m,omitzero"`
	StartupLostS       Input     `json:"startup_lost_s,omitzero"`
	OtherDelayS        Input     `json:"other_delay_s,omitzero"`
	ArterialClass      Input     `json:"arterial_class,omitzero"`
	IRI                Input     `json:"iri,omitzero"`
	SpeedBumps         Input     `json:"speed_bumps,omitzero"`
	BumpHeightM        Input     `json:"bump_height_m,omitzero"`
	BaseFFSOrigin      Origin    `json:"base_ffs_origin"`
	FFSOrigin          Origin    `json:"ffs_origin"`
	AccessDelayOrigin  Origin    `json:"access_delay_origin,omitempty"`
	ThroughDelayOrigin Origin    `json:"through_delay_origin"`
	CrossSectionKmh    study.Opt `json:"cross_section_adjustment_kmh"`
	AccessKmh          study.Opt `json:"access_adjustment_kmh"`
	SpacingFactor      study.Opt `json:"spacing_factor"`
	ControlFactor      study.Opt `json:"control_factor"`
	StartupS           study.Opt `json:"startup_s"`
	CruiseS            study.Opt `json:"cruise_s"`
	PaceSPerKm         study.Opt `json:"pace_s_per_km"`
	EffectiveIRI       study.Opt `json:"effective_iri"`
	SpeedLossKmh       study.Opt `json:"speed_loss_kmh"`
}

// Direction is the whole corridor, one way.
type Direction struct {
	ID             study.Heading `json:"id"`
	LengthM        float64       `json:"length_m"`
	TravelTimeS    float64       `json:"travel_time_s"`
	TravelSpeedKmh float64       `json:"travel_speed_kmh"`
	BaseFFSKmh     float64       `json:"base_ffs_kmh"`
	PctOfBaseFFS   float64       `json:"pct_of_base_ffs"`
	StopsPerKm     study.Opt     `json:"stops_per_km"`
	BandwidthS     study.Opt     `json:"bandwidth_s"`
	LOS            LOS           `json:"los"`
	LOSLimitsKmh   Scale         `json:"los_limits_kmh"`
	Failed         bool          `json:"failed"`
	WorstSegment   string        `json:"worst_segment"`
	Greens         []Passage     `json:"-"`
	Band           Band          `json:"-"`
}

// Band is a span of departures that meets only green. StartS is when it would leave the
// direction's first signal, on the common clock.
type Band struct{ StartS, WidthS float64 }

// Passage is a signal as a driver along the corridor meets it.
type Passage struct {
	Node     string
	ArrivalS float64        // running time from the first signal
	Windows  []study.Window // of the through movement, on the common clock
	FromLast Band           // the band from the signal before to this one
}

// Cause is why a place is the bottleneck.
type Cause string

// The causes.
const (
	CauseOverload      Cause = "over-capacity"
	CausePermittedLeft Cause = "permitted-left"
	CauseNearCapacity  Cause = "near-capacity"
	CauseProgression   Cause = "progression"
	CauseLongRed       Cause = "red-time"
	CauseFewGaps       Cause = "few-gaps"
	CauseGivenDelay    Cause = "given-delay"
	CausePavement      Cause = "pavement"
	CauseFriction      Cause = "friction"
)

// Bottleneck is the place that most slows the corridor, or the worst lane group of an intersection.
type Bottleneck struct {
	Segment  string        `json:"segment,omitempty"`
	Node     string        `json:"node,omitempty"`
	Approach study.Heading `json:"approach,omitempty"`
	Group    study.Turns   `json:"group,omitempty"`
	Cause    Cause         `json:"cause"`
}

// Remedy is a change to the street for an overload that timing cannot cure.
type Remedy struct {
	Node     string        `json:"node"`
	Approach study.Heading `json:"approach"`
	VC       float64       `json:"vc"`
	Kind     string        `json:"id"` // protected-left, left-lane, right-lane, no-parking or more-lanes
}

// Brief is the headline results of a period.
type Brief struct {
	Directions []BriefLink `json:"directions"`
	Segments   []BriefLink `json:"segments"`
	Nodes      []BriefNode `json:"nodes"`
}

// BriefLink is a segment or a direction in a Brief.
type BriefLink struct {
	ID             string  `json:"id"`
	TravelTimeS    float64 `json:"travel_time_s"`
	TravelSpeedKmh float64 `json:"travel_speed_kmh"`
	PctOfBaseFFS   float64 `json:"pct_of_base_ffs"`
	LOS            LOS     `json:"los"`
}

// BriefNode is a node in a Brief.
type BriefNode struct {
	ID          string    `json:"id"`
	FlowVPH     float64   `json:"flow_vph"`
	DelayS      study.Opt `json:"delay_s"`
	LOS         LOS       `json:"los"`
	WorstLOS    LOS       `json:"worst_los"`
	LeftoverVeh float64   `json:"leftover_veh"`
}

// Slice is 15 minutes of the design day.
type Slice struct {
	ID        study.Clock `json:"id"`
	Estimated bool        `json:"estimated"` // some design volumes were scaled by counts nearby
	Brief
}

// Brief keeps the headline results.
func (p *Period) Brief() Brief {
	b := Brief{Directions: []BriefLink{}, Segments: make([]BriefLink, 0, len(p.Segments)), Nodes: []BriefNode{}}
	for i := range p.Directions {
		d := &p.Directions[i]
		b.Directions = append(b.Directions, BriefLink{d.ID.String(), d.TravelTimeS, d.TravelSpeedKmh, d.PctOfBaseFFS, d.LOS})
	}
	for i := range p.Segments {
		s := &p.Segments[i]
		b.Segments = append(b.Segments, BriefLink{s.ID, s.TravelTimeS, s.TravelSpeedKmh, s.PctOfBaseFFS, s.LOS})
	}
	for i := range p.Nodes {
		if n := &p.Nodes[i]; n.Analysed() {
			brief := BriefNode{ID: n.ID, FlowVPH: n.FlowVPH, DelayS: n.DelayS, LOS: n.LOS, WorstLOS: n.WorstLOS}
			for _, g := range n.Groups {
				brief.LeftoverVeh += g.LeftoverVeh
			}
			b.Nodes = append(b.Nodes, brief)
		}
	}
	return b
}
