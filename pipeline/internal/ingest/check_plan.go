package ingest

import (
	"math"
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// checkPlan looks at the rows of one plan of one node.
func (c *checker) checkPlan(rows []study.Phase) {
	first := &rows[0]
	j := c.node(first.Node, first.Source, "node")
	if j == nil || c.lost(j.ID, Signals) {
		return
	}
	if j.Control != study.Signal {
		if c.ID == study.BaseID {
			c.findings.Add(study.Warn(study.UnusedInput, first.Source, text.Msg("plan.not-signal", text.Str(j.ID)), j.ID))
		}
		return
	}
	if len(rows) > MaxPhases {
		c.findings.Add(study.Invalid(rows[MaxPhases].Source, "", "limit.items", text.Int(MaxPhases)).As(study.LimitExceeded))
		return
	}
	if first.Plan == "" && !slices.ContainsFunc(c.plans, func(plans map[string]study.Plan) bool { return plans[j.ID].Phases[0].Plan == "" }) {
		c.findings.Add(study.Warn(study.UnusedInput, first.Source, text.Msg("plan.never-used", text.Str(j.ID)), j.ID))
	}
	plan := study.NewPlan(rows)
	if !c.checkTimes(rows, &plan) {
		return
	}
	for k := range plan.Phases {
		p := &plan.Phases[k]
		for _, q := range plan.Phases[:k+1] {
			if !plan.Meets(p, []study.Window{q.Window()}) {
				const roundingS = 0.5
				overlapS := study.SharedGreenS(p.Window().Whole(), q.Window().Whole(), plan.CycleS)
				if _, _, found := j.Conflict(p.Movements, q.Movements, study.T); found && overlapS > roundingS {
					m := text.Msg("plan.early-start", text.Str(j.ID), text.Str(q.ID), text.Str(p.ID), text.Short(overlapS))
					c.findings.Add(study.Warn(study.OutOfRange, p.Source, m, j.ID))
				}
				continue
			}
			if a, b, found := j.Conflict(p.Movements, q.Movements, study.T); found {
				c.fail(p.Source, "movements", "plan.crossing", text.Str(a.String()), text.Str(b.String()), text.Str(q.ID))
			} else if a, b, found := j.Conflict(p.Movements, q.Movements, study.L|study.T); found {
				c.findings.Add(study.Warn(study.OutOfRange, p.Source, text.Msg("plan.left-crossing", text.Str(j.ID), a.Arg(), b.Arg()), j.ID))
			}
		}
	}
}

func (c *checker) checkTimes(rows []study.Phase, plan *study.Plan) (sound bool) {
	before := len(c.findings)
	seen := map[string]study.Source{}
	for k := range plan.Phases {
		p := &plan.Phases[k]
		w := p.Window()
		if at, taken := seen[p.ID]; taken {
			c.fail(p.Source, "phase", "ref.duplicate", text.Quote(p.ID), at.Arg())
		}
		seen[p.ID] = p.Source
		if p.CycleS.Set && math.Abs(p.CycleS.V-plan.CycleS) > study.SlackS {
			c.fail(p.Source, "cycle_s", "plan.two-cycles", text.Short(p.CycleS.V), text.Short(plan.CycleS))
			continue
		}
		if p.OffsetS.Set && math.Abs(p.OffsetS.V-plan.OffsetS.V) > study.SlackS {
			c.fail(p.Source, "offset_s", "plan.two-offsets", text.Short(p.OffsetS.V), text.Short(plan.OffsetS.V))
		}
		// A phase may wrap round the end of the cycle, but only when its start says so.
		wraps := rows[k].StartS.Set && w.StartS <= plan.CycleS && w.EndS-w.StartS <= plan.CycleS
		if w.EndS > plan.CycleS+study.SlackS && !wraps {
			c.fail(p.Source, "green_s", "plan.overrun", text.Short(w.EndS), text.Short(plan.CycleS))
		}
	}
	const shortestS, longestS = 10, 600
	if len(c.findings) == before && (plan.CycleS < shortestS || plan.CycleS > longestS) {
		c.fail(rows[0].Source, "cycle_s", "cell.range", text.Short(plan.CycleS), text.Int(shortestS), text.Int(longestS))
	}
	return len(c.findings) == before
}
