package study

// ClassKind is how a vehicle class enters the analysis.
type ClassKind string

// The kinds. Ignored classes stay out of every total.
const (
	Light   ClassKind = "light"
	Heavy   ClassKind = "heavy"
	Small   ClassKind = "small"
	Ignored ClassKind = "ignore"
)

// Class is a kind of vehicle in the counts.
type Class struct {
	ID   string    `json:"id"`
	Name string    `json:"name"`
	Kind ClassKind `json:"kind"`
	PCE  Opt       `json:"pce"`
	// Family is the usual class that the name was recognised as, such as "mototaxi", or blank.
	Family string `json:"-"`
}

// Unclassified is the id of the class of a count that does not tell vehicles apart.
const Unclassified = "vehicles"

// Counts are all the field counts of a study.
type Counts struct {
	Classes []Class
	Sites   []Site
}

// Site is the counts at one place.
type Site struct {
	Source
	ID        string
	Streams   []Stream
	Intervals []Interval // by day and start, with no overlap
}

// Stream is one class making one movement.
type Stream struct {
	Approach Heading
	Label    string // what the file calls an approach that has no heading
	Turn     Turn
	Class    int // index into Classes
}

// Interval is what was counted at a site between two times.
type Interval struct {
	Day        Date
	Start, End Clock
	Partial    bool // some stream was not counted, so it cannot be in a peak hour
	File       *string
	Line       int32
	Vehicles   []float32 // by stream
}

// Source is the first row of the interval.
func (iv *Interval) Source() Source { return Source{*iv.File, int(iv.Line)} }

// Total is the vehicles of all streams.
func (iv *Interval) Total() float64 {
	sum := 0.0
	for _, n := range iv.Vehicles {
		sum += float64(n)
	}
	return sum
}

// Days splits the intervals by day.
func (s *Site) Days() [][]Interval {
	var days [][]Interval
	first := 0
	for i := range s.Intervals {
		if i+1 == len(s.Intervals) || s.Intervals[i+1].Day != s.Intervals[i].Day {
			days, first = append(days, s.Intervals[first:i+1]), i+1
		}
	}
	return days
}

// Site finds a site by id, or gives nil.
func (c *Counts) Site(id string) *Site {
	for i := range c.Sites {
		if c.Sites[i].ID == id {
			return &c.Sites[i]
		}
	}
	return nil
}
