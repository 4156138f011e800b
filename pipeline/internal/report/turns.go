package report

import (
	"slices"

	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// countedTurns shows the peak hours of turning counts. A node that is analysed has its diagram among the intersections.
func (b *builder) countedTurns(sites []*results.Site) {
	b.nest("pair", "", func() {
		for _, site := range sites {
			if n := b.base.Periods[0].Node(site.ID); n != nil && n.Analysed() {
				continue
			}
			for _, peak := range pointers(site.DesignPeak) {
				if peak.Approaches != nil {
					caption := b.T("fig.counted-turns", text.Str(site.ID)) + ", " + hourRange(peak.Start)
					b.diagram(caption, diagram.CountedTurns(site.ID, peak, b.Printer))
				}
			}
		}
	})
	b.figuresOf(b.T("table.counted-turns"), b.countedTurnTable(sites))
}

func (b *builder) countedTurnTable(sites []*results.Site) *sheet.Table {
	t := b.newTable(b.head("site", text.Count), b.head("period", text.Count), b.head("peak_start", text.Count), b.head("approach", text.Count),
		b.head("left_vph", text.Flow), b.head("through_vph", text.Flow), b.head("right_vph", text.Flow), b.head("u_turn_vph", text.Flow))
	for _, site := range sites {
		for _, peak := range pointers(site.DesignPeak) {
			hour := []sheet.Cell{sheet.Text(site.ID), sheet.Named(peak.ID, b.periodName(peak.ID)), sheet.Named(peak.Start.String(), hourRange(peak.Start))}
			for _, a := range pointers(peak.Approaches) {
				cells := append(slices.Clone(hour), b.headingCell(a.ID))
				for _, volume := range a.ByTurn() {
					cells = append(cells, sheet.Opt(*volume))
				}
				t.Add(cells...)
			}
		}
	}
	return t
}
