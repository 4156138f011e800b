package ingest

import (
	"bytes"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	mdtext "github.com/yuin/goldmark/text"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Limits on the notes and on each image.
const (
	MaxNotesBytes = 1 << 20
	MaxImageBytes = 10 << 20
)

func (l *loader) readNotes(s *study.Study) {
	if s.Logo != "" {
		if problem := l.readImage(s, s.Logo); problem != nil {
			l.findings.Add(study.Finding{Code: study.InvalidInput, Severity: study.Error, Source: l.draft.logoAt, Column: "logo", Message: *problem})
		}
	}
	entries := l.list(".")
	i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return words.Of("notes.md,notas.md").Has(strings.ToLower(e.Name())) })
	if i < 0 {
		return
	}
	file := entries[i].Name()
	data, _ := l.read(file, MaxNotesBytes)
	data, _ = table.Decode(data)
	s.Notes = string(data)
	root := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(mdtext.NewReader(data))
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) { // the visitor never fails
		if image, ok := n.(*ast.Image); ok && entering {
			if problem := l.readImage(s, string(image.Destination)); problem != nil {
				line := 1 + bytes.Count(data[:max(0, bytes.Index(data, image.Destination))], []byte("\n"))
				l.findings.Add(study.Warn(study.UnusedInput, study.Source{File: file, Line: line}, *problem))
			}
		}
		return ast.WalkContinue, nil
	})
}

// readImage adds a picture from inside the study folder, under the name that the user wrote.
func (l *loader) readImage(s *study.Study, written string) *text.Message {
	if slices.ContainsFunc(s.Images, func(image study.Image) bool { return image.Path == written }) {
		return nil
	}
	file := written
	if unescaped, err := url.PathUnescape(written); err == nil {
		file = unescaped
	}
	file = path.Clean(strings.ReplaceAll(file, `\`, "/"))
	problem := text.Msg("image.outside", text.Quote(written))
	if !fs.ValidPath(file) || strings.Contains(file, ":") {
		return &problem
	}
	data, refusal := table.ReadFile(l.fsys, file, file, MaxImageBytes)
	if refusal != nil {
		problem = text.Msg("image.unreadable", text.Quote(written), text.Sub(refusal.Message))
		return &problem
	}
	mediaType := imageType(data)
	if mediaType == "" {
		problem = text.Msg("image.type", text.Quote(written))
		return &problem
	}
	l.record(file, data)
	s.Images = append(s.Images, study.Image{Path: written, MediaType: mediaType, Data: data})
	return nil
}

// imageType goes by content. An SVG is safe here: in an img element it runs no script and loads nothing.
func imageType(data []byte) string {
	head := string(data[:min(len(data), 1024)])
	switch {
	case strings.HasPrefix(head, "\x89PNG"):
		return "image/png"
	case strings.HasPrefix(head, "\xff\xd8\xff"):
		return "image/jpeg"
	case strings.HasPrefix(head, "GIF8"):
		return "image/gif"
	case strings.HasPrefix(head, "RIFF") && strings.Contains(head, "WEBP"):
		return "image/webp"
	case strings.Contains(head, "<svg"):
		return "image/svg+xml"
	}
	return ""
}
