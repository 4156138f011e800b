package ingest

import (
	"io"
	"slices"
	"strings"

	"github.com/gocarina/gocsv"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Limits on the tables other than counts.
const (
	MaxTableRows  = 200_000
	mostRowErrors = 100
)

// tableReader cleans the rows of one sheet into canonical cells, which gocsv maps to the model.
type tableReader struct {
	*loader
	schema       *Schema
	sheet        *table.Sheet
	header       table.Row
	matches      []match // by column of the sheet; column -1 where it is not ours
	letters      *[4]words.Set
	bareLegs     bool
	errors       int
	percentSigns bool
	asked        map[string]bool // the settings that an ambiguous cell has already asked for

	clean   [][]string
	sources []study.Source
}

// Read and ReadAll make the cleaned rows a gocsv.CSVReader.
func (t *tableReader) Read() ([]string, error) { return nil, io.EOF }

func (t *tableReader) ReadAll() ([][]string, error) { return t.clean, nil }

// readTable reads a table into rows of the model. A row with an error is left out, and its
// node or segment is marked, so that its absence raises no further errors.
func readTable[Row any, Located interface {
	*Row
	Locate(study.Source)
}](l *loader, schema *Schema, file string) []Row {
	if file == "" {
		return nil
	}
	t := &tableReader{loader: l, schema: schema, asked: map[string]bool{}, clean: [][]string{schema.columnNames()}}
	book := l.openBook(file, true)
	if book == nil || !t.findHeader(book) {
		l.unusable[schema] = true
		return nil
	}
	if problem := t.sheet.Rows(t.row); problem != nil {
		l.findings.Add(*problem)
		l.unusable[schema] = true
	}
	t.checkPercentages()
	var rows []Row
	if err := gocsv.UnmarshalCSV(t, &rows); err != nil {
		l.findings.Add(study.Invalid(t.sheet.At(0), "", "file.unreadable", text.Str(err.Error())))
		return nil
	}
	for i := range rows {
		Located(&rows[i]).Locate(t.sources[i])
	}
	return rows
}

// findHeader takes the first row that names two of the table's columns, from the sheet with the table's name if there is one.
func (t *tableReader) findHeader(book *table.Book) bool {
	sheets := book.Sheets
	if i := slices.IndexFunc(sheets, func(s *table.Sheet) bool { return t.schema.named(s.Name) }); i >= 0 {
		sheets = sheets[i : i+1]
	}
	best := 1
	for _, sheet := range sheets {
		seen := 0
		problem := sheet.Rows(func(row table.Row) bool {
			if n := t.known(row); n > best {
				best, t.sheet, t.header = n, sheet, table.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}
			}
			seen++
			return seen < 50
		})
		if problem != nil {
			t.findings.Add(*problem)
			return false
		}
	}
	if t.sheet == nil {
		var required []string
		for _, c := range t.schema.Columns {
			if c.Required {
				required = append(required, c.Name)
			}
		}
		t.findings.Add(study.Invalid(study.Source{File: book.File, Line: 1}, "", "table.no-header", text.Names(required)))
		return false
	}
	if len(book.Sheets) > 1 {
		t.findings.Add(study.Remark(study.UnusedInput, t.sheet.At(0), text.Msg("table.one-sheet", text.Quote(t.sheet.Name))))
	}
	return t.matchHeader()
}

func (t *tableReader) known(row table.Row) int {
	n := 0
	for _, cell := range row.Cells {
		if _, ok := t.schema.headers()[squeeze(cell)]; ok && cell != "" {
			n++
		}
	}
	return n
}

var remarkHeaders = words.Of("total,totales,acumulado,cumulative,running total,total acumulado,notes,note,comments,comment,notas,nota,observaciones,comentarios,n,no,nro,item")

func (t *tableReader) matchHeader() (usable bool) {
	at, usable := t.sheet.At(t.header.Line), true
	found := make([]bool, len(t.schema.Columns))
	misspelt := map[string]bool{}
	t.matches = make([]match, len(t.header.Cells))
	for i, cell := range t.header.Cells {
		m, ok := t.schema.headers()[squeeze(cell)]
		switch {
		case ok && found[m.column]:
			t.findings.Add(study.Invalid(at, cell, "table.twice", text.Str(t.schema.Columns[m.column].Name)))
		case ok:
			t.matches[i], found[m.column] = m, true
			if kind := t.schema.Columns[m.column].kind; kind == turnsCell {
				t.letters = words.LettersOf(t.sheet.Sample(i, t.header.Line+1))
			} else if t.schema.Columns[m.column].Name == "approach" {
				t.bareLegs = t.namesLegs(i)
			}
			continue
		case cell == "":
		case remarkHeaders.Has(table.Fold(cell)):
			t.findings.Add(study.Remark(study.UnusedInput, at, text.Msg("read.columns-skipped", text.Quote(cell))))
		default:
			nearest, nearMiss := t.schema.nearest(cell)
			f := study.Invalid(at, text.OneLine(cell), "table.unknown-column", text.Str(nearest))
			// A near miss is a mistake that would leave a default in place of the user's value.
			if !nearMiss {
				f.Severity, f.Code, f.Message.Key = study.Warning, study.UnusedInput, "table.unused-column"
			}
			misspelt[nearest] = misspelt[nearest] || f.Severity == study.Error
			t.findings.Add(f)
		}
		t.matches[i].column = -1
	}
	for i, c := range t.schema.Columns {
		if c.Required && !found[i] {
			if usable = false; !misspelt[c.Name] {
				t.findings.Add(study.Invalid(at, c.Name, "table.missing-column"))
			}
		}
	}
	t.unusable[t.schema] = t.unusable[t.schema] || !usable
	return true
}

func (t *tableReader) row(row table.Row) bool {
	if row.Line <= t.header.Line || slices.Equal(row.Cells, t.header.Cells) || t.takeUnits(row) || t.isAside(row) {
		return true
	}
	at := t.sheet.At(row.Line)
	if len(t.sources) == MaxTableRows {
		t.findings.Add(study.Invalid(at, "", "limit.rows", text.Int(MaxTableRows)).As(study.LimitExceeded))
		t.unusable[t.schema] = true
		return false
	}
	cells := make([]string, len(t.schema.Columns))
	var problems []study.Finding
	if len(row.Cells) > len(t.matches) {
		problems = append(problems, study.Invalid(at, "", "row.extra", text.Int(len(row.Cells)), text.Int(len(t.matches))))
	}
	for i, m := range t.matches {
		cell := row.Cell(i)
		if m.column < 0 {
			if cell != "" && t.header.Cells[i] == "" {
				t.findings.Add(study.Warn(study.UnusedInput, t.sheet.At(t.header.Line), text.Msg("table.unnamed-column", text.Int(i+1))))
			}
			continue
		}
		t.percentSigns = t.percentSigns || strings.Contains(cell, "%")
		clean, problem := t.cell(&t.schema.Columns[m.column], cell, m.factor, at)
		if cells[m.column] = clean; problem != nil {
			problem.Source, problem.Column = at, text.OneLine(t.header.Cells[i])
			problems = append(problems, *problem)
		}
	}
	if problems == nil && !t.unusable[t.schema] {
		t.clean, t.sources = append(t.clean, cells), append(t.sources, at)
		return true
	}
	problems = slices.DeleteFunc(problems, func(f study.Finding) bool {
		again := t.asked[f.Message.Key]
		t.asked[f.Message.Key] = f.Message.Key == "cell.compass" || f.Message.Key == "cell.decimal-mark"
		return again
	})
	t.findings.Add(problems...)
	t.damaged[damage{t.schema, table.SameName(cells[0])}] = true
	if t.errors += len(problems); t.errors > mostRowErrors {
		t.findings.Add(study.Invalid(at, "", "file.many-errors", text.Int(mostRowErrors)))
		t.unusable[t.schema] = true
		return false
	}
	return true
}

// takeUnits applies a row of units straight under the header. One that contradicts a header is left to be refused as data.
func (t *tableReader) takeUnits(row table.Row) bool {
	if row.Line != t.header.Line+1 || len(row.Cells) > len(t.matches) {
		return false
	}
	matches := slices.Clone(t.matches)
	for i, cell := range row.Cells {
		m := &matches[i]
		if m.column < 0 || cell == "" || dashes.Has(cell) {
			continue
		}
		factor, isUnit := t.schema.Columns[m.column].factorOf(cell)
		if !isUnit || (factor != m.factor && m.stated) {
			return false
		}
		m.factor = factor
	}
	t.matches = matches
	return true
}

// isAside reports whether a row is a comment, a footnote or a total.
func (t *tableReader) isAside(row table.Row) bool {
	first := slices.IndexFunc(row.Cells, func(c string) bool { return c != "" })
	if strings.HasPrefix(row.Cells[first], "# ") || row.Cells[first] == "#" {
		return true
	}
	aside := first == len(row.Cells)-1 && strings.ContainsAny(row.Cells[first], " :")
	required, filled, inName := 0, 0, false
	for i, m := range t.matches {
		c := &Column{kind: numberCell}
		if m.column >= 0 {
			c = &t.schema.Columns[m.column]
		}
		if c.Required {
			if required++; row.Cell(i) != "" {
				filled++
			}
		}
		if (i == first || c.Required) && c.Name != "name" && saysTotal(row.Cell(i)) {
			inName, aside = inName || c.kind == textCell, aside || c.kind != textCell
		}
	}
	// A place may be called Total. Its row has every required cell, which a row of sums has not.
	aside = aside || (inName && (required < 2 || filled < required)) || (first >= len(t.matches) && saysTotal(row.Cells[first]))
	if aside {
		t.findings.Add(study.Remark(study.UnusedInput, t.sheet.At(0), text.Msg("read.summary-rows")))
	}
	return aside
}

func saysTotal(cell string) bool {
	opener, _, _ := strings.Cut(table.Fold(cell), " ")
	return words.Total.Has(opener) || words.Of("grand total,gran total,sub total").Has(table.Fold(cell))
}
