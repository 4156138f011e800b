package results

import "corridor/pipeline/internal/study"

// Site is the summary of the counts at one place.
type Site struct {
	ID         string       `json:"id"`
	MeanDaily  float64      `json:"mean_daily"`
	MeanHours  float64      `json:"mean_hours"` // counted per day
	AADT       study.Opt    `json:"aadt"`
	Days       []Day        `json:"days"`
	DesignDay  *study.Date  `json:"design_day"` // null for a weekday mean, or with no interval counts
	Intervals  []Bar        `json:"intervals"`  // of the design day
	DesignPeak []Peak       `json:"design_peaks"`
	Source     study.Source `json:"-"`
}

// Day is the counts of one site on one day.
type Day struct {
	ID      study.Date         `json:"id"`
	Total   float64            `json:"total"`
	Hours   float64            `json:"hours"`
	Classes map[string]float64 `json:"classes"`
	Peaks   []Peak             `json:"peaks"`
}

// Peak is the hour analysed in a period.
type Peak struct {
	ID       string      `json:"id"`
	Start    study.Clock `json:"start"`
	Volume   float64     `json:"volume"`
	Max15Min study.Opt   `json:"max_15min"`
	PHF      study.Opt   `json:"phf"`
	// Approaches is set for the design day's peaks at a turning count.
	Approaches []CountedApproach `json:"approaches,omitempty"`
}

// CountedApproach is the vehicles of each turn in a peak hour. A turn that was not counted is null.
type CountedApproach struct {
	ID         study.Heading `json:"id"`
	LeftVPH    study.Opt     `json:"left_vph"`
	ThroughVPH study.Opt     `json:"through_vph"`
	RightVPH   study.Opt     `json:"right_vph"`
	UTurnVPH   study.Opt     `json:"u_turn_vph"`
}

// ByTurn gives the volumes in the order of study.Turn.
func (a *CountedApproach) ByTurn() [4]*study.Opt {
	return [4]*study.Opt{&a.LeftVPH, &a.ThroughVPH, &a.RightVPH, &a.UTurnVPH}
}

// Bar is the vehicles counted in an interval.
type Bar struct {
	Start   study.Clock `json:"id"`
	End     study.Clock `json:"end"`
	Volume  float64     `json:"volume"`
	Partial bool        `json:"partial,omitempty"`
}

// Warrant tells whether the volumes at a node justify a signal.
type Warrant struct {
	ID            string        `json:"id"`
	HoursCounted  int           `json:"hours_counted"`
	HoursNeeded   int           `json:"hours_needed"`
	Reduced       bool          `json:"reduced"` // limits at 70%
	MinimumVolume WarrantTest   `json:"minimum_volume"`
	Interruption  WarrantTest   `json:"interruption"`
	Combined      WarrantTest   `json:"combined"`
	Hours         []WarrantHour `json:"hours"`
}

// WarrantTest is one warrant. The combined one has no limits of its own.
type WarrantTest struct {
	MajorVPH study.Opt `json:"major_vph"`
	MinorVPH study.Opt `json:"minor_vph"`
	HoursMet int       `json:"hours_met"`
	Met      bool      `json:"met"`
}

// WarrantHour is one counted hour: the major street both ways, and the busier minor approach.
type WarrantHour struct {
	Start    study.Clock `json:"id"`
	MajorVPH float64     `json:"major_vph"`
	MinorVPH float64     `json:"minor_vph"`
}
