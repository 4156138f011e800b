// Package report turns results into what people read: the HTML report, the workbook, the CSV
// tables and the index of studies. It computes no traffic result.
package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"html/template"
	"sync"

	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
	"corridor/templates"
)

// PageFile is the name of a study's report.
const PageFile = "report.html"

// Write gives every output of a study to write, by its name with forward slashes.
func Write(s *study.Study, r *results.Results, p text.Printer, write func(name string, data []byte) error) error {
	// The encoder refuses NaN and infinity, so nothing is rendered from results that hold one.
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	b := &builder{Printer: p, study: s, results: r, base: &r.Scenarios[0]}
	page, err := b.render()
	if err != nil {
		return err
	}
	tables := b.exports()
	workbook, err := sheet.Workbook(p, tables)
	err = errors.Join(err, write("results.json", append(data, '\n')), write(PageFile, page), write("results.xlsx", workbook))
	semicolons := s.CSVSeparator == "semicolon" || (s.CSVSeparator == "" && p.Lang == text.Spanish)
	for _, t := range tables {
		if err == nil {
			data, err = t.CSV(p, semicolons)
			err = cmp.Or(err, write("tables/"+t.ID+".csv", data))
		}
	}
	return err
}

// assets are the embedded files that pages inline.
type assets struct {
	Style           template.CSS
	Script, ECharts template.JS
	pages           *template.Template
}

var embedded = sync.OnceValue(func() *assets {
	read := func(name string) string {
		data, _ := templates.Files.ReadFile(name) // only the chart library may be absent
		return string(data)
	}
	return &assets{
		Style: template.CSS(read("report.css")), Script: template.JS(read("report.js")), ECharts: template.JS(read("echarts/echarts.min.js")),
		pages: template.Must(template.ParseFS(templates.Files, "*.html")),
	}
})

// Offline reports whether the chart library is built in, so that reports need no network.
func Offline() bool { return embedded().ECharts != "" }

// page is what the templates show.
type page struct {
	*assets
	text.Printer
	Title, Kicker, Place string
	Logo                 template.URL
	Facts                []fact
	Sections             []*section
	Studies              []indexRow
}

type fact struct{ Label, Value string }

// Decimal and Thousands give the page's script the language's marks.
func (p *page) Decimal() string {
	mark, _ := p.Marks()
	return mark
}

func (p *page) Thousands() string {
	_, mark := p.Marks()
	return mark
}

func (p *page) render(name string, sizeHint int) ([]byte, error) {
	p.assets = embedded()
	out := bytes.NewBuffer(make([]byte, 0, sizeHint))
	err := p.pages.ExecuteTemplate(out, name, p)
	return out.Bytes(), err
}

func (b *builder) render() ([]byte, error) {
	for _, add := range []func(){
		b.summary, b.corridor, b.counts, b.segments, b.intersections, b.pavement, b.warrants, b.day, b.alternatives,
		b.field, b.simulation, b.quality, b.worksheets, b.notes, b.provenance,
	} {
		add()
	}
	if b.err != nil {
		return nil, b.err
	}
	s := b.study
	p := &page{Printer: b.Printer, Title: cmp.Or(s.Title, s.Name), Kicker: b.T("cover.kicker"), Place: s.Place, Logo: b.image(s.Logo), Sections: b.sections}
	date := s.Date
	if day, err := parseISODate(date); err == nil {
		date = b.Date(day)
	}
	method := ""
	if b.base.Periods[0].HeadlineLOS() != "" {
		method = b.T("method." + string(b.base.Method))
	}
	for _, f := range []fact{{"cover.client", s.Client}, {"cover.analyst", s.Analyst}, {"cover.date", date}, {"cover.method", method}} {
		if f.Value != "" {
			p.Facts = append(p.Facts, fact{b.T(f.Label), f.Value})
		}
	}
	return p.render("report.html", len(embedded().ECharts)+1<<19)
}
