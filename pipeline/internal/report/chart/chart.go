// Package chart builds ECharts options with go-echarts, and gives them as JSON for the page's own
// script. The library's HTML is not used: it writes text into a script unescaped, and uses random ids.
package chart

import (
	"encoding/json"
	"math"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Chart is the options of one chart, and the room that it needs.
type Chart struct {
	// Options is JSON in which <, > and & are escaped, so that it is safe inside a script element.
	Options           []byte
	HeightPx, WidthPx int // the least width; 0 for any
	Err               error
}

// Series is one set of values, in the reader's units, by category.
type Series struct {
	Name, Colour string
	Values       []study.Opt
}

// Axes names the axes, with their units.
type Axes struct {
	Categories []string
	X, Y       string
}

// Colours. LevelColours run from blue to red through pale shades, which colour-blind readers tell apart.
var (
	LevelColours = [6]string{"#2166ac", "#74add1", "#d1e5f0", "#fee090", "#f4894e", "#b2182b"}
	palette      = opts.Colors{"#1f5f8b", "#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#d55e00", "#7a6fac", "#8c8c8c", "#f0e442", "#17324d"}
)

// Ink is the colour of lines and text; Plain that of ordinary bars; Accent that of the ones to notice.
const Ink, Plain, Accent = "#17324d", "#8fb3cf", "#d55e00"

func frame(a Axes, legend bool, x opts.XAxis, y opts.YAxis) []charts.GlobalOpts {
	x.Name, x.NameLocation, x.NameGap = a.X, "middle", 26
	y.Name = a.Y
	top := "34"
	if legend {
		top = "62"
	}
	return []charts.GlobalOpts{
		charts.WithAnimation(false), charts.WithColorsOpts(palette), charts.WithXAxisOpts(x), charts.WithYAxisOpts(y),
		charts.WithGridOpts(opts.Grid{Left: "10", Right: "18", Top: top, Bottom: "26", ContainLabel: opts.Bool(true)}),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(legend), Top: "0", ItemWidth: 14, ItemHeight: 10}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}),
	}
}

type encodable interface {
	Validate()
	JSON() map[string]any // the library's type
}

func finish(c encodable, heightPx, widthPx int) Chart {
	c.Validate()
	options, err := json.Marshal(c.JSON())
	return Chart{options, heightPx, widthPx, err}
}

func rounded(v study.Opt) study.Opt { return study.Opt{V: math.Round(100*v.V) / 100, Set: v.Set} }

func addBars(bar *charts.Bar, series []Series, options opts.BarChart) {
	for _, s := range series {
		data := make([]opts.BarData, len(s.Values))
		for i, v := range s.Values {
			data[i].Value = rounded(v)
		}
		bar.AddSeries(s.Name, data, charts.WithBarChartOpts(options), charts.WithItemStyleOpts(opts.ItemStyle{Color: s.Colour}))
	}
}

func newLine(a Axes, series []Series, yAxis int) *charts.Line {
	line := charts.NewLine()
	line.SetXAxis(a.Categories)
	for _, s := range series {
		data := make([]opts.LineData, len(s.Values))
		for i, v := range s.Values {
			data[i].Value = rounded(v)
		}
		line.AddSeries(s.Name, data, charts.WithItemStyleOpts(opts.ItemStyle{Color: s.Colour}),
			charts.WithLineChartOpts(opts.LineChart{YAxisIndex: yAxis, Symbol: "circle", SymbolSize: 8, ShowSymbol: opts.Bool(len(data) <= 45)}))
	}
	return line
}

// Histogram stacks its series in bars that nearly touch. A cumulative series, if it has values, is a curve on its own axis, in percent.
func Histogram(a Axes, series []Series, cumulative Series) Chart {
	bar := charts.NewBar()
	bar.SetGlobalOptions(frame(a, len(series) > 1 || cumulative.Values != nil, opts.XAxis{}, opts.YAxis{})...)
	bar.SetXAxis(a.Categories)
	addBars(bar, series, opts.BarChart{Stack: "all", BarCategoryGap: "12%"})
	if cumulative.Values != nil {
		bar.ExtendYAxis(opts.YAxis{Name: "%", Max: 100, SplitLine: &opts.SplitLine{Show: opts.Bool(false)}})
		bar.Overlap(newLine(a, []Series{cumulative}, 1))
	}
	return finish(bar, 260, 0)
}

// Columns sets its series side by side.
func Columns(a Axes, series []Series) Chart {
	bar := charts.NewBar()
	bar.SetGlobalOptions(frame(a, len(series) > 1, opts.XAxis{AxisLabel: &opts.AxisLabel{Show: opts.Bool(true), Interval: "0"}}, opts.YAxis{})...)
	bar.SetXAxis(a.Categories)
	addBars(bar, series, opts.BarChart{BarGap: "8%"})
	return finish(bar, 300, 40*len(a.Categories))
}

// Rows draws a horizontal bar for each category, first at the top, with its series stacked. most, if not 0, ends the axis.
func Rows(a Axes, series []Series, most float64) Chart {
	x := opts.XAxis{Type: "value"}
	if most > 0 {
		x.Max = most
	}
	bar := charts.NewBar()
	bar.SetGlobalOptions(frame(a, len(series) > 1, x, opts.YAxis{Type: "category", Inverse: opts.Bool(true)})...)
	bar.SetXAxis(a.Categories).XYReversal()
	addBars(bar, series, opts.BarChart{Stack: "all"})
	return finish(bar, 120+30*len(a.Categories), 0)
}

// Lines draws a line for each series.
func Lines(a Axes, series []Series) Chart {
	line := newLine(a, series, 0)
	line.SetGlobalOptions(frame(a, len(series) > 1, opts.XAxis{}, opts.YAxis{})...)
	return finish(line, 320, 0)
}

// OnBands draws speeds over each category's own bands of level of service. limits are those of A to E.
func OnBands(a Axes, speeds Series, limits []results.Scale, top float64) Chart {
	bands := make([]Series, 6)
	for i := range bands {
		rank := 5 - i // from F, at the bottom
		bands[i] = Series{Name: string(results.Letter(rank)), Colour: LevelColours[rank] + "99"}
		for _, scale := range limits {
			edges := append(append([]float64{top}, scale[:]...), 0)
			bands[i].Values = append(bands[i].Values, study.Some(edges[rank]-edges[rank+1]))
		}
	}
	bar := charts.NewBar()
	bar.SetGlobalOptions(frame(a, true, opts.XAxis{AxisLabel: &opts.AxisLabel{Show: opts.Bool(true), Interval: "0"}}, opts.YAxis{Max: top})...)
	bar.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "item"}))
	bar.SetXAxis(a.Categories)
	addBars(bar, bands, opts.BarChart{Stack: "all", BarCategoryGap: "1%"})
	bar.Overlap(newLine(a, []Series{speeds}, 0))
	return finish(bar, 320, 42*len(a.Categories))
}

// Levels draws a cell for each row and category, with the letter and colour of its level.
func Levels(a Axes, rows []string, levels [][]results.LOS) Chart {
	heat := charts.NewHeatMap()
	heat.SetGlobalOptions(frame(a, true, opts.XAxis{Type: "category", Data: a.Categories}, opts.YAxis{Type: "category", Data: rows, Inverse: opts.Bool(true)})...)
	heat.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(false)}))
	heat.SetXAxis(a.Categories)
	for rank, colour := range LevelColours {
		data := []opts.HeatMapData{}
		for y, row := range levels {
			for x, level := range row {
				if level.Rank() == rank {
					data = append(data, opts.HeatMapData{Value: [3]int{x, y, rank}})
				}
			}
		}
		heat.AddSeries(string(results.Letter(rank)), data,
			charts.WithItemStyleOpts(opts.ItemStyle{Color: colour, BorderColor: "#fff", BorderWidth: 1}),
			charts.WithLabelOpts(opts.Label{Show: opts.Bool(true), Formatter: "{a}", FontSize: 9, Color: InkOn(rank)}))
	}
	return finish(heat, 120+22*len(rows), 130+8*len(a.Categories)+200)
}

// InkOn is the colour of a letter on the colour of its level.
func InkOn(rank int) string {
	if rank == 0 || rank == 5 {
		return "#fff"
	}
	return "#111"
}
