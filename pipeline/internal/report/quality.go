package report

import (
	"slices"
	"strings"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func sentence(message string) string { return text.Capital(strings.TrimSuffix(message, ".")) + "." }

func where(f *results.Finding) string {
	at := study.Source{}
	if f.File != nil {
		at.File = *f.File
	}
	if f.Line != nil {
		at.Line = *f.Line
	}
	return at.String()
}

func (b *builder) quality() {
	b.section("quality")
	var warnings, notes, elsewhere []results.Finding
	for _, f := range b.results.Findings {
		switch {
		case f.Scenario != nil:
			elsewhere = append(elsewhere, f)
		case f.Severity == study.Warning:
			warnings = append(warnings, f)
		default:
			notes = append(notes, f)
		}
	}
	if warnings == nil {
		b.say("quality.clean")
	} else {
		b.say("quality.intro")
	}
	b.findings(warnings, 3)
	b.nest("fold", b.T("quality.notes", text.Int(len(notes))), func() { b.findings(notes, 10) })
	for _, own := range study.GroupBy(elsewhere, func(f *results.Finding) string { return *f.Scenario }) {
		b.nest("fold", b.T("quality.scenario", text.Str(b.scenarioName(*own[0].Scenario)), text.Int(len(own))), func() { b.findings(own, 10) })
	}
	b.assumptions()
}

// findings groups a ranked list by its codes, and folds what passes the first few of each.
func (b *builder) findings(list []results.Finding, open int) {
	const most = 100
	for _, group := range study.GroupBy(list, func(f *results.Finding) study.Code { return f.Code }) {
		var items []item
		for _, f := range pointers(group[:min(len(group), most)]) {
			items = append(items, item{Text: sentence(f.Message), Detail: where(f)})
		}
		if len(group) > most {
			items = append(items, item{Text: b.T("quality.rest", text.Int(len(group)-most))})
		}
		shown := len(items)
		if shown > open+1 {
			shown = open
		}
		b.add(block{Kind: "findings", Text: text.Capital(b.T("code." + string(group[0].Code))), Label: string(group[0].Severity), Items: items[:shown]})
		if shown < len(items) {
			b.nest("fold", b.T("quality.more", text.Int(len(group)-shown)), func() { b.add(block{Kind: "list", Items: items[shown:]}) })
		}
	}
}

// quantities gives the unit of each input that a default or a parameter can set; any other is a plain count.
var quantities = map[string]*text.Quantity{
	"phf": &text.Ratio, "small_pct": &text.Percent, "heavy_pct": &text.Percent, "grade_pct": &text.Percent, "curb_pct": &text.WholePercent,
	"median_pct": &text.WholePercent, "parking_pct": &text.WholePercent, "small_vehicle_pce": &text.Ratio, "heavy_vehicle_pce": &text.Ratio,
	"protected_left_factor": &text.Factor, "base_sat_flow_vphpl": &text.Flow, "startup_lost_s": &text.Seconds, "green_extension_s": &text.Seconds,
	"lost_time_s": &text.Seconds, "min_cycle_s": &text.WholeSeconds, "max_cycle_s": &text.WholeSeconds, "width_m": &text.Width, "bump_height_m": &text.Width,
	"upstream_width_m": &text.Length, "speed_kmh": &text.Speed, "speed_limit_kmh": &text.Speed, "ffs_kmh": &text.Speed, "iri": &text.Roughness,
}

func (b *builder) valueCell(name string, v float64) sheet.Cell {
	q := text.Count
	if known := quantities[name]; known != nil {
		q = *known
	}
	return sheet.Text(b.Amount(v, q)).Right()
}

func (b *builder) assumptions() {
	defaults := b.newTable(b.head("input", text.Count), b.head("value", text.Count), b.head("where", text.Count))
	for _, d := range b.results.Defaults {
		defaults.Add(sheet.Text(b.T("col."+d.Name)), b.valueCell(d.Name, d.Value), sheet.Text(b.List(d.Sites)))
	}
	overrides := b.newTable(b.head("input", text.Count), b.head("value", text.Count), b.head("scenario", text.Count))
	for _, s := range pointers(b.study.Scenarios) {
		var parent study.Scenario
		if s.From != "" {
			parent = b.study.Scenarios[b.position(s.From)]
		}
		name, inherited := sheet.Text(b.scenarioName(s.ID)), parent.Parameters.Named()
		for i, p := range s.Parameters.Named() {
			if *p.Value != *inherited[i].Value {
				overrides.Add(sheet.Text(b.T("col."+p.Key)), b.valueCell(p.Key, p.Value.V), name)
			}
		}
		if s.Parameters.EvenLanes != parent.Parameters.EvenLanes {
			overrides.Add(sheet.Text(b.T("col.lane_utilization")), b.yesNo(!s.Parameters.EvenLanes).Right(), name)
		}
		if s.HourlyFlows != parent.HourlyFlows {
			overrides.Add(sheet.Text(b.T("col.uses_phf")), b.yesNo(!s.HourlyFlows).Right(), name)
		}
		b.knownValues(overrides, s, &parent, name)
	}
	classes := b.newTable(b.head("class", text.Count), b.head("kind", text.Count), b.head("pce", text.Ratio))
	for _, c := range pointers(b.results.Classes) {
		if c.ID != study.Unclassified {
			classes.Add(sheet.Text(c.Name), sheet.Text(b.T("kind."+string(c.Kind))), sheet.Opt(c.PCE))
		}
	}
	if len(defaults.Rows)+len(overrides.Rows)+len(classes.Rows) == 0 {
		return
	}
	b.heading(b.T("quality.assumptions"))
	b.table(b.T("table.defaults"), defaults)
	b.table(b.T("table.overrides"), overrides)
	b.table(b.T("table.classes"), classes)
	if slices.ContainsFunc(b.results.Classes, func(c study.Class) bool { return c.Kind == study.Small }) && b.base.Periods[0].HeadlineLOS() != "" {
		b.aside("quality.small")
	}
}

// knownValues lists the measured or given values that stand in for the model's.
func (b *builder) knownValues(t *sheet.Table, s, parent *study.Scenario, scenario sheet.Cell) {
	add := func(key string, places []string) {
		if places != nil {
			t.Add(sheet.Text(b.T("quality.known", text.Key("col."+key), text.Names(slices.Compact(places)))), sheet.Text(b.T("quality.see-sheets")).Right(), scenario)
		}
	}
	for i, key := range []string{"base_ffs_kmh", "ffs_kmh", "flow_vph", "access_delay_s", "through_delay_s"} {
		var places []string
		for _, row := range pointers(s.Segments) {
			if [...]study.Opt{row.BaseFFSKmh, row.FFSKmh, row.FlowVPH, row.AccessDelayS, row.ThroughDelayS}[i].Set && !slices.Contains(parent.Segments, *row) {
				places = append(places, row.ID)
			}
		}
		add(key, places)
	}
	var places []string
	for _, row := range pointers(s.Lanes) {
		if row.SatFlowVPHPL.Set && !slices.Contains(parent.Lanes, *row) {
			places = append(places, row.Node)
		}
	}
	add("sat_flow_vphpl", places)
}

func (b *builder) provenance() {
	b.section("provenance")
	var methods []string
	for _, s := range b.results.Scenarios {
		if name := b.T("method." + string(s.Method)); !slices.Contains(methods, name) {
			methods = append(methods, name)
		}
	}
	b.say("provenance.intro", text.Str(b.results.Version), text.Names(methods))
	if slices.ContainsFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.Method == study.HCM1994 }) {
		b.say("provenance.1994")
	}
	t := b.newTable(b.head("file", text.Count), sheet.Column{Label: "SHA-256"})
	for _, in := range b.results.Inputs {
		t.Add(sheet.Text(in.Path), sheet.Formula(in.SHA256))
	}
	b.nest("fold", b.T("table.inputs"), func() { b.table(b.T("table.inputs"), t) })
}
