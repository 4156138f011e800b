package report

import (
	"bytes"
	"encoding/base64"
	"html"
	"html/template"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	mdtext "github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// image is a picture that ingest read from the study folder, as a data URL; blank for any other.
func (b *builder) image(path string) template.URL {
	for _, image := range b.study.Images {
		if image.Path == path {
			return template.URL("data:" + image.MediaType + ";base64," + base64.StdEncoding.EncodeToString(image.Data))
		}
	}
	return ""
}

func (b *builder) notes() {
	source := []byte(b.study.Notes)
	if len(bytes.TrimSpace(source)) == 0 {
		return
	}
	b.section("notes")
	md := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(notesRenderer{b}, 0))))
	root := md.Parser().Parse(mdtext.NewReader(source))
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) { // the visitor never fails
		if h, ok := n.(*ast.Heading); ok && entering {
			h.Level = min(6, h.Level+2) // below the page's own headings
		}
		return ast.WalkContinue, nil
	})
	var out bytes.Buffer
	if err := md.Renderer().Render(&out, source, root); err != nil {
		b.err = err
	}
	b.add(block{Kind: "notes", HTML: template.HTML(out.String())})
}

// notesRenderer shows raw HTML as text, where the library would drop it, and inlines images.
type notesRenderer struct{ *builder }

// RegisterFuncs is called by goldmark.
func (r notesRenderer) RegisterFuncs(with renderer.NodeRendererFuncRegisterer) {
	for _, kind := range []ast.NodeKind{ast.KindRawHTML, ast.KindHTMLBlock, ast.KindImage} {
		with.Register(kind, func(w util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
			if !entering {
				return ast.WalkContinue, nil
			}
			_, err := w.WriteString(r.markup(source, n))
			return ast.WalkSkipChildren, err
		})
	}
}

func (r notesRenderer) markup(source []byte, node ast.Node) string {
	switch n := node.(type) {
	case *ast.RawHTML:
		return html.EscapeString(string(n.Segments.Value(source)))
	case *ast.HTMLBlock:
		lines := string(n.Lines().Value(source))
		if n.HasClosure() {
			lines += string(n.ClosureLine.Value(source))
		}
		return "<p>" + html.EscapeString(lines) + "</p>"
	case *ast.Image:
		var words strings.Builder
		for child := n.FirstChild(); child != nil; child = child.NextSibling() {
			if t, ok := child.(*ast.Text); ok {
				words.Write(t.Value(source))
			}
		}
		alt := html.EscapeString(words.String())
		if url := r.image(string(n.Destination)); url != "" {
			return `<img alt="` + alt + `" src="` + string(url) + `">`
		}
		return "<em>[" + alt + "]</em>"
	}
	return ""
}
