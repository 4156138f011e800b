package report

import (
	"slices"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func (b *builder) day() {
	profile := b.base.Profile
	if len(profile) < 4 {
		return
	}
	b.section("day")
	b.say("day.intro")
	if slices.ContainsFunc(profile, func(s results.Slice) bool { return s.Estimated }) {
		b.aside("day.estimated")
	}
	axes := chart.Axes{X: b.T("axis.hour")}
	t := b.newTable(b.head("start", text.Count))
	var rows []string
	var levels [][]results.LOS
	columns := make([]int, len(profile))
	for i, s := range profile {
		if i > 0 && s.ID > profile[i-1].ID+study.Quarter { // leave a blank where nothing was counted
			axes.Categories = append(axes.Categories, "…")
		}
		columns[i], axes.Categories = len(axes.Categories), append(axes.Categories, s.ID.String())
		t.Add(sheet.Text(s.ID.String()))
	}
	addRow := func(name string, q text.Quantity, at func(*results.Slice) (study.Opt, results.LOS)) {
		rows, levels, t.Columns = append(rows, name), append(levels, make([]results.LOS, len(axes.Categories))), append(t.Columns, sheet.Column{Label: name, Quantity: q})
		for i := range profile {
			value, los := at(&profile[i])
			levels[len(levels)-1][columns[i]], t.Rows[i].Cells = los, append(t.Rows[i].Cells, sheet.Opt(value))
		}
	}
	for k, s := range profile[0].Segments {
		addRow(s.ID, text.Speed, func(s *results.Slice) (study.Opt, results.LOS) {
			return study.Some(s.Segments[k].TravelSpeedKmh), s.Segments[k].LOS
		})
	}
	for _, n := range profile[0].Nodes {
		addRow(b.T("col.node")+" "+n.ID, text.Seconds, func(s *results.Slice) (study.Opt, results.LOS) {
			i := slices.IndexFunc(s.Nodes, func(other results.BriefNode) bool { return other.ID == n.ID })
			if i < 0 {
				return study.Opt{}, ""
			} else if s.Nodes[i].LOS == "" {
				return s.Nodes[i].DelayS, s.Nodes[i].WorstLOS
			}
			return s.Nodes[i].DelayS, s.Nodes[i].LOS
		})
	}
	b.chart(b.T("fig.day"), chart.Levels(axes, rows, levels))
	b.figuresOf(b.T("table.day"), t)
}
