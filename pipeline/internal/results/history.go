package results

import (
	"slices"
	"strings"
	"time"

	"corridor/pipeline/internal/study"
)

// Run is the headline results of one computation, as history.json keeps them. Like results.json
// it is stored data: fields are added, never renamed or removed.
type Run struct {
	Time      time.Time  `json:"time"`
	Version   string     `json:"version"`
	Title     string     `json:"title"`
	Language  string     `json:"language"`
	USUnits   bool       `json:"us_units"`
	Headlines []Headline `json:"headlines"`
	Warnings  []Flag     `json:"warnings"`
}

// Headline is one period of one scenario.
type Headline struct {
	Scenario   string      `json:"scenario"`
	Period     string      `json:"period"`
	LOS        LOS         `json:"los"`
	DelayVehH  float64     `json:"delay_veh_h"`
	Directions []BriefLink `json:"directions"`
}

// Flag is a warning about the study itself, without the figures that change from run to run.
type Flag struct {
	Code  study.Code `json:"code"`
	Sites string     `json:"sites"`
}

// Record is what the outputs folder knows of a study.
type Record struct {
	Name    string
	Runs    []Run // oldest first
	Failure *Failure
}

// Failure is why the last run of a study wrote nothing.
type Failure struct {
	Time   time.Time `json:"time"`
	Reason string    `json:"reason"`
}

// Headlines keeps what the history needs of the results.
func (r *Results) Headlines() (headlines []Headline, warnings []Flag) {
	headlines, warnings = []Headline{}, []Flag{}
	for i := range r.Scenarios {
		for k := range r.Scenarios[i].Periods {
			if p := &r.Scenarios[i].Periods[k]; p.HeadlineLOS() != "" {
				headlines = append(headlines, Headline{r.Scenarios[i].ID, p.ID, p.HeadlineLOS(), p.DelayVehH.V, p.Brief().Directions})
			}
		}
	}
	for _, f := range r.Findings {
		if flag := (Flag{f.Code, strings.Join(f.Sites, ", ")}); f.Severity == study.Warning && f.Scenario == nil && !slices.Contains(warnings, flag) {
			warnings = append(warnings, flag)
		}
	}
	return headlines, warnings
}

// DelayVehH is the study's own total delay, over its periods.
func (r *Run) DelayVehH() (sum float64) {
	for _, h := range r.Headlines {
		if h.Scenario == study.BaseID {
			sum += h.DelayVehH
		}
	}
	return sum
}

// Worst gives the study's own worst level in any period, and its slowest direction.
func (r *Run) Worst() (los LOS, slowest *BriefLink) {
	for _, h := range r.Headlines {
		if h.Scenario != study.BaseID {
			continue
		}
		los = max(los, h.LOS)
		for i := range h.Directions {
			if d := &h.Directions[i]; slowest == nil || d.PctOfBaseFFS < slowest.PctOfBaseFFS {
				slowest = d
			}
		}
	}
	return los, slowest
}
