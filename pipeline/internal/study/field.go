package study

// Field is the measurements in the field folder.
type Field struct {
	SpotSpeeds   []SpotSpeed
	TravelTimes  []TravelTime
	StoppedDelay []StoppedSample
	Saturation   []SaturationCycle
}

// SpotSpeed is one vehicle, or a group at one speed.
type SpotSpeed struct {
	Source    `csv:"-"`
	Site      string `csv:"site"`
	SpeedKmh  Opt    `csv:"speed_kmh"`
	DistanceM Opt    `csv:"distance_m"`
	TimeS     Opt    `csv:"time_s"`
	Vehicles  Opt    `csv:"vehicles"`
	HeadwayS  Opt    `csv:"headway_s"`
}

// Kmh is the speed, as given or from the distance and the time.
func (s *SpotSpeed) Kmh() float64 {
	if s.SpeedKmh.Set {
		return s.SpeedKmh.V
	}
	return 3.6 * s.DistanceM.V / s.TimeS.V
}

// TravelTime is a run over a segment. Further rows of the same run add stops with other causes.
type TravelTime struct {
	Source   `csv:"-"`
	Segment  string `csv:"segment"`
	Run      string `csv:"run"`
	TravelS  Opt    `csv:"travel_s"`
	StoppedS Opt    `csv:"stopped_s"`
	Cause    string `csv:"cause"`
	LengthM  Opt    `csv:"length_m"`
}

// StoppedSample is one count of the vehicles that stand in an approach.
type StoppedSample struct {
	Source    `csv:"-"`
	Site      string  `csv:"site"`
	Approach  Heading `csv:"approach"`
	IntervalS Opt     `csv:"interval_s"`
	Stopped   Opt     `csv:"stopped"`
	Arrivals  Opt     `csv:"arrivals"`
}

// SaturationCycle is the discharge of one queue: when its 4th and its last vehicle crossed.
type SaturationCycle struct {
	Source       `csv:"-"`
	Site         string  `csv:"site"`
	Movement     Turns   `csv:"movement"`
	T4S          float64 `csv:"t4_s"`
	LastS        float64 `csv:"last_s"`
	LastPosition int     `csv:"last_position"`
}

// Place is the site, and the approach if there is one.
func (s *StoppedSample) Place() string {
	if s.Approach == 0 {
		return s.Site
	}
	return s.Site + "-" + s.Approach.String()
}

// Run is one drive over a segment, from all its rows.
type Run struct {
	Source
	Segment           string
	TravelS, StoppedS float64
	LengthM           Opt
	Rows              []TravelTime
}

// Runs joins the rows of each run. A row with another travel time than its run's is a run of its own.
func Runs(rows []TravelTime) []Run {
	var runs []Run
	last := map[[2]string]int{}
	for _, row := range rows {
		key := [2]string{row.Segment, row.Run}
		i, seen := last[key]
		if !seen || (row.TravelS.Set && runs[i].TravelS > 0 && (row.Run == "" || row.TravelS.V != runs[i].TravelS)) {
			i, last[key] = len(runs), len(runs)
			runs = append(runs, Run{Source: row.Source, Segment: row.Segment})
		}
		r := &runs[i]
		r.TravelS, r.StoppedS, r.LengthM = row.TravelS.Or(r.TravelS), r.StoppedS+row.StoppedS.V, row.LengthM.Else(r.LengthM)
		r.Rows = append(r.Rows, row)
	}
	return runs
}

// GroupBy gathers rows by a key, in the order that the keys first appear.
func GroupBy[Row any, Key comparable](rows []Row, key func(*Row) Key) [][]Row {
	var groups [][]Row
	position := map[Key]int{}
	for i := range rows {
		k := key(&rows[i])
		if _, seen := position[k]; !seen {
			position[k], groups = len(groups), append(groups, nil)
		}
		groups[position[k]] = append(groups[position[k]], rows[i])
	}
	return groups
}
