// Package compute runs the stages between a study and its results, in order: demand, retiming,
// analysis, field studies and audit. It does no I/O.
package compute

import (
	"slices"

	"corridor/pipeline/internal/analysis"
	"corridor/pipeline/internal/audit"
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/field"
	"corridor/pipeline/internal/hcm"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
	"corridor/pipeline/internal/timing"
)

// Run analyses a study that was read without errors. It writes the retimed plans into the study's
// scenarios. The results lack their findings, which have no language yet; with an error among
// those, the results are incomplete.
func Run(s *study.Study) (*results.Results, study.Findings) {
	base := s.Base()
	d := demand.New(&s.Counts, &s.Settings, func(site string) bool { return base.Segment(site) != nil || base.Node(site) != nil })
	r := &results.Results{
		Format: results.Format, Study: s.Name, Title: s.Title, Classes: append([]study.Class{}, s.Counts.Classes...),
		Counts: d.Sites, Warrants: d.Warrants(&base.Network), Inputs: s.Inputs,
	}
	found := slices.Concat(d.Findings, audit.Counts(&s.Counts, &base.Network), audit.Lengths(&base.Network, s.CRS))
	for i := range s.Scenarios {
		scenario, own := runScenario(s, &s.Scenarios[i], d)
		if found.Add(news(own, found, scenario.ID)...); found.Failed() {
			return r, found
		}
		r.Scenarios = append(r.Scenarios, scenario)
	}
	r.Best = analysis.Compare(s.Scenarios, r.Scenarios)
	r.Field = field.Analyse(&s.Field, field.Model{
		Period: &r.Scenarios[0].Periods[0], StoppedDelay: r.Scenarios[0].StoppedDelay,
		BaseSatFlowVPHPL: base.Parameters.BaseSatFlowVPHPL.Or(hcm.EditionOf(base.Method).Signal.BaseSatFlowVPHPL),
	})
	r.Defaults = audit.Defaults(r.Scenarios)
	return r, slices.Concat(found, audit.Field(&r.Field), audit.Assumptions(&r.Scenarios[0], r.Defaults))
}

// news marks a scenario's findings as its own, and drops those that were already made word for word.
func news(own, known study.Findings, scenario string) study.Findings {
	if scenario == study.BaseID {
		return own
	}
	said := map[string]bool{}
	for _, f := range known {
		said[text.Printer{}.Say(f.Message)] = true
	}
	own = slices.DeleteFunc(own, func(f study.Finding) bool { return said[text.Printer{}.Say(f.Message)] })
	for i := range own {
		own[i].Scenario = scenario
	}
	return own
}

func runScenario(s *study.Study, scenario *study.Scenario, d *demand.Demand) (results.Scenario, study.Findings) {
	var found study.Findings
	// A scenario inherits the plans that retiming gave the one it starts from.
	if i := slices.IndexFunc(s.Scenarios, func(other study.Scenario) bool { return other.ID == scenario.From }); i >= 0 {
		scenario.Phases = inheritPhases(s.Scenarios[i].Phases, scenario.OwnPhases, s.Scenarios[i].PlansRetimed)
		scenario.PlansRetimed = s.Scenarios[i].PlansRetimed
	}
	loaders := make([]*demand.Loader, len(s.Periods))
	for p := range loaders {
		loaders[p] = d.Loader(scenario, p)
		found.Add(loaders[p].Problems...)
	}
	if found.Failed() {
		return results.Scenario{ID: scenario.ID}, found
	}
	if scenario.Retime {
		found.Add(retime(scenario, s.Periods, loaders)...)
	}
	out := analysis.Scenario(scenario, s.Periods, d, loaders)
	isBase := scenario.ID == study.BaseID
	for p, period := range s.Periods {
		in := text.Str("")
		if len(s.Periods) > 1 {
			in = text.Sub(text.Msg("in-period", text.Str(period.ID)))
		}
		if found.Add(audit.Period(&out.Periods[p], in, isBase)...); isBase {
			found.Add(audit.Balance(&scenario.Network, &loaders[p].Peak, in)...)
		}
		for _, rs := range study.GroupBy(out.Periods[p].Remedies, func(r *results.Remedy) string { return r.Node }) {
			found.Add(study.Warn(study.Retiming, scenario.Source, text.Msg("retime.overload", text.Str(rs[0].Node), remedyList(rs), in), rs[0].Node))
		}
	}
	found.Add(audit.Crossings(scenario)...)
	return out, found
}

// inheritPhases lays a scenario's own plans over its parent's. Retiming writes a plan for each
// period, so a scenario's own plan for every period must replace those too.
func inheritPhases(parent, own []study.Phase, retimed bool) []study.Phase {
	if retimed {
		parent = slices.DeleteFunc(slices.Clone(parent), func(p study.Phase) bool {
			return slices.ContainsFunc(own, func(o study.Phase) bool { return o.Node == p.Node && o.Plan == "" })
		})
	}
	return study.Network{Phases: parent}.With(study.Network{Phases: own}).Phases
}

func remedyList(remedies []results.Remedy) text.Arg {
	items := make([]text.Arg, len(remedies))
	for i, r := range remedies {
		items[i] = text.Sub(text.Msg("remedy."+r.Kind, r.Approach.Arg()))
	}
	return text.List(items...)
}

func retime(s *study.Scenario, periods []study.Period, loaders []*demand.Loader) study.Findings {
	var found study.Findings
	var all []study.Phase
	for p, period := range periods {
		rows, problems := timing.Retime(s, period.ID, &loaders[p].Peak)
		for _, row := range rows {
			if row.Plan = period.ID; period == study.WholeDay && !slices.ContainsFunc(s.Phases, func(old study.Phase) bool { return old.Plan != "" }) {
				row.Plan = ""
			}
			all = append(all, row)
		}
		found.Add(problems...)
	}
	if all == nil {
		return append(found, study.Warn(study.Retiming, s.Source, text.Msg("retime.no-signals")))
	}
	untouched := slices.DeleteFunc(slices.Clone(s.Phases), func(old study.Phase) bool {
		return slices.ContainsFunc(all, func(fresh study.Phase) bool { return fresh.Node == old.Node })
	})
	s.Phases, s.PlansRetimed = append(all, untouched...), true
	return found
}
