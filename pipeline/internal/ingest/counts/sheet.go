package counts

import (
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// fileReader holds the sites of one file until the lengths of their intervals are known.
type fileReader struct {
	*Reader
	book    *table.Book
	reading Reading
	own     siteSet
	said    []string

	mappedColumns map[string]bool
	cause         string // the key of a better message than that no counts were found

	errors           int
	sheetsAreClasses bool
	warnedOfOrder    bool
	sawZero, wide    bool
	stopped          bool
}

// mostErrors is where reading a file stops: past it the cause is the layout, not the cells.
const mostErrors = 50

func (f *fileReader) fail(problem study.Finding) {
	if f.errors++; f.errors <= mostErrors {
		f.Findings.Add(problem)
	} else if f.errors == mostErrors+1 {
		f.Findings.Add(study.Invalid(problem.Source, "", "file.many-errors", text.Int(mostErrors)))
	}
}

// stop ends the reading of the file.
func (f *fileReader) stop(problem study.Finding) {
	f.fail(problem)
	f.stopped = true
}

// say adds a line to the account of how the file was read, once.
func (f *fileReader) say(m text.Message) {
	if line := (text.Printer{}).Say(m); !slices.Contains(f.said, line) {
		f.said, f.reading.Lines = append(f.said, line), append(f.reading.Lines, m)
	}
}

// announce is say for what the report must mention too.
func (f *fileReader) announce(code study.Code, at study.Source, m text.Message) {
	if line := (text.Printer{}).Say(m); !slices.Contains(f.said, line) {
		f.said = append(f.said, line)
		f.Findings.Add(study.Remark(code, at, m))
	}
}

// sheetReader walks down a sheet. Rows that are not data wait in pending, and become the
// titles and header of the next row that is.
type sheetReader struct {
	*fileReader
	sheet   *table.Sheet
	file    *string
	mapping Mapping
	context context
	pending []table.Row
	anchor  int // in pending, or -1
	blocks  int
	block   *block
}

// readSheet reports whether the sheet held counts.
func (f *fileReader) readSheet(sheet *table.Sheet, mapping Mapping) bool {
	file := sheet.At(0).File
	s := &sheetReader{fileReader: f, sheet: sheet, file: &file, mapping: mapping, anchor: -1}
	s.startContext()
	if problem := sheet.Rows(s.row); problem != nil {
		f.fail(*problem)
	}
	s.endBlock()
	return s.blocks > 0
}

func (s *sheetReader) row(row table.Row) bool {
	switch {
	case s.stopped:
	case s.block != nil && len(s.pending) == 0 && s.block.data(row):
	case s.block != nil && s.anchor < 0 && s.block.hasNumbers(row) && !s.isAnchor(row):
		s.resume(row)
	case s.startsData(row):
	default:
		s.hold(row)
	}
	return s.errors <= mostErrors && !s.stopped
}

func (s *sheetReader) hold(row table.Row) {
	const mostPending = 100
	if len(s.pending) == mostPending {
		s.pending, s.anchor = s.pending[1:], max(-1, s.anchor-1)
	}
	if s.isAnchor(row) && (s.anchor < 0 || len(s.pending)-s.anchor > 2 || s.pending[s.anchor].Line < row.Line-2) {
		s.anchor = len(s.pending)
	}
	if s.blocks == 0 && s.cause == "" && timesAcross(row) {
		s.cause = "counts.time-columns"
	}
	s.pending = append(s.pending, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
}

func timesAcross(row table.Row) bool {
	const leastTimes = 4
	return len(row.Cells) > leastTimes && !slices.ContainsFunc(row.Cells[len(row.Cells)-leastTimes:len(row.Cells)-1], func(cell string) bool { return !looksLikeTime(cell) })
}

// resume takes a row of numbers under the header in force: data after a title, a total, or a mistake.
func (s *sheetReader) resume(row table.Row) {
	if len(s.pending) > 0 {
		before := s.context
		if s.readPreamble(s.pending); s.context != before {
			l := s.block.layout
			s.endBlock()
			s.beginBlock(l)
		}
		if s.pending = nil; s.block.data(row) {
			return
		}
	}
	s.block.other(row)
}

// startsData opens a block if the row is the first under a header, and reads it.
func (s *sheetReader) startsData(row table.Row) bool {
	anchor := s.anchor
	if anchor < 0 {
		// With no known word for the time, the header is the row above the first that has one.
		labelled := slices.ContainsFunc(row.Cells, func(c string) bool { return strings.HasSuffix(c, ":") || headerOf(c).role >= dateRole })
		if anchor = len(s.pending) - 1; anchor < 0 || labelled || s.mapping.HeaderRow > row.Line ||
			!slices.ContainsFunc(row.Cells, looksLikeTime) || len(filled(s.pending[anchor].Cells)) < min(2, len(row.Cells)-1) {
			return false
		}
	}
	if !slices.ContainsFunc(row.Cells, func(c string) bool { return c != "" && c[0] >= '0' && c[0] <= '9' }) {
		return false
	}
	preamble, head := s.headerRows(s.pending, anchor)
	l := s.newLayout(head, row)
	when := row.Cell(l.keys[startRole]) + row.Cell(l.keys[endRole]) + row.Cell(l.keys[dateRole])
	numbers := slices.ContainsFunc(l.values, func(c column) bool { return table.IsNumber(row.Cell(c.index)) })
	// Held back, the row would become part of the header of the next.
	if len(l.values) == 0 && s.anchor >= 0 && looksLikeTime(row.Cell(l.keys[startRole])) {
		s.cause = "counts.no-values"
		s.announce(study.UnusedInput, s.sheet.At(l.line), text.Msg("read.columns-skipped", text.Names(l.skipped)))
		return true
	}
	if len(l.values) == 0 || !strings.ContainsAny(when, "0123456789") || (s.anchor < 0 && !numbers) {
		return false
	}
	if l.refusal != nil {
		l.refusal.Source = s.sheet.At(l.line)
		s.stop(*l.refusal)
		return true
	}
	s.endBlock()
	s.readPreamble(preamble)
	s.pending, s.anchor = nil, -1
	s.beginBlock(l)
	if !s.block.data(row) {
		s.block.other(row)
	}
	return true
}

func (s *sheetReader) beginBlock(l *layout) {
	s.blocks++
	s.block = newBlock(s, l)
	s.wide = s.wide || len(l.values) > 1
	if byTitle := s.context.class != "" && l.keys[classRole] < 0; s.blocks == 1 {
		s.say(l.describe(byTitle))
		s.warnOfUnknown(l)
	}
	if l.remainder >= 0 {
		s.announce(study.Interpreted, s.sheet.At(l.line), text.Msg("read.remainder", text.Quote(l.names[l.values[l.remainder].index])))
	}
	if l.skipped != nil {
		s.announce(study.UnusedInput, s.sheet.At(l.line), text.Msg("read.columns-skipped", text.Names(l.skipped)))
	}
}

// warnOfUnknown names the columns left out that hold whole numbers which rise and fall, as counts do.
func (s *sheetReader) warnOfUnknown(l *layout) {
	for _, c := range l.unknown[:min(len(l.unknown), mostErrors)] {
		rises, falls, above := false, false, -1
		for _, cell := range s.sheet.Sample(c, l.line+1) {
			if n, whole := table.Digits(cell); whole && len(cell) < 5 {
				rises, falls, above = rises || (above >= 0 && n > above), falls || n < above, n
			}
		}
		if rises && falls {
			s.Findings.Add(study.Warn(study.UnusedInput, s.sheet.At(l.line), text.Msg("counts.unread-column", text.Quote(l.names[c]))))
		}
	}
}

func (s *sheetReader) endBlock() {
	// A row that could not be read would put every total below it out.
	if s.block != nil && s.errors == 0 {
		s.block.reportTotals()
	}
}

// other deals with a row of numbers that has no time.
func (b *block) other(row table.Row) {
	label := table.Fold(strings.Join(slices.DeleteFunc(slices.Clone(row.Cells), table.IsNumber), " "))
	when := row.Cell(b.timeColumn)
	switch {
	case (words.Total.In(label) || words.Of("parcial,parciales,σ").In(label) || when == "∑") && !strings.Contains(strings.Join(row.Cells, ""), "%"), label == "" && when == "":
		b.checkTotalRow(row)
	case derivedWords.In(label) || strings.Contains(strings.Join(row.Cells, ""), "%") || (b.afterTotal && !strings.ContainsAny(when, "0123456789")):
		b.announce(study.UnusedInput, b.sheet.At(row.Line), text.Msg("read.summary-rows"))
	default:
		b.fail(study.Invalid(b.sheet.At(row.Line), b.name(b.timeColumn), "cell.time", text.Quote(when)))
	}
}
