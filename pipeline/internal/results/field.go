package results

import (
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Field is the statistics of the field studies.
type Field struct {
	SpotSpeeds   []SpotSpeeds   `json:"spot_speeds"`
	TravelTimes  []TravelTimes  `json:"travel_times"`
	StoppedDelay []StoppedDelay `json:"stopped_delay"`
	Saturation   []Saturation   `json:"saturation"`
}

// Sample is what every field study has.
type Sample struct {
	ID      string       `json:"id"`
	Source  study.Source `json:"-"`
	N       int          `json:"n"`
	NeededN int          `json:"needed_n"`
	Name    text.Arg     `json:"-"` // the place, in words
}

// Bin is one bar of a histogram: the values in [From, To).
type Bin struct {
	From          float64 `json:"from"`
	To            float64 `json:"to"`
	N             float64 `json:"n"`
	CumulativePct float64 `json:"cumulative_pct"`
}

// SpotSpeeds is the speeds at one site.
type SpotSpeeds struct {
	Sample
	MeanKmh      float64   `json:"mean_kmh"`
	SpaceMeanKmh float64   `json:"space_mean_kmh"`
	SDKmh        study.Opt `json:"sd_kmh"`
	P15Kmh       float64   `json:"p15_kmh"`
	P50Kmh       float64   `json:"p50_kmh"`
	P85Kmh       float64   `json:"p85_kmh"`
	FreeFlowKmh  study.Opt `json:"free_flow_kmh"`
	ModelFFSKmh  study.Opt `json:"model_ffs_kmh"`
	Histogram    []Bin     `json:"histogram"`
}

// TravelTimes is the runs over one stretch.
type TravelTimes struct {
	Sample
	LengthM         float64      `json:"length_m"`
	MeanS           float64      `json:"mean_s"`
	CI95S           study.Opt    `json:"ci95_s"` // half the width of the interval
	StoppedS        float64      `json:"stopped_s"`
	TravelSpeedKmh  float64      `json:"travel_speed_kmh"`
	RunningSpeedKmh float64      `json:"running_speed_kmh"`
	CongestionIndex study.Opt    `json:"congestion_index"`
	ModelS          study.Opt    `json:"model_travel_time_s"`
	GapPct          study.Opt    `json:"gap_pct"` // of the model over the measurement
	Causes          []DelayCause `json:"causes"`
	RunsS           []float64    `json:"runs_s"`
}

// DelayCause is the time stopped for one reason, as a mean per run.
type DelayCause struct {
	ID       string  `json:"id"`
	StoppedS float64 `json:"stopped_s"`
}

// StoppedDelay is the delay measured at one site.
type StoppedDelay struct {
	Sample
	Arrivals      float64   `json:"arrivals"`
	StoppedVehS   float64   `json:"stopped_veh_s"`
	DelayS        float64   `json:"delay_s"`
	ControlDelayS float64   `json:"control_delay_s"`
	ModelDelayS   study.Opt `json:"model_control_delay_s"`
	Histogram     []Bin     `json:"histogram"`
}

// Saturation is the queue discharge of one movement, at one site or at all.
type Saturation struct {
	Sample
	Site            string      `json:"-"` // blank for all the sites together
	Movement        study.Turns `json:"movement"`
	HeadwayS        float64     `json:"headway_s"`
	SatFlowVPHPL    float64     `json:"sat_flow_vphpl"`
	BaseVPHPL       float64     `json:"base_sat_flow_vphpl"`
	FactorMean      float64     `json:"factor_mean"`
	FactorMedian    float64     `json:"factor_median"`
	FactorGeometric float64     `json:"factor_geometric_mean"`
	FactorHarmonic  float64     `json:"factor_harmonic_mean"`
	FactorSD        study.Opt   `json:"factor_sd"`
	FactorSkew      study.Opt   `json:"factor_skew"`
	FactorCI95      study.Opt   `json:"factor_ci95"`
	ModelVPHPL      study.Opt   `json:"model_sat_flow_vphpl"`
	Histogram       []Bin       `json:"histogram"`
}
