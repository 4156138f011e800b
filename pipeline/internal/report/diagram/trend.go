package diagram

import (
	"html/template"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// Trend draws the speed of the slowest direction through a study's last runs, or with no segments its
// total delay, so that up is better. It is blank until there are two.
func Trend(runs []results.Run, pr text.Printer) template.HTML {
	const width, height, margin, mostRuns = 110.0, 30.0, 4.0, 30
	var values []float64
	for i := max(0, len(runs)-mostRuns); i < len(runs); i++ {
		if los, slowest := runs[i].Worst(); slowest != nil {
			values = append(values, slowest.TravelSpeedKmh)
		} else if los != "" {
			values = append(values, -runs[i].DelayVehH())
		}
	}
	if len(values) < 2 {
		return ""
	}
	middle, span := (slices.Min(values)+slices.Max(values))/2, max(2, slices.Max(values)-slices.Min(values))
	points := make([]point, len(values))
	for i, v := range values {
		points[i] = point{margin + (width-2*margin)*float64(i)/float64(len(values)-1), height/2 - (height-2*margin)*(v-middle)/span}
	}
	var c canvas
	c.line("arrow fine", points...)
	c.put(`<circle class="head" r="2.5" cx="`, num(points[len(points)-1].x), `" cy="`, num(points[len(points)-1].y), `"/>`)
	return c.svg("trend", pr.T("index.trend"), width, height)
}
