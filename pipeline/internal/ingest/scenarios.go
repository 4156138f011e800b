package ingest

import (
	"math"
	"path"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// scenarioHead is what must be known of a scenario before the rest can be read.
type scenarioHead struct {
	id, from string
	item     value
}

// readScenarios gives base and the scenarios, each after the one it starts from.
func (l *loader) readScenarios(base study.Scenario) []study.Scenario {
	scenarios := []study.Scenario{base}
	heads := l.scenarioHeads()
	folders := l.scenarioFolders(heads)
	for len(heads) > 0 {
		parentOf := func(h scenarioHead) int {
			return slices.IndexFunc(scenarios, func(s study.Scenario) bool { return strings.EqualFold(s.ID, h.from) })
		}
		next := slices.IndexFunc(heads, func(h scenarioHead) bool { return parentOf(h) >= 0 })
		if next < 0 {
			break
		}
		h := heads[next]
		scenarios = append(scenarios, l.readScenario(h, scenarios[parentOf(h)], folders[h.id]))
		heads = slices.Delete(heads, next, next+1)
	}
	for _, h := range heads {
		l.findings.Add(study.Invalid(h.item.source(), "from", "yaml.from", text.Quote(h.from)))
	}
	return scenarios
}

func (l *loader) scenarioHeads() []scenarioHead {
	var heads []scenarioHead
	for _, item := range l.draft.scenarios {
		h := scenarioHead{from: study.BaseID, item: item}
		item.pairs(func(entry value) {
			if key := strings.ToLower(entry.key); key == "id" && entry.node != nil {
				h.id = entry.text()
			} else if key == "from" && entry.node != nil {
				h.from = entry.text()
			}
		})
		item.key = "id"
		switch {
		case h.id == "":
			item.fail("yaml.needs", text.Str("id"))
		case !folderSafe(h.id):
			item.fail("yaml.id", text.Quote(h.id))
		case strings.EqualFold(h.id, study.BaseID) || slices.ContainsFunc(heads, func(o scenarioHead) bool { return strings.EqualFold(o.id, h.id) }):
			item.fail("yaml.id-taken", text.Quote(h.id))
		case len(heads) == MaxScenarios:
			item.fail("limit.items", text.Int(MaxScenarios))
			return heads
		default:
			heads = append(heads, h)
		}
	}
	return heads
}

// scenarioFolders matches the folders under scenarios/ to the ids, and reports those that no scenario claims.
func (l *loader) scenarioFolders(heads []scenarioHead) map[string]string {
	folders := map[string]string{}
	root := l.subfolder(scenarioNames)
	if root == "" {
		return folders
	}
	for _, entry := range l.list(root) {
		i := slices.IndexFunc(heads, func(h scenarioHead) bool { return table.SameName(h.id) == table.SameName(entry.Name()) })
		if name := path.Join(root, entry.Name()); i >= 0 {
			folders[heads[i].id] = name
		} else {
			l.findings.Add(study.Warn(study.UnusedInput, study.Source{File: name}, text.Msg("folder.no-scenario")))
		}
	}
	return folders
}

func (l *loader) readScenario(h scenarioHead, parent study.Scenario, folder string) study.Scenario {
	s := parent
	s.Source, s.ID, s.Name, s.From, s.Retime, s.OwnPhases = h.item.source(), h.id, h.id, parent.ID, false, nil
	k := methodKeys(&s)
	k["id"], k["from"] = func(value) {}, func(value) {}
	k["name"] = func(v value) { s.Name = v.text() }
	k["retime"] = func(v value) { s.Retime = v.flag() }
	k["growth"] = func(v value) {
		var pct, years study.Opt
		given := 0
		v.fields(keys{
			"pct_per_year": func(v value) { pct, given = v.number(-50, 50), given+1 },
			"years":        func(v value) { years, given = v.number(0, 100), given+1 },
		})
		const mostFactor = 20
		if s.GrowthFactor *= math.Pow(1+pct.V/100, years.V); given < 2 {
			v.fail("yaml.needs", text.Names([]string{"pct_per_year", "years"}))
		} else if s.GrowthFactor > mostFactor {
			v.fail("yaml.growth", text.Num(s.GrowthFactor, 1), text.Int(mostFactor))
		}
	}
	h.item.fields(k)
	if folder != "" {
		changes := l.readNetwork(folder)
		l.spellAlike(&changes, &parent.Network)
		changes.Phases = reachPeriods(l, changes.Phases, parent.Phases, func(p *study.Phase) (study.Source, string, *string) { return p.Source, p.Node, &p.Plan })
		changes.Volumes = reachPeriods(l, changes.Volumes, parent.Volumes, func(v *study.Volume) (study.Source, string, *string) { return v.Source, v.Node, &v.Period })
		s.Network, s.OwnPhases = parent.With(changes), changes.Phases
	}
	return s
}

// reachPeriods looks at a scenario's rows with no period, which yield to the inherited rows that have one. Where they
// would then change nothing, they are meant for every period, and become that. Where only some periods escape them, it says so.
func reachPeriods[Row any](l *loader, own, inherited []Row, key func(*Row) (at study.Source, node string, period *string)) (rows []Row) {
	type slot struct{ node, period string }
	slotOf := func(r *Row) slot {
		_, node, period := key(r)
		return slot{node, *period}
	}
	fromParent, fromScenario := map[slot]bool{}, map[slot]bool{}
	for i := range inherited {
		fromParent[slotOf(&inherited[i])] = true
	}
	for i := range own {
		fromScenario[slotOf(&own[i])] = true
	}
	for _, group := range study.GroupBy(own, slotOf) {
		at, node, period := key(&group[0])
		var hidden []string
		reached := *period != ""
		for _, p := range l.draft.Periods {
			if s := (slot{node, p.ID}); *period == "" && fromParent[s] && !fromScenario[s] {
				hidden = append(hidden, p.ID)
			} else if !fromScenario[s] {
				reached = true
			}
		}
		if hidden != nil && reached {
			l.findings.Add(study.Warn(study.UnusedInput, at, text.Msg("scenario.period-kept", text.Str(node), text.Names(hidden)), node))
		}
		if hidden == nil || reached || fromParent[slot{node, ""}] {
			rows = append(rows, group...)
		}
		for _, id := range hidden {
			for i := 0; i < len(group) && !reached; i++ {
				rows = append(rows, group[i])
				_, _, copied := key(&rows[len(rows)-1])
				*copied = id
			}
		}
	}
	return rows
}

// spellAlike gives references the spelling of the node, segment or period that they name.
func (l *loader) spellAlike(n, parent *study.Network) {
	ids := map[string]string{}
	for _, node := range slices.Concat(n.Nodes, parent.Nodes) {
		ids[table.SameName(node.ID)] = node.ID
	}
	node := func(id *string) {
		if spelt, ok := ids[table.SameName(*id)]; ok {
			*id = spelt
		}
	}
	period := func(id *string, at study.Source, column string) {
		known := make([]string, len(l.draft.Periods))
		for i, p := range l.draft.Periods {
			if known[i] = p.ID; table.Fold(p.ID) == table.Fold(*id) {
				*id = p.ID
			}
		}
		if *id != "" && !slices.Contains(known, *id) {
			l.findings.Add(study.Invalid(at, column, "ref.period", text.Quote(*id), text.Str(words.Nearest(*id, known))))
		}
	}
	for i := range n.Nodes {
		node(&n.Nodes[i].ID)
	}
	for i := range n.Segments {
		s := &n.Segments[i]
		node(&s.From)
		node(&s.To)
		s.ID = spelling(s.ID, parent)
	}
	for i := range n.Lanes {
		node(&n.Lanes[i].Node)
	}
	for i := range n.Phases {
		node(&n.Phases[i].Node)
		period(&n.Phases[i].Plan, n.Phases[i].Source, "plan")
	}
	for i := range n.Volumes {
		node(&n.Volumes[i].Node)
		period(&n.Volumes[i].Period, n.Volumes[i].Source, "period")
	}
}

// siteIDs lists the segments and nodes.
func siteIDs(n *study.Network) []string {
	var ids []string
	for i := range n.Segments {
		ids = append(ids, n.Segments[i].ID)
	}
	for i := range n.Nodes {
		ids = append(ids, n.Nodes[i].ID)
	}
	return ids
}

// spelling is the network's own spelling of a segment or node, or the name as it is.
func spelling(name string, n *study.Network) string {
	same := table.SameName(name)
	for _, id := range siteIDs(n) {
		if len(id) > 0 && table.SameName(id) == same {
			return id
		}
	}
	return name
}
