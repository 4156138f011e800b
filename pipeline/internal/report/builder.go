package report

import (
	"cmp"
	"html/template"
	"strconv"
	"time"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// section is a numbered part of the page, with an entry in its contents.
type section struct {
	ID, Title string
	Blocks    []block
}

// block is one thing on the page. Kind selects its part of the template.
type block struct {
	Kind              string
	Text, Label       string
	HTML              template.HTML
	Options           template.JS
	HeightPx, WidthPx int
	Items             []item
	Blocks            []block
}

// item is a card, or an entry of a list.
type item struct {
	Title, Text, Detail string
	LOS                 results.LOS
}

// builder assembles the page, section by section, numbering its tables and figures.
type builder struct {
	text.Printer
	study   *study.Study
	results *results.Results
	base    *results.Scenario

	sections        []*section
	into            *[]block
	tables, figures int
	err             error
	formulas        map[string]string // each one as it is shown
}

func (b *builder) section(id string) {
	s := &section{ID: id, Title: b.T("section." + id)}
	b.sections, b.into = append(b.sections, s), &s.Blocks
}

func (b *builder) add(k block) { *b.into = append(*b.into, k) }

func (b *builder) heading(s string) { b.add(block{Kind: "heading", Text: s}) }

func (b *builder) say(key string, args ...text.Arg) {
	b.add(block{Kind: "paragraph", Text: text.Capital(b.T(key, args...))})
}

func (b *builder) aside(key string, args ...text.Arg) {
	b.add(block{Kind: "aside", Text: b.T(key, args...)})
}

// nest gathers what fill adds inside one block: a "fold" that opens, or a "pair" of columns.
func (b *builder) nest(kind, title string, fill func()) {
	outer, nested := b.into, block{Kind: kind, Text: title}
	b.into = &nested.Blocks
	fill()
	if b.into = outer; nested.Blocks != nil {
		b.add(nested)
	}
}

func (b *builder) table(caption string, t *sheet.Table) {
	if len(t.Rows) > 0 {
		b.tables++
		b.add(block{Kind: "table", Label: b.T("label.table", text.Str(strconv.Itoa(b.tables))), Text: caption, HTML: t.HTML(b.Printer)})
	}
}

// figuresOf folds away the numbers behind a chart.
func (b *builder) figuresOf(caption string, t *sheet.Table) {
	b.nest("fold", b.T("fold.figures", text.Str(caption)), func() { b.table(caption, t) })
}

func (b *builder) nextFigure() string {
	b.figures++
	return b.T("label.figure", text.Str(strconv.Itoa(b.figures)))
}

func (b *builder) diagram(caption string, svg template.HTML) {
	if svg != "" {
		b.add(block{Kind: "diagram", Label: b.nextFigure(), Text: caption, HTML: svg})
	}
}

func (b *builder) chart(caption string, c chart.Chart) {
	b.err = cmp.Or(b.err, c.Err)
	b.add(block{Kind: "chart", Label: b.nextFigure(), Text: caption, Options: template.JS(c.Options), HeightPx: c.HeightPx, WidthPx: c.WidthPx})
}

// periodName is a period as people say it.
func (b *builder) periodName(id string) string {
	switch id {
	case "peak", "am", "pm", "midday", "noon":
		return b.T("period." + id)
	}
	return id
}

// during adds the period to a caption, in a study with several.
func (b *builder) during(caption string, p *results.Period) string {
	if len(b.study.Periods) > 1 {
		return caption + " (" + b.periodName(p.ID) + ")"
	}
	return caption
}

func (b *builder) scenarioName(id string) string {
	for i := range b.results.Scenarios {
		if s := &b.results.Scenarios[i]; s.ID == id && id != study.BaseID {
			if s.Name == s.ID { // it was given no name
				return text.Capital(s.ID)
			}
			return s.Name
		}
	}
	return b.T("scenario.base")
}

func (b *builder) headingCell(h study.Heading) sheet.Cell {
	return sheet.Named(h.String(), text.Capital(h.Arg()(b.Printer)))
}

func (b *builder) turnsCell(t study.Turns) sheet.Cell {
	return sheet.Named(t.String(), text.Capital(t.Arg()(b.Printer)))
}

func (b *builder) dayCell(d study.Date) sheet.Cell {
	if d == 0 {
		return sheet.Named(d.String(), b.T("date.none"))
	}
	return sheet.Named(d.String(), b.ShortDate(d.Time())+" "+strconv.Itoa(d.Time().Year()))
}

// placeName is a node by its name, with its id.
func placeName(n *results.Node) text.Arg {
	if n.Name == "" || n.Name == n.ID {
		return text.Str(n.ID)
	}
	return text.Str(n.Name + " (" + n.ID + ")")
}

func hourRange(start study.Clock) string {
	return start.String() + "–" + (start + study.Hour).String()
}

func (b *builder) newTable(columns ...sheet.Column) *sheet.Table {
	return &sheet.Table{Columns: columns}
}

func (b *builder) head(key string, q text.Quantity) sheet.Column {
	return sheet.Head(b.Printer, key, q)
}

// shown is a value in the reader's units, for a chart.
func (b *builder) shown(v float64, q text.Quantity) study.Opt { return study.Some(b.Convert(v, q)) }

func pointers[Item any](items []Item) []*Item {
	list := make([]*Item, len(items))
	for i := range items {
		list[i] = &items[i]
	}
	return list
}

func parseISODate(s string) (time.Time, error) { return time.Parse(time.DateOnly, s) }
