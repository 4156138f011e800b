package results

import "corridor/pipeline/internal/study"

// Node is one intersection in one period.
type Node struct {
	ID            string        `json:"id"`
	Name          string        `json:"name"`
	Control       study.Control `json:"control"`
	StationM      study.Opt     `json:"station_m"`
	FlowVPH       float64       `json:"flow_vph"`
	DelayS        study.Opt     `json:"delay_s"`
	DelayVehH     float64       `json:"delay_veh_h"`
	LOS           LOS           `json:"los"`
	WorstLOS      LOS           `json:"worst_los"`
	LOSLimitsS    *Scale        `json:"los_limits_s,omitempty"`
	CriticalVC    study.Opt     `json:"critical_vc"`
	CriticalRatio study.Opt     `json:"critical_flow_ratio"`
	LostTimeS     study.Opt     `json:"lost_time_s"`
	CycleS        study.Opt     `json:"cycle_s"`
	OffsetS       study.Opt     `json:"offset_s"`
	Phases        []Phase       `json:"phases,omitempty"`
	Approaches    []Approach    `json:"approaches"`
	Caveats       Caveats       `json:"out_of_range,omitempty"`
}

// Analysed reports whether the node has lanes and a control that is modelled.
func (n *Node) Analysed() bool { return len(n.Approaches) > 0 }

// Approach finds an approach by heading, or gives nil.
func (n *Node) Approach(h study.Heading) *Approach {
	for i := range n.Approaches {
		if n.Approaches[i].ID == h {
			return &n.Approaches[i]
		}
	}
	return nil
}

// Groups yields every lane group with its approach.
func (n *Node) Groups(yield func(*Approach, *Group) bool) {
	for i := range n.Approaches {
		a := &n.Approaches[i]
		for k := range a.Groups {
			if !yield(a, &a.Groups[k]) {
				return
			}
		}
	}
}

// Average sets the flows and the flow-weighted delays of the node and its approaches from their groups.
func (n *Node) Average() {
	n.FlowVPH, n.DelayVehH = 0, 0
	nodeSum := 0.0
	for i := range n.Approaches {
		a := &n.Approaches[i]
		a.FlowVPH, a.DelayS = 0, study.Opt{}
		sum := 0.0
		for k := range a.Groups {
			g := &a.Groups[k]
			a.FlowVPH += g.FlowVPH
			sum += g.FlowVPH * g.DelayS
			n.DelayVehH += (g.LeftVPH + g.ThroughVPH + g.RightVPH) * g.DelayS / 3600
		}
		if a.FlowVPH > 0 {
			a.DelayS = study.Some(sum / a.FlowVPH)
		}
		n.FlowVPH += a.FlowVPH
		nodeSum += sum
	}
	if n.DelayS = (study.Opt{}); n.FlowVPH > 0 {
		n.DelayS = study.Some(nodeSum / n.FlowVPH)
	}
}

// Phase is one phase of the plan that was analysed.
type Phase struct {
	ID        string          `json:"id"`
	Movements study.Movements `json:"movements"`
	Permitted study.Movements `json:"-"` // the lefts that must yield
	StartS    float64         `json:"start_s"`
	GreenS    float64         `json:"green_s"`
	YellowS   float64         `json:"yellow_s"`
	AllRedS   float64         `json:"all_red_s"`
}

// Approach is the traffic that arrives at a node with one heading.
type Approach struct {
	ID        study.Heading `json:"id"`
	FlowVPH   float64       `json:"flow_vph"`
	DelayS    study.Opt     `json:"delay_s"`
	LOS       LOS           `json:"los"`
	Movements []Movement    `json:"movements"`
	Groups    []Group       `json:"groups"`
}

// Movement shows how a volume became a flow rate:
// flow = (volume - rtor) × growth / phf × car factor.
type Movement struct {
	ID           study.Turn   `json:"id"`
	Source       study.Source `json:"-"`
	VolumeVPH    Input        `json:"volume_vph"`
	RTORVPH      float64      `json:"rtor_vph"`
	GrowthFactor float64      `json:"growth_factor"`
	PHF          Input        `json:"phf,omitzero"`
	HeavyPct     Input        `json:"heavy_pct"`
	HeavyPCE     study.Opt    `json:"heavy_pce"`
	SmallPct     Input        `json:"small_pct"`
	SmallPCE     Input        `json:"small_pce,omitzero"`
	CarFactor    float64      `json:"car_factor"`
	FlowVPH      float64      `json:"flow_vph"`
}

// Group is a lane group. Queues are per lane; flows and capacity are for the whole group.
type Group struct {
	ID            study.Turns  `json:"id"`
	Source        study.Source `json:"-"`
	Lanes         int          `json:"lanes"`
	FlowVPH       float64      `json:"flow_vph"`
	LeftVPH       float64      `json:"left_vph"`
	ThroughVPH    float64      `json:"through_vph"`
	RightVPH      float64      `json:"right_vph"`
	SatFlowVPH    study.Opt    `json:"sat_flow_vph"`
	CapacityVPH   float64      `json:"capacity_vph"`
	VC            float64      `json:"vc"`
	ArriveOnGreen study.Opt    `json:"arrive_on_green"`
	D1S           study.Opt    `json:"d1_s"`
	D2S           study.Opt    `json:"d2_s"`
	D3S           study.Opt    `json:"d3_s"`
	DelayS        float64      `json:"delay_s"`
	LOS           LOS          `json:"los"`
	QueueMeanVeh  float64      `json:"queue_mean_veh"`
	Queue95Veh    float64      `json:"queue_95_veh"`
	Queue95M      float64      `json:"queue_95_m"`
	StorageM      study.Opt    `json:"storage_m"`
	StorageRatio  study.Opt    `json:"storage_ratio"`
	FillsInPeriod bool         `json:"fills_in_period"`
	LeftoverVeh   float64      `json:"leftover_veh"`
	StopRate      float64      `json:"stop_rate"`
	ReservePCPH   study.Opt    `json:"reserve_capacity_pcph"`
	Signal        *SignalSteps `json:"signal,omitempty"`
	Gaps          []GapSteps   `json:"gap_acceptance,omitempty"`
	Caveats       Caveats      `json:"out_of_range,omitempty"`
}

// TurnVPH is the group's flow of one turn.
func (g *Group) TurnVPH(t study.Turn) float64 {
	return [...]float64{g.LeftVPH, g.ThroughVPH, g.RightVPH}[t]
}

// Store sets the queue's length against the room it has. A vehicle takes
// 25 + 20 × heavy share ft. Demand above capacity fills the room in storage/(v - c).
func (g *Group) Store(storageM study.Opt, heavyPct, periodH float64) {
	spacingM := 7.62 + 6.096*heavyPct/100
	g.Queue95M, g.StorageM = g.Queue95Veh*spacingM, storageM
	if storageM.Set {
		g.StorageRatio = study.Some(g.Queue95M / storageM.V)
		g.FillsInPeriod = storageM.V/spacingM*float64(g.Lanes) < (g.FlowVPH-g.CapacityVPH)*periodH
	}
}

// SignalSteps are the inputs and intermediate values of a lane group at a signal.
type SignalSteps struct {
	BaseSatFlowVPHPL Input `json:"base_sat_flow_vphpl,omitzero"`
	MeasuredVPHPL    Input `json:"sat_flow_vphpl,omitzero"`
	WidthM           Input `json:"width_m,omitzero"`
	GradePct         Input `json:"grade_pct,omitzero"`
	HeavyPCE         Input `json:"heavy_vehicle_pce,omitzero"`
	ParkingPerH      Input `json:"parking_per_h,omitzero"`
	BusesPerH        Input `json:"buses_per_h,omitzero"`
	PedsPerH         Input `json:"peds_per_h,omitzero"`
	BikesPerH        Input `json:"bikes_per_h,omitzero"`
	ReceivingLanes   Input `json:"receiving_lanes,omitzero"`
	IRI              Input `json:"iri,omitzero"`
	SpeedKmh         Input `json:"speed_kmh,omitzero"`
	ArrivalType      Input `json:"arrival_type,omitzero"`
	InitialQueueVeh  Input `json:"initial_queue,omitzero"`
	StartupLostS     Input `json:"startup_lost_s,omitzero"`
	GreenExtensionS  Input `json:"green_extension_s,omitzero"`
	LostTimeS        Input `json:"lost_time_s,omitzero"`
	ProtectedLeft    Input `json:"protected_left_factor,omitzero"`

	HeavyPct      float64 `json:"heavy_pct"`
	FWidth        float64 `json:"f_width"`
	FHeavy        float64 `json:"f_heavy"`
	FGrade        float64 `json:"f_grade"`
	FParking      float64 `json:"f_parking"`
	FBus          float64 `json:"f_bus"`
	FArea         float64 `json:"f_area"`
	FLaneUse      float64 `json:"f_lane_use"`
	FlowFactor    float64 `json:"lane_use_flow_factor"` // U, in the older editions
	FLeftPed      float64 `json:"f_left_ped"`
	FRightPed     float64 `json:"f_right_ped"`
	FTurns        float64 `json:"f_turns"` // s / (N s_th)
	ThroughSatVPH float64 `json:"through_sat_flow_vphpl"`

	GreenS      float64         `json:"effective_green_s"`
	FlowRatio   float64         `json:"flow_ratio"`
	ChainRatio  study.Opt       `json:"critical_flow_ratio"` // the part of FlowRatio on the critical chain
	Free        bool            `json:"free"`
	K           study.Opt       `json:"k"`
	Filtering   study.Opt       `json:"filtering"`
	Progression study.Opt       `json:"progression_factor"`
	M           study.Opt       `json:"m"`
	Q1Veh       float64         `json:"q1_veh"`
	Q2Veh       float64         `json:"q2_veh"`
	Q3Veh       float64         `json:"q3_veh"`
	DecelDelayS float64         `json:"decel_delay_s"`
	Permitted   *PermittedSteps `json:"permitted_left,omitempty"`
}

// PermittedSteps are the intermediate values of a left turn through oncoming traffic.
type PermittedSteps struct {
	OpposingVPH     float64   `json:"opposing_vph"`
	FilterSatVPH    study.Opt `json:"filter_sat_flow_vph"`
	ProtectedS      float64   `json:"protected_green_s"`
	ProtectedSatVPH float64   `json:"protected_sat_flow_vphpl"`
	PermittedS      float64   `json:"permitted_green_s"`
	OpposingQueueS  float64   `json:"opposing_queue_s"`
	UnblockedS      float64   `json:"unblocked_green_s"`
	BeforeFirstS    float64   `json:"before_first_left_s"`
	LeftShare       float64   `json:"left_share"`
	FreeSatVPH      study.Opt `json:"before_first_left_sat_flow_vphpl"`
	WaitingSatVPH   study.Opt `json:"waiting_sat_flow_vphpl"`
	GapSatVPH       study.Opt `json:"unblocked_sat_flow_vphpl"`
	EL1             study.Opt `json:"el1"`
	EL2             study.Opt `json:"el2"`
	SneakersVeh     study.Opt `json:"sneakers_veh"`
	FM              study.Opt `json:"fm"`
}

// GapSteps are the intermediate values of a movement that gives way.
type GapSteps struct {
	ID             study.Turn `json:"id"`
	FlowVPH        float64    `json:"flow_vph"`
	ConflictingVPH float64    `json:"conflicting_vph"`
	CriticalS      float64    `json:"critical_headway_s"`
	FollowUpS      float64    `json:"follow_up_s"`
	PotentialVPH   float64    `json:"potential_capacity_vph"`
	Impedance      float64    `json:"impedance"`
	CapacityVPH    float64    `json:"capacity_vph"`
}

// AllVPH is the flow with the right turns on red, which use the street though not the green.
func (m *Movement) AllVPH() float64 {
	onRed := m.RTORVPH * m.GrowthFactor * m.CarFactor
	if m.PHF.Origin != "" {
		onRed /= m.PHF.Value
	}
	return m.FlowVPH + onRed
}

// HourlyVPH is the vehicles in the hour, whatever their size.
func (m *Movement) HourlyVPH() float64 { return m.VolumeVPH.Value * m.GrowthFactor }

// Turns is every turn that the approach has a lane for.
func (a *Approach) Turns() (all study.Turns) {
	for k := range a.Groups {
		all |= a.Groups[k].ID
	}
	return all
}
