package report

import (
	"slices"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Terminal is the short table of levels that a run prints.
func Terminal(run *results.Run, p text.Printer) string {
	b := &builder{Printer: p}
	t := b.newTable(b.head("scenario", text.Count), b.head("period", text.Count), b.head("los", text.Count), b.head("delay_veh_h", text.VehicleHours))
	for _, h := range study.Headings {
		t.Columns = append(t.Columns, sheet.Column{Label: text.Capital(h.Arg()(p))})
	}
	several := slices.ContainsFunc(run.Headlines, func(h results.Headline) bool { return h.Period != run.Headlines[0].Period })
	for _, h := range run.Headlines {
		cells := make([]sheet.Cell, len(t.Columns))
		copy(cells, []sheet.Cell{sheet.Text(h.Scenario), sheet.Text(h.Period).If(several), sheet.LOS(h.LOS), sheet.Num(h.DelayVehH).If(h.DelayVehH > 0)})
		for _, d := range h.Directions {
			if k := slices.Index(study.Headings, study.ParseHeading(d.ID)); k >= 0 {
				cells[4+k] = sheet.Text(string(d.LOS) + "  " + p.Amount(d.TravelSpeedKmh, text.Speed))
			}
		}
		t.Add(cells...)
	}
	return t.Plain(p)
}

// TerminalCounts is the table of days and peak hours that the counts command prints.
func TerminalCounts(sites []results.Site, p text.Printer) string {
	b := &builder{Printer: p}
	t := b.dayTable(sites, b.peakFields()[1:])
	for _, row := range t.Rows {
		row.Cells[1] = row.Cells[1].ByID()
	}
	return t.Plain(p)
}
