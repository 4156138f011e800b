// Package utdf turns a Synchro UTDF 8 combined file into the files of a study folder.
package utdf

import (
	"errors"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Selection chooses the signals: those along a street, those between two nodes, or both.
type Selection struct{ Street, From, To string }

// File is one file of a study folder.
type File struct {
	Name string
	Data []byte
}

type importer struct {
	*export
	study.Network
	approximations []approximation
}

// approximation is one kind of thing that could not be carried over, and where.
type approximation struct {
	key           string
	nodes, places []string
}

// Import turns a Synchro UTDF 8 combined file into the files of a study folder.
// With an error among the findings there are no files.
func Import(book *table.Book, sel Selection, lang text.Lang) ([]File, study.Findings) {
	m := &importer{export: readExport(book)}
	var street string
	if !m.findings.Failed() {
		var nodes []string
		if nodes, street = m.choosePath(sel); !m.findings.Failed() {
			m.addCorridor(nodes)
		}
	}
	if m.findings.Failed() {
		return nil, m.findings.Ranked()
	}
	p := text.Printer{Lang: lang}
	if street == "" {
		street = p.T("utdf.between", text.Str(sel.From), text.Str(sel.To))
	}
	tables, err := m.tables()
	if err != nil {
		return nil, study.Findings{study.Invalid(study.Source{File: book.File}, "", "file.unreadable", text.Str(err.Error())).As(study.OutputFailed)}
	}
	var found study.Findings
	for _, a := range m.approximations {
		found.Add(study.Remark(study.Approximated, study.Source{File: book.File}, text.Msg(a.key, text.Str(strings.Join(a.places, ", "))), a.nodes...))
	}
	return slices.Concat([]File{m.settings(street, p)}, tables, []File{m.notes(found, p)}), append(m.warnings, found...)
}

func (m *importer) addCorridor(nodes []string) {
	for _, id := range nodes {
		switch m.nodeType(id) {
		case signalNode:
			m.addNode(id, nodes)
		case externalNode, bendNode:
		default:
			m.approximate("utdf.unsignalised", id, "")
		}
	}
	if m.Nodes == nil {
		m.fail(study.Source{File: m.book.File}, "", "utdf.no-signals")
		return
	}
	m.addSegments(nodes)
	for _, node := range m.Nodes {
		var approaches []*approach
		before := len(m.Lanes)
		for _, l := range m.linksInto(node.ID) {
			a := m.readApproach(l)
			m.addLanes(a)
			m.addVolumes(a)
			approaches = append(approaches, a)
		}
		m.checkLinked(node.ID, approaches)
		if len(m.Lanes) == before {
			m.fail(m.nodes.record("", node.ID).at, "", "utdf.no-record", text.Str(node.ID), text.Str("[Lanes]"))
		}
		m.addPhases(node.ID, approaches)
	}
}

// approximate records that the message with a key holds at a node, or for one of its movements.
func (m *importer) approximate(key, node, movement string) {
	i := slices.IndexFunc(m.approximations, func(a approximation) bool { return a.key == key })
	if i < 0 {
		i, m.approximations = len(m.approximations), append(m.approximations, approximation{key: key})
	}
	a, place := &m.approximations[i], strings.TrimSpace(node+" "+movement)
	if node != "" && !slices.Contains(a.nodes, node) {
		a.nodes = append(a.nodes, node)
	}
	if !slices.Contains(a.places, place) {
		a.places = append(a.places, place)
	}
}

func (m *importer) tables() (files []File, err error) {
	add := func(name string) func([]byte, error) {
		return func(data []byte, failure error) {
			files, err = append(files, File{name, data}), errors.Join(err, failure)
		}
	}
	add("nodes.csv")(ingest.WriteTable(m.Nodes))
	add("segments.csv")(ingest.WriteTable(m.Segments))
	add("lanes.csv")(ingest.WriteTable(m.Lanes))
	add("signals.csv")(ingest.WriteTable(m.Phases))
	add("volumes.csv")(ingest.WriteTable(m.Volumes))
	return files, err
}

func (m *importer) settings(title string, p text.Printer) File {
	units := "metric"
	if m.isUS() {
		units = "us"
	}
	// Go's quoting of valid UTF-8 is also YAML's.
	lines := []string{"title: " + strconv.Quote(text.OneLine(title)), "units: " + units, "method: " + string(study.HCM2010)}
	if p.Lang != "" {
		lines = append(lines, "language: "+string(p.Lang))
	}
	return File{ingest.SettingsFile, []byte(strings.Join(lines, "\n") + "\n")}
}

var markup = regexp.MustCompile("[\\\\`*\\[\\]<>&]|\\b_|_\\b")

func (m *importer) notes(found study.Findings, p text.Printer) File {
	plain := func(s string) string { return markup.ReplaceAllString(text.OneLine(s), `\$0`) }
	source := path.Base(strings.ReplaceAll(m.book.File, `\`, "/"))
	var b strings.Builder
	b.WriteString("## " + p.T("utdf.heading") + "\n\n")
	b.WriteString(plain(p.T("utdf.summary", text.Str(source), text.Int(len(m.Nodes)), text.Int(len(m.Segments)))) + "\n\n")
	for _, f := range found {
		b.WriteString("- " + plain(text.Capital(p.Say(f.Message))) + ".\n")
	}
	return File{"notes.md", []byte(b.String())}
}

func rounded(v float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(v*scale) / scale
}
