// Package sheet is one table value with several renderings: HTML, plain text, CSV and XLSX.
// Cells hold metric numbers, and each rendering gives them the reader's units.
package sheet

import (
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

type kind uint8

const (
	blank kind = iota
	words
	number
	level
	formula
)

// Cell is one value. The zero Cell is blank.
type Cell struct {
	kind     kind
	alert    bool
	right    bool
	grade    results.LOS // shown beside a number
	text, id string
	value    float64
	origin   results.Origin
	quantity *text.Quantity // when it is not the column's
}

// Text is words, or a user's text.
func Text(s string) Cell { return Named(s, s) }

// Named is a value with an id for programs and a name for people.
func Named(id, name string) Cell {
	if name == "" {
		return Cell{}
	}
	return Cell{kind: words, text: name, id: id}
}

// Num is a number.
func Num(v float64) Cell { return Cell{kind: number, value: v} }

// Int is a whole number.
func Int(n int) Cell { return Num(float64(n)) }

// Opt is a number, or blank.
func Opt(o study.Opt) Cell { return Num(o.V).If(o.Set) }

// Input is a number marked with where it came from, or blank if it played no part.
func Input(in results.Input) Cell {
	return Cell{kind: number, value: in.Value, origin: in.Origin}.If(in.Origin != "")
}

// LOS is a level of service.
func LOS(l results.LOS) Cell { return Cell{kind: level, text: string(l), id: string(l)}.If(l != "") }

// Formula is symbols, set apart from words.
func Formula(s string) Cell { return Cell{kind: formula, text: s, id: s}.If(s != "") }

// If is the cell when the condition holds, else blank.
func (c Cell) If(holds bool) Cell {
	if !holds {
		return Cell{}
	}
	return c
}

// Alert marks the cell as past a limit when the condition holds.
func (c Cell) Alert(holds bool) Cell {
	c.alert = holds
	return c
}

// In gives the cell a quantity of its own.
func (c Cell) In(q *text.Quantity) Cell {
	c.quantity = q
	return c
}

// Right aligns the cell with numbers, in a column that mixes kinds.
func (c Cell) Right() Cell {
	c.right = true
	return c
}

// Graded shows a level beside a number.
func (c Cell) Graded(l results.LOS) Cell {
	c.grade = l
	return c
}

// Blank reports whether the cell is empty.
func (c Cell) Blank() bool { return c.kind == blank }

// Column is a heading. Key is its name for programs, with a metric unit as its suffix.
type Column struct {
	Key, Label string
	Quantity   text.Quantity
}

// Row is the cells of one line. A strong row sums those near it.
type Row struct {
	Cells  []Cell
	Strong bool
}

// Table is columns and rows. ID names its file, and Title its sheet.
type Table struct {
	ID, Title string
	Columns   []Column
	Rows      []Row
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// Field is a column, and how to get its cell from an item.
type Field[Item any] struct {
	Key      string
	Quantity text.Quantity
	Get      func(Item) Cell
}

// Head is a column with the catalogue's label for its key.
func Head(p text.Printer, key string, q text.Quantity) Column {
	return Column{key, p.T("col." + key), q}
}

// Of makes a row of each item.
func Of[Item any](p text.Printer, fields []Field[Item], items []Item) *Table {
	t := &Table{Rows: make([]Row, len(items))}
	for _, f := range fields {
		t.Columns = append(t.Columns, Head(p, f.Key, f.Quantity))
	}
	cells := make([]Cell, len(items)*len(fields))
	for i, item := range items {
		t.Rows[i].Cells = cells[i*len(fields):][:len(fields):len(fields)]
		for k := range fields {
			t.Rows[i].Cells[k] = fields[k].Get(item)
		}
	}
	return t
}

// show writes a cell for people.
func (t *Table) show(p text.Printer, c *Cell, column int) string {
	if c.kind != number {
		return c.text
	}
	q := &t.Columns[column].Quantity
	if c.quantity != nil {
		q = c.quantity
	}
	return p.Number(p.Convert(c.value, *q), q.Decimals)
}

// alignment is the kind that the cell is laid out as.
func (c *Cell) alignment() kind {
	if c.right {
		return number
	}
	return c.kind
}

// shown lists the columns that have a value in some row, and the alignment of their first.
func (t *Table) shown() (columns []int, kinds []kind) {
	for k := range t.Columns {
		for _, row := range t.Rows {
			if !row.Cells[k].Blank() {
				columns, kinds = append(columns, k), append(kinds, row.Cells[k].alignment())
				break
			}
		}
	}
	return columns, kinds
}

// ByID shows the cell's id in place of its name.
func (c Cell) ByID() Cell {
	c.text = c.id
	return c
}
