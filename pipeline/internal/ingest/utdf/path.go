package utdf

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// link is one direction of a street between two nodes. heading is that of its arrival.
type link struct {
	from, to, name string
	heading        study.Heading
}

func (x *export) linksInto(id string) []link {
	var links []link
	up, names := x.links.record("Up ID", id), x.links.record("Name", id)
	for _, h := range study.Headings {
		if from := up.text(h.String()); from != "" && from != id {
			links = append(links, link{from, id, text.OneLine(names.text(h.String())), h})
		}
	}
	return links
}

func (x *export) linkBetween(from, to string) (link, bool) {
	for _, l := range x.linksInto(to) {
		if l.from == from {
			return l, true
		}
	}
	return link{}, false
}

// graph lists the neighbours of each node, whichever way traffic runs between them.
type graph map[string][]string

// streets is the graph of the links with a name, or of them all. A link with no name belongs to the street of its bend.
func (x *export) streets(name string) graph {
	g, folded := graph{}, table.Fold(name)
	join := func(l link) {
		if !slices.Contains(g[l.to], l.from) {
			g[l.to], g[l.from] = append(g[l.to], l.from), append(g[l.from], l.to)
		}
	}
	unnamed := map[string][]link{}
	var reached []string
	for _, id := range x.links.ids {
		for _, l := range x.linksInto(id) {
			if name == "" || table.Fold(l.name) == folded {
				join(l)
				reached = append(reached, l.from, l.to)
			} else if l.name == "" {
				unnamed[l.from], unnamed[l.to] = append(unnamed[l.from], l), append(unnamed[l.to], l)
			}
		}
	}
	for i := 0; i < len(reached); i++ {
		if id := reached[i]; x.nodeType(id) == bendNode {
			for _, l := range unnamed[id] {
				join(l)
				reached = append(reached, l.from, l.to)
			}
			delete(unnamed, id)
		}
	}
	return g
}

// streetNames lists the streets under their first spelling, those with most links first.
func (x *export) streetNames() []string {
	var names []string
	links := map[string]int{}
	for _, id := range x.links.ids {
		for _, l := range x.linksInto(id) {
			if folded := table.Fold(l.name); folded != "" {
				if links[folded]++; links[folded] == 1 {
					names = append(names, l.name)
				}
			}
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return links[table.Fold(b)] - links[table.Fold(a)] })
	return names
}

// reach is how a search arrived at a node.
type reach struct {
	previous string
	lengthM  float64
	signals  int
}

// search finds the shortest way from a node to each of those it is joined to.
func (x *export) search(g graph, start string) map[string]reach {
	reached := map[string]reach{start: {signals: x.signalsAt(start)}}
	for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		for _, next := range g[at] {
			l, ok := x.linkBetween(at, next)
			if !ok {
				l, _ = x.linkBetween(next, at)
			}
			way := reach{at, reached[at].lengthM + x.lengthM(l).Or(1), reached[at].signals + x.signalsAt(next)}
			if old, seen := reached[next]; !seen || way.lengthM < old.lengthM {
				reached[next], queue = way, append(queue, next)
			}
		}
	}
	return reached
}

func (x *export) signalsAt(id string) int {
	if x.nodeType(id) == signalNode {
		return 1
	}
	return 0
}

func (x *export) lengthM(l link) study.Opt {
	return x.metres(x.links.record("Distance", l.to), l.heading.String(), 0, 50_000)
}

// farthest is the node with the most signals on the way to it.
func farthest(reached map[string]reach) string {
	return slices.MaxFunc(slices.Sorted(maps.Keys(reached)), func(a, b string) int {
		return cmp.Or(reached[a].signals-reached[b].signals, cmp.Compare(reached[a].lengthM, reached[b].lengthM))
	})
}

func pathTo(end string, reached map[string]reach) []string {
	var path []string
	for at := end; at != ""; at = reached[at].previous {
		path = append(path, at)
	}
	slices.Reverse(path)
	return path
}

// choosePath gives the nodes of the corridor in order, and its name.
func (m *importer) choosePath(sel Selection) (path []string, street string) {
	at := study.Source{File: m.book.File}
	if sel.Street != "" || sel.From+sel.To == "" {
		names := m.streetNames()
		i := slices.IndexFunc(names, func(name string) bool { return table.Fold(name) == table.Fold(sel.Street) })
		switch {
		case names == nil:
			m.fail(at, "", "utdf.no-names")
			return nil, ""
		case i < 0:
			const mostListed = 100
			listed := strings.Join(names[:min(len(names), mostListed)], ", ")
			m.fail(at, "", "utdf.no-street", text.Quote(sel.Street), text.Quote(words.Nearest(sel.Street, names)), text.Str(listed))
			return nil, ""
		}
		street = names[i]
	}
	g := m.streets(street)
	if sel.From+sel.To == "" {
		return m.longestPath(g, street), street
	}
	for _, id := range []string{sel.From, sel.To} {
		if m.nodes.record("", id).Cells == nil {
			m.fail(at, "", "utdf.no-node", text.Quote(id))
		}
	}
	reached := m.search(g, sel.From)
	if _, joined := reached[sel.To]; !joined && len(m.findings) == 0 {
		m.fail(at, "", "utdf.no-path", text.Str(sel.From), text.Str(sel.To))
	}
	return pathTo(sel.To, reached), street
}

// longestPath takes the run of the street with the most signals, where it has gaps or branches.
func (m *importer) longestPath(g graph, street string) []string {
	var best, signals []string
	seen, most := map[string]bool{}, 0
	for _, id := range m.nodes.ids {
		named := slices.ContainsFunc(m.linksInto(id), func(l link) bool { return table.Fold(l.name) == table.Fold(street) })
		if !named || m.nodeType(id) != signalNode {
			continue
		}
		if signals = append(signals, id); seen[id] {
			continue
		}
		reached := m.search(g, farthest(m.search(g, id)))
		for other := range reached {
			seen[other] = true
		}
		if end := farthest(reached); reached[end].signals > most {
			best, most = pathTo(end, reached), reached[end].signals
		}
	}
	for _, id := range signals {
		if !slices.Contains(best, id) {
			m.approximate("utdf.left-out", id, "")
		}
	}
	return best
}
