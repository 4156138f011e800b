// Package study is the model: plain metric values, as the user gave them, and the
// findings about them. It does no I/O. A blank stays absent here, so that the stage
// that applies a default can say that it did.
package study

// Study is everything in one study folder.
type Study struct {
	Name string // the folder's
	Settings
	Scenarios []Scenario // base first, and each after the one it starts from
	Counts    Counts
	Field     Field
	Notes     string  // Markdown
	Images    []Image // the logo and the images of the notes
	Inputs    []InputFile
}

// Base is the study itself.
func (s *Study) Base() *Scenario { return &s.Scenarios[0] }

// Image is a picture from the study folder.
type Image struct {
	Path, MediaType string
	Data            []byte
}

// InputFile is a file that was read, for the report's provenance.
type InputFile struct {
	Path   string `json:"id"`
	SHA256 string `json:"sha256"`
}

// Settings are the keys of study.yaml that hold for every scenario.
type Settings struct {
	Title, Place, Client, Analyst, Date, Logo string
	Language                                  string
	USUnits                                   bool
	CSVSeparator                              string // "comma", "semicolon", or blank to follow the language
	Periods                                   []Period
	PerSitePeak                               bool
	DesignDay                                 DesignDay
	Expansion                                 Expansion
	Warrants                                  Warrants
	CRS                                       string
	Simulate                                  bool
	Classes                                   []Class // as given; Counts has those that were counted
}

// Period is a window of the day that is searched for a peak hour.
type Period struct {
	ID         string
	Start, End Clock
}

// WholeDay is the period of a study that names none.
var WholeDay = Period{ID: "peak", End: Midnight}

// DesignDay chooses the counted day that is analysed. The zero value is the busiest.
type DesignDay struct {
	Source
	Date        Date
	WeekdayMean bool
}

// Expansion holds the user's factors from a short count to the annual average.
type Expansion struct {
	Source
	Hourly  [24]Opt
	Weekday [7]Opt // from Sunday
	Month   [12]Opt
}

// Warrants holds the user's changes to the signal warrants.
type Warrants struct {
	SmallTown                   bool
	Hours                       Opt
	MinimumVolume, Interruption WarrantLimits
}

// WarrantLimits are veh/h on the major street and the busier minor approach, with one lane and with more.
type WarrantLimits struct{ MajorOneLane, MajorMoreLanes, MinorOneLane, MinorMoreLanes Opt }

// Method names an edition of the Highway Capacity Manual.
type Method string

// The methods.
const (
	HCM2010 Method = "hcm2010"
	HCM7    Method = "hcm7"
	HCM1994 Method = "hcm1994"
	HCM1985 Method = "hcm1985"
)

// Methods lists the methods, the default first.
var Methods = []Method{HCM2010, HCM7, HCM1994, HCM1985}

// BaseID is the id of the scenario that is the study itself.
const BaseID = "base"

// Scenario is one case to analyse, with all that it inherits already applied.
type Scenario struct {
	Source
	ID, Name, From string
	Method         Method
	HourlyFlows    bool // flows are hourly volumes, not peak 15-minute rates
	Parameters     Parameters
	GrowthFactor   float64
	Retime         bool
	Network
	OwnPhases []Phase // the rows of the scenario's own signals table
	// PlansRetimed tells that Phases came from retiming, here or in a scenario that this one starts from.
	PlansRetimed bool
}

// Parameters are the user's overrides of the method's constants.
type Parameters struct {
	BaseSatFlowVPHPL, HeavyVehiclePCE, SmallVehiclePCE, ProtectedLeftFactor Opt
	StartupLostS, GreenExtensionS, LostTimeS                                Opt
	PHF, HeavyPct, MinCycleS, MaxCycleS                                     Opt
	EvenLanes                                                               bool // lane_utilization: false
}

// NamedParameter is a numeric parameter with its key in study.yaml and its valid range.
type NamedParameter struct {
	Key      string
	Value    *Opt
	Min, Max float64
}

// Named lists the numeric parameters.
func (p *Parameters) Named() []NamedParameter {
	return []NamedParameter{
		{"base_sat_flow_vphpl", &p.BaseSatFlowVPHPL, 500, 4000},
		{"heavy_vehicle_pce", &p.HeavyVehiclePCE, 1, 10},
		{"small_vehicle_pce", &p.SmallVehiclePCE, 0.05, 3},
		{"protected_left_factor", &p.ProtectedLeftFactor, 0.3, 1.2},
		{"startup_lost_s", &p.StartupLostS, 0, 6},
		{"green_extension_s", &p.GreenExtensionS, 0, 10},
		{"lost_time_s", &p.LostTimeS, 0, 10},
		{"phf", &p.PHF, 0.25, 1},
		{"heavy_pct", &p.HeavyPct, 0, 100},
		{"min_cycle_s", &p.MinCycleS, 20, 300},
		{"max_cycle_s", &p.MaxCycleS, 20, 300},
	}
}

// CycleLimitsS are the shortest and longest cycle that retiming may choose.
// A default never contradicts the limit that the user gave.
func (p *Parameters) CycleLimitsS() (shortest, longest float64) {
	shortest = p.MinCycleS.Or(min(DefaultMinCycleS, p.MaxCycleS.Or(DefaultMaxCycleS)))
	return shortest, p.MaxCycleS.Or(max(DefaultMaxCycleS, shortest))
}

// Defaults that hold under every method.
const (
	DefaultWidthM         = 3.6
	DefaultSpeedKmh       = 50.0
	DefaultUpstreamWidthM = 15.0
	DefaultCurbPct        = 100.0
	DefaultPHF            = 0.92
	DefaultHeavyPct       = 3.0
	DefaultMinGreenS      = 7.0
	DefaultMinCycleS      = 50.0
	DefaultMaxCycleS      = 150.0
	DefaultBumpHeightM    = 0.1
)
