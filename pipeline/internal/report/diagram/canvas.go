// Package diagram draws the report's SVG diagrams, which need no script. Colours and fonts come
// from the page's style sheet, by class.
package diagram

import (
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

type point struct{ x, y float64 }

// turned rotates a point drawn for northbound traffic about the origin, to a heading.
func (p point) turned(h study.Heading) point {
	sin, cos := math.Sincos(float64(h-study.NB) * math.Pi / 4)
	return point{p.x*cos - p.y*sin, p.x*sin + p.y*cos}
}

func (p point) plus(q point) point { return point{p.x + q.x, p.y + q.y} }

func num(v float64) string { return strconv.FormatFloat(math.Round(10*v)/10+0, 'f', -1, 64) }

// canvas collects shapes. Only text passes through it from the user, and it is escaped.
type canvas struct{ strings.Builder }

func (c *canvas) put(pieces ...string) {
	for _, piece := range pieces {
		c.WriteString(piece)
	}
}

func (c *canvas) rect(class string, x, y, width, height float64) {
	c.put(`<rect class="`, class, `" x="`, num(x), `" y="`, num(y), `" width="`, num(max(0, width)), `" height="`, num(height), `"/>`)
}

// shape draws a polyline or a polygon.
func (c *canvas) shape(element, class string, points ...point) {
	c.put("<", element, ` class="`, class, `" points="`)
	for _, p := range points {
		c.put(num(p.x), ",", num(p.y), " ")
	}
	c.put(`"/>`)
}

func (c *canvas) line(class string, points ...point) { c.shape("polyline", class, points...) }

// text is centred on the point unless its class is "start" or "end".
func (c *canvas) text(class string, at point, s string) { c.slanted(class, at, 0, s) }

func (c *canvas) slanted(class string, at point, degrees float64, s string) {
	c.put(`<text class="`, class, `" x="`, num(at.x), `" y="`, num(at.y+4), `"`)
	if degrees != 0 {
		c.put(` transform="rotate(`, num(degrees), " ", num(at.x), " ", num(at.y), `)"`)
	}
	c.put(">", html.EscapeString(text.OneLine(s)), "</text>")
}

// chip is a level's letter on its colour.
func (c *canvas) chip(at point, los results.LOS) {
	c.rect("chip "+string(los), at.x-10, at.y-10, 20, 20)
	c.text("letter on"+string(los), at, string(los))
}

// arrow draws a turn that starts at tail, for traffic with a heading. size is its length.
func (c *canvas) arrow(class string, origin, tail point, h study.Heading, t study.Turn, size float64) {
	side := [...]float64{-1, 0, 1}[t]
	corner := tail.plus(point{0, -size * (1 - 0.35*math.Abs(side))})
	way := point{side, math.Abs(side) - 1}
	neck := corner.plus(point{side * size * 0.2, 0})
	head := max(5, size*0.2)
	place := func(p point) point { return p.turned(h).plus(origin) }
	c.line(class, place(tail), place(corner), place(neck))
	c.shape("polygon", "head", place(neck.plus(point{way.x * head, way.y * head})),
		place(neck.plus(point{-way.y * head * 0.6, way.x * head * 0.6})), place(neck.plus(point{way.y * head * 0.6, -way.x * head * 0.6})))
}

func (c *canvas) svg(class, label string, width, height float64) template.HTML {
	return template.HTML(`<svg class="` + class + `" role="img" aria-label="` + html.EscapeString(label) +
		`" viewBox="0 0 ` + num(width) + " " + num(height) + `">` + c.String() + "</svg>")
}

func shorten(s string, most int) string {
	if r := []rune(s); len(r) > most {
		return strings.TrimSpace(string(r[:max(0, most-1)])) + "…"
	}
	return s
}

// roundStep is the 1, 2 or 5 times a power of ten that divides a span into at most so many parts.
func roundStep(span float64, parts int) float64 {
	power := math.Pow(10, math.Floor(math.Log10(span/float64(parts))))
	for _, m := range []float64{1, 2, 5} {
		if span/(m*power) <= float64(parts) {
			return m * power
		}
	}
	return 10 * power
}

// NodeName is a node's id with its name, if it has one.
func NodeName(n *results.Node) string {
	if n.Name == "" || n.Name == n.ID {
		return n.ID
	}
	return n.ID + " · " + n.Name
}
