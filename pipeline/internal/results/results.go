// Package results is the value that the stages fill and the report shows. Its JSON
// form is results.json, a public contract: fields are added, never renamed or removed.
// Values are metric and unrounded.
package results

import (
	"strconv"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Format is the version of results.json.
const Format = 1

// Results is everything computed for one study.
type Results struct {
	Format    int               `json:"format"`
	Study     string            `json:"study"`
	Title     string            `json:"title"`
	Version   string            `json:"version"`
	Findings  []Finding         `json:"findings"`
	Classes   []study.Class     `json:"classes"`
	Counts    []Site            `json:"counts"`
	Field     Field             `json:"field"`
	Warrants  []Warrant         `json:"warrants"`
	Scenarios []Scenario        `json:"scenarios"`
	Best      *string           `json:"best_scenario"` // for today's demand; null when none beats base
	Defaults  []Default         `json:"defaults"`
	Inputs    []study.InputFile `json:"inputs"`
}

// Finding is a study.Finding in the reader's language.
type Finding struct {
	ID       string         `json:"id"`
	Code     study.Code     `json:"code"`
	Severity study.Severity `json:"severity"`
	File     *string        `json:"file"`
	Line     *int           `json:"line"`
	Column   *string        `json:"column"`
	Scenario *string        `json:"scenario"`
	Sites    []string       `json:"sites"`
	Message  string         `json:"message"`
}

// Render writes findings for a reader.
func Render(found study.Findings, p text.Printer) []Finding {
	rendered := make([]Finding, len(found))
	for i, f := range found {
		rendered[i] = Finding{
			ID: strconv.Itoa(i + 1), Code: f.Code, Severity: f.Severity,
			File: orNull(f.File), Line: orNull(f.Line), Column: orNull(f.Column), Scenario: orNull(f.Scenario),
			Sites: append([]string{}, f.Sites...), Message: p.Say(f.Message),
		}
	}
	return rendered
}

func orNull[V comparable](v V) *V {
	var zero V
	if v == zero {
		return nil
	}
	return &v
}

// Default is a value that the user did not give, and where it was used.
type Default struct {
	Name  string   `json:"id"`
	Value float64  `json:"value"`
	Sites []string `json:"sites"`
}

// Origin says where an input came from.
type Origin string

// The origins.
const (
	Measured  Origin = "measured" // counted, or a field value that replaces the model's
	Given     Origin = "given"
	Defaulted Origin = "default"
	Computed  Origin = "computed"
)

// Input is a value that a calculation used. A blank Origin means that it played no part.
type Input struct {
	Value  float64 `json:"value"`
	Origin Origin  `json:"origin"`
}

// InputOf is the user's value, else the default.
func InputOf(given study.Opt, fallback float64) Input {
	if given.Set {
		return Input{given.V, Given}
	}
	return Input{fallback, Defaulted}
}

// Optional is the user's value, for an input that has no default.
func Optional(given study.Opt, origin Origin) Input {
	if given.Set {
		return Input{given.V, origin}
	}
	return Input{}
}

// Caveat records that a formula was used outside its range, and was bounded.
type Caveat struct {
	Kind  string  `json:"id"`
	Value float64 `json:"value"`
	Limit float64 `json:"limit"`
}

// Caveats is a list of Caveat.
type Caveats []Caveat

// Add records a caveat, once for each kind.
func (c *Caveats) Add(kind string, value, limit float64) {
	for _, have := range *c {
		if have.Kind == kind {
			return
		}
	}
	*c = append(*c, Caveat{kind, value, limit})
}

// Bound keeps value within [low, high], and records a caveat when it had to.
func (c *Caveats) Bound(kind string, value, low, high float64) float64 {
	const rounding = 1e-6
	bounded := min(max(value, low), high)
	if value < low-rounding || value > high+rounding {
		c.Add(kind, value, bounded)
	}
	return bounded
}

// LOS is a level of service, "A" to "F". Blank, null in JSON, where the method gives none.
// Letters compare as strings: the greater is the worse.
type LOS string

// F is the worst level.
const F LOS = "F"

// MarshalJSON writes the letter or null.
func (l LOS) MarshalJSON() ([]byte, error) {
	if l == "" {
		return []byte("null"), nil
	}
	return []byte(`"` + l + `"`), nil
}

// Letter is the level at position i, from 0 for A.
func Letter(i int) LOS { return LOS("ABCDEF"[i : i+1]) }

// Rank is the position of the level, from 0 for A; -1 for none.
func (l LOS) Rank() int {
	if l == "" {
		return -1
	}
	return int(l[0] - 'A')
}

// Scale holds the limits of levels A to E.
type Scale [5]float64

// AtMost grades a value that is better when lower, such as a delay.
func (s Scale) AtMost(v float64) LOS { return s.first(func(limit float64) bool { return v <= limit }) }

// Above grades a value that must exceed its limit, such as a share of free-flow speed.
func (s Scale) Above(v float64) LOS { return s.first(func(limit float64) bool { return v > limit }) }

// AtLeast grades a value that must reach its limit.
func (s Scale) AtLeast(v float64) LOS { return s.first(func(limit float64) bool { return v >= limit }) }

func (s Scale) first(meets func(limit float64) bool) LOS {
	for i, limit := range s {
		if meets(limit) {
			return Letter(i)
		}
	}
	return F
}
