package results

import "corridor/pipeline/internal/study"

// Simulation is the mean of several SUMO runs of one period. Each SD is across the seeds.
type Simulation struct {
	Seeds         int            `json:"seeds"`
	Nodes         []SimNode      `json:"nodes"`
	Directions    []SimDirection `json:"directions"`
	Movements     []SimMovement  `json:"movements"`
	TimeLossVehH  float64        `json:"time_loss_veh_h"` // includes the wait to enter
	TimeLossSD    float64        `json:"time_loss_sd_veh_h"`
	CO2Kg         float64        `json:"co2_kg"`
	CO2SD         float64        `json:"co2_sd_kg"`
	DemandVeh     float64        `json:"demand_veh"`
	UnservedVeh   float64        `json:"unserved_veh"`
	TeleportedVeh float64        `json:"teleported_veh"`
	GEHUnder5Pct  float64        `json:"geh_under_5_pct"`
	ServesDemand  bool           `json:"serves_demand"`

	WarmUpS       float64 `json:"warm_up_s"`
	MeasuredS     float64 `json:"measured_s"`
	EntryWaitVehH float64 `json:"entry_wait_veh_h"` // the part of the time loss spent outside the network
	// An unserved vehicle is one or both of these.
	NotEnteredVeh float64 `json:"not_entered_veh"` // still shut out when the measured time ended
	UnfinishedVeh float64 `json:"unfinished_veh"`  // had not arrived when the run ended
}

// SimNode is the time lost on the approaches of a node, and its longest queue.
type SimNode struct {
	ID        string  `json:"id"`
	DelayS    float64 `json:"delay_s"`
	DelaySD   float64 `json:"delay_sd_s"`
	Queue95M  float64 `json:"queue_95_m"`
	Queue95SD float64 `json:"queue_95_sd_m"`
}

// SimDirection is the time to drive the corridor one way.
type SimDirection struct {
	ID           study.Heading `json:"id"`
	TravelTimeS  float64       `json:"travel_time_s"`
	TravelTimeSD float64       `json:"travel_time_sd_s"`
}

// SimMovement sets a simulated flow against the counted one.
type SimMovement struct {
	ID           string        `json:"id"`
	Node         string        `json:"node"`
	Approach     study.Heading `json:"approach"`
	Turn         study.Turn    `json:"turn"`
	CountedVPH   float64       `json:"counted_vph"`
	SimulatedVPH float64       `json:"simulated_vph"`
	GEH          float64       `json:"geh"`
}
