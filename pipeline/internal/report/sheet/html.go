package sheet

import (
	"html"
	"html/template"
	"strings"
	"unicode/utf8"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// shortText is the longest text, such as an id, that is kept on one line.
const shortText = 18

var classes = [...]string{words: ` class="t"`, level: ` class="c"`, formula: ` class="f"`}

// HTML writes the head and body of the table, without the columns that are wholly blank. It is
// written here, not in a template, because a report has tens of thousands of cells.
func (t *Table) HTML(p text.Printer) template.HTML {
	var b strings.Builder
	put := func(pieces ...string) {
		for _, piece := range pieces {
			b.WriteString(piece)
		}
	}
	columns, kinds := t.shown()
	b.Grow(24 * len(columns) * (len(t.Rows) + 3))
	put("<thead><tr>")
	for i, k := range columns {
		put("<th", classes[kinds[i]], ">", html.EscapeString(t.Columns[k].Label))
		if symbol := p.Symbol(t.Columns[k].Quantity); symbol != "" {
			put(" <small>", symbol, "</small>")
		}
		put("</th>")
	}
	put("</tr></thead><tbody>")
	for _, row := range t.Rows {
		if row.Strong {
			put(`<tr class="sum">`)
		} else {
			put("<tr>")
		}
		for _, k := range columns {
			c := &row.Cells[k]
			shown := html.EscapeString(t.show(p, c, k))
			class := classes[c.alignment()]
			if c.alignment() == words && len(shown) <= shortText {
				class = ` class="t short"`
			}
			switch put("<td", class, ">"); {
			case c.kind == level:
				put(`<b class="los `, shown, `">`, shown, "</b>")
			case c.alert:
				put("<mark>", shown, "</mark>")
			default:
				put(shown)
			}
			if c.grade != "" {
				put(` <b class="los `, string(c.grade), `">`, string(c.grade), "</b>")
			}
			if c.origin != "" && c.origin != results.Computed {
				put("<sup>", p.T("mark."+string(c.origin)), "</sup>")
			}
			put("</td>")
		}
		put("</tr>\n")
	}
	put("</tbody>")
	return template.HTML(b.String())
}

// Plain writes the table in aligned columns, for a terminal.
func (t *Table) Plain(p text.Printer) string {
	columns, kinds := t.shown()
	lines := make([][]string, len(t.Rows)+1)
	widths := make([]int, len(columns))
	for i, k := range columns {
		for r := range lines {
			cell := p.Heading(t.Columns[k].Label, t.Columns[k].Quantity)
			if r > 0 {
				cell = t.show(p, &t.Rows[r-1].Cells[k], k)
			}
			cell = strings.ReplaceAll(text.OneLine(cell), "\u00a0", " ")
			lines[r], widths[i] = append(lines[r], cell), max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for _, line := range lines {
		for i, cell := range line {
			if padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)); kinds[i] == number {
				line[i] = padding + cell
			} else {
				line[i] = cell + padding
			}
		}
		if len(line) > 0 {
			b.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
		}
	}
	return b.String()
}
