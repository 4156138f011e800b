package utdf

import (
	"slices"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Limits on an export, which is held in memory.
const (
	MaxRecords = 1_000_000
	MaxCells   = 20_000_000
)

const mostFindings = 100

// export is the sections of a file. Reading a bad number from it adds a finding, and goes on.
type export struct {
	book     *table.Book
	findings study.Findings // errors
	warnings study.Findings

	network, nodes, links, lanes, timeplans, phases section
}

// section is one bracketed part of the file. Its columns differ between files, so they go by name.
type section struct {
	columns []string // in upper case
	records map[recordKey]record
	ids     []string // of the nodes that have records, in the file's order
}

// recordKey has no id in [Network], and no name in [Nodes].
type recordKey struct{ name, id string }

// record is one row. That of a key which the file lacks has only blank cells.
type record struct {
	table.Row
	at      study.Source
	columns []string
}

func readExport(book *table.Book) *export {
	x := &export{book: book}
	sections := map[string]*section{
		"network": &x.network, "nodes": &x.nodes, "links": &x.links, "lanes": &x.lanes, "timeplans": &x.timeplans, "phases": &x.phases,
	}
	records, cells := 0, 0
	for _, sheet := range book.Sheets {
		var current *section
		problem := sheet.Rows(func(row table.Row) bool {
			at := sheet.At(row.Line)
			if records, cells = records+1, cells+len(row.Cells); records > MaxRecords {
				x.findings.Add(study.Invalid(at, "", "limit.rows", text.Int(MaxRecords)).As(study.LimitExceeded))
			} else if cells > MaxCells {
				x.findings.Add(study.Invalid(at, "", "limit.items", text.Int(MaxCells)).As(study.LimitExceeded))
			} else if first := row.Cells[0]; strings.HasPrefix(first, "[") {
				current = sections[table.Fold(first)]
			} else if current != nil {
				x.add(current, row, at)
			}
			return len(x.findings) == 0
		})
		if problem != nil {
			x.findings.Add(*problem)
		}
	}
	for _, name := range []string{"Network", "Nodes", "Links", "Lanes", "Timeplans", "Phases"} {
		if sections[strings.ToLower(name)].columns == nil && len(x.findings) == 0 {
			x.fail(study.Source{File: book.File, Line: 1}, "", "utdf.no-section", text.Str(name))
		}
	}
	return x
}

func (x *export) add(s *section, row table.Row, at study.Source) {
	first := strings.ToUpper(row.Cells[0])
	if first == "RECORDNAME" || first == "INTID" {
		if s.columns = nil; s.records == nil {
			s.records = map[recordKey]record{}
		}
		for _, cell := range row.Cells {
			s.columns = append(s.columns, strings.ToUpper(cell))
		}
		return
	}
	if s.columns == nil || len(row.Cells) == 1 {
		return // the section's title, or a record with no values
	}
	r := record{table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}, at, s.columns}
	key := recordKey{table.Fold(r.text("RECORDNAME")), r.text("INTID")}
	if len(r.Cells) > len(s.columns) && len(x.warnings) < mostFindings {
		x.warnings.Add(study.Warn(study.UnusedInput, at, text.Msg("utdf.stray-cells")))
	}
	switch old, taken := s.records[key]; {
	case taken && !slices.Equal(old.Cells, r.Cells):
		x.fail(at, "", "utdf.twice", text.Quote(r.Cells[0]), text.Quote(key.id), text.Int(old.Line))
	case !taken:
		if s.records[key] = r; key.id != "" && (key.name == "" || key.name == "up id" || key.name == "cycle length") {
			s.ids = append(s.ids, key.id)
		}
	}
}

func (x *export) fail(at study.Source, column, key string, args ...text.Arg) {
	// A cell is read once for each use.
	f := study.Invalid(at, column, key, args...)
	repeat := slices.ContainsFunc(x.findings, func(old study.Finding) bool { return old.Source == at && old.Column == column && at.Line > 0 })
	if !repeat && len(x.findings) < mostFindings {
		x.findings.Add(f)
	}
}

func (s *section) record(name, id string) record { return s.records[recordKey{table.Fold(name), id}] }

func (r record) text(column string) string { return r.Cell(slices.Index(r.columns, column)) }

// overridden reports whether the user typed over a value that Synchro works out.
func (r record) overridden(column string) bool { return strings.HasPrefix(r.text(column), "*") }

// number reads a cell that must lie in a range. It is absent when blank, and after an error.
func (x *export) number(r record, column string, low, high float64) study.Opt {
	cell := strings.TrimPrefix(r.text(column), "*")
	if cell == "" {
		return study.Opt{}
	}
	n, ok := x.book.Number(cell)
	switch {
	case !ok:
		x.fail(r.at, column, "cell.number", text.Quote(cell))
	case n.Ambiguous && !n.PointLikely:
		x.findings.Add(study.Invalid(r.at, column, "utdf.decimal-mark", text.Quote(cell)).As(study.AmbiguousInput))
	case n.Value < low || n.Value > high:
		x.fail(r.at, column, "cell.range", text.Quote(cell), text.Short(low), text.Short(high))
	default:
		return study.Some(n.Value)
	}
	return study.Opt{}
}

// The values of TYPE in [Nodes] that the import tells apart.
const (
	signalNode   = 0
	externalNode = 1
	bendNode     = 2
)

func (x *export) nodeType(id string) int {
	return int(x.number(x.nodes.record("", id), "TYPE", 0, 9).Or(externalNode))
}

// isUS reports whether lengths are in feet and speeds in miles per hour.
func (x *export) isUS() bool { return x.number(x.network.record("Metric", ""), "DATA", 0, 1).V == 0 }

// metres and kmh read a length and a speed, with ranges in metric units.
func (x *export) metres(r record, column string, lowM, highM float64) study.Opt {
	return x.converted(r, column, lowM, highM, text.MetresPerFoot)
}

func (x *export) kmh(r record, column string) study.Opt {
	return x.converted(r, column, 5, 140, text.KmPerMile)
}

func (x *export) converted(r record, column string, low, high, usFactor float64) study.Opt {
	factor := 1.0
	if x.isUS() {
		factor = usFactor
	}
	v := x.number(r, column, low/factor, high/factor)
	v.V = rounded(v.V*factor, 3)
	return v
}
