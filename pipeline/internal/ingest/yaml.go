package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Limits on a YAML file.
const (
	MaxYAMLBytes   = 256 << 10
	MaxYAMLDepth   = 32
	MaxYAMLAliases = 200
	maxYAMLValues  = 200_000 // once aliases are followed
)

// document is a parsed YAML file. It is never changed, so studies can share the defaults in one.
type document struct {
	file    string
	root    ast.Node
	anchors map[string]ast.Node
}

func parseYAML(file string, data []byte) (doc *document, problem *study.Finding) {
	refuse := func(line int, key string, args ...text.Arg) *study.Finding {
		f := study.Invalid(study.Source{File: file, Line: line}, "", key, args...)
		if strings.HasPrefix(key, "limit.") {
			f.Code = study.LimitExceeded
		}
		return &f
	}
	defer func() {
		// The library can panic on malformed text.
		if cause := recover(); cause != nil {
			doc, problem = nil, refuse(1, "yaml.syntax", text.Str(fmt.Sprint(cause)))
		}
	}()
	data, _ = table.Decode(data)
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	// Text pasted from a web page or Word has no-break spaces, which YAML takes for letters.
	data = bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" "))
	if line := tooDeep(data); line > 0 {
		return nil, refuse(line, "limit.depth", text.Int(MaxYAMLDepth))
	}
	parsed, err := parser.ParseBytes(data, 0)
	if err != nil {
		var located yaml.Error
		if errors.As(err, &located) && located.GetToken() != nil {
			return nil, refuse(located.GetToken().Position.Line, "yaml.syntax", text.Str(located.GetMessage()))
		}
		return nil, refuse(1, "yaml.syntax", text.Str(text.OneLine(err.Error())))
	}
	doc = &document{file: file, anchors: map[string]ast.Node{}}
	for _, part := range parsed.Docs {
		if part.Body == nil || part.Body.Type() == ast.DirectiveType {
			continue
		} else if doc.root != nil {
			return nil, refuse(part.Body.GetToken().Position.Line, "yaml.documents")
		}
		doc.root = part.Body
	}
	if doc.root == nil {
		return doc, nil
	}
	if aliases := ast.Filter(ast.AliasType, doc.root); len(aliases) > MaxYAMLAliases {
		return nil, refuse(aliases[MaxYAMLAliases].GetToken().Position.Line, "limit.aliases", text.Int(MaxYAMLAliases))
	}
	for _, node := range ast.Filter(ast.AnchorType, doc.root) {
		if anchor, ok := node.(*ast.AnchorNode); ok {
			doc.anchors[anchor.Name.GetToken().Value] = anchor.Value
		}
	}
	return doc, nil
}

// tooDeep gives the first line that nests past the limit, or 0. It runs before the parser,
// whose cost grows with the square of the depth.
func tooDeep(data []byte) int {
	var indents []int
	brackets, number := 0, 0
	for line := range bytes.Lines(data) {
		number++
		body := bytes.TrimLeft(line, " ")
		if len(bytes.TrimSpace(body)) == 0 || body[0] == '#' {
			continue
		}
		indent := len(line) - len(body)
		for len(indents) > 0 && indents[len(indents)-1] >= indent {
			indents = indents[:len(indents)-1]
		}
		indents = append(indents, indent)
		depth := len(indents) + (len(body)-len(bytes.TrimLeft(body, "-? ")))/2
		for _, c := range body {
			switch c {
			case '[', '{':
				brackets++
			case ']', '}':
				brackets = max(0, brackets-1)
			}
			if depth+brackets > MaxYAMLDepth {
				return number
			}
		}
	}
	return 0
}

// value is a place in a document. Its methods report what is wrong there, and reading goes on.
type value struct {
	*walk
	node ast.Node
	key  string
	line int
}

type walk struct {
	*document
	findings *study.Findings
	visited  int
}

func (d *document) start(node ast.Node, findings *study.Findings) value {
	return value{walk: &walk{document: d, findings: findings}}.child(node, "", 1)
}

func (v value) source() study.Source { return study.Source{File: v.file, Line: v.line} }

func (v value) fail(key string, args ...text.Arg) {
	f := study.Invalid(v.source(), v.key, key, args...)
	if strings.HasPrefix(key, "limit.") {
		f.Code = study.LimitExceeded
	}
	v.findings.Add(f)
}

// child follows anchors, aliases and tags to the node that they stand for.
func (v value) child(node ast.Node, key string, line int) value {
	c := value{v.walk, nil, key, line}
	for v.visited++; v.visited <= maxYAMLValues; v.visited++ {
		switch n := node.(type) {
		case *ast.AnchorNode:
			node = n.Value
		case *ast.TagNode:
			node = n.Value
		case *ast.AliasNode:
			if node = v.anchors[n.Value.GetToken().Value]; node == nil {
				c.fail("yaml.alias", text.Quote(n.Value.GetToken().Value))
			}
		case *ast.NullNode:
			return c
		default:
			c.node = node
			return c
		}
	}
	if v.visited <= maxYAMLValues+2 {
		v.findings.Add(study.Invalid(study.Source{File: v.file, Line: 1}, "", "limit.aliases", text.Int(MaxYAMLAliases)).As(study.LimitExceeded))
	}
	return c
}

// pairs visits the entries of a mapping, merged ones first.
func (v value) pairs(visit func(entry value)) { v.mergedPairs(visit, 0) }

func (v value) mergedPairs(visit func(entry value), depth int) {
	var entries []*ast.MappingValueNode
	switch n := v.node.(type) {
	case nil:
	case *ast.MappingNode:
		entries = n.Values
	case *ast.MappingValueNode:
		entries = []*ast.MappingValueNode{n}
	default:
		v.fail("yaml.mapping")
	}
	entries = v.withoutDecimalCommas(entries)
	for _, merged := range []bool{true, false} {
		for _, e := range entries {
			if e.Key.IsMergeKey() != merged {
				continue
			}
			name := e.Key.GetToken()
			switch entry := v.child(e.Value, name.Value, name.Position.Line); {
			case !merged:
				visit(entry)
			case depth < MaxYAMLDepth:
				entry.mergedPairs(visit, depth+1)
			default:
				entry.fail("limit.depth", text.Int(MaxYAMLDepth))
			}
		}
	}
}

// withoutDecimalCommas reports each "{pce: 0,6}", which YAML reads as pce: 0 and a key 6 with no value.
func (v value) withoutDecimalCommas(entries []*ast.MappingValueNode) (kept []*ast.MappingValueNode) {
	for _, e := range entries {
		last := len(kept) - 1
		if last < 0 || strings.Trim(e.Key.GetToken().Value, "0123456789") != "" || e.Value.Type() != ast.NullType || kept[last].Value.Type() != ast.IntegerType ||
			kept[last].Key.GetToken().Position.Line != e.Key.GetToken().Position.Line {
			kept = append(kept, e)
			continue
		}
		name, number := kept[last].Key.GetToken(), kept[last].Value.GetToken().Value+"."+e.Key.GetToken().Value
		v.child(nil, name.Value, name.Position.Line).fail("yaml.decimal-comma", text.Str(number))
		mended := *kept[last] // so that the rest is checked as it was meant
		mended.Value = ast.Float(token.New(number, number, name.Position))
		kept[last] = &mended
	}
	return kept
}

// keys maps the keys of a mapping to what reads their values.
type keys map[string]func(value)

// fields reads a mapping with known keys. A key with no value keeps its default.
func (v value) fields(known keys) {
	v.pairs(func(entry value) {
		if read, ok := known[strings.ToLower(entry.key)]; !ok {
			entry.fail("yaml.unknown-key", text.Str(words.Nearest(entry.key, slices.Sorted(maps.Keys(known)))))
		} else if entry.node != nil {
			read(entry)
		}
	})
}

func (v value) isList() bool { return v.node != nil && v.node.Type() == ast.SequenceType }

func (v value) items(visit func(item value)) {
	list, ok := v.node.(*ast.SequenceNode)
	if !ok {
		v.fail("yaml.list")
		return
	}
	for _, item := range list.Values {
		visit(v.child(item, v.key, item.GetToken().Position.Line))
	}
}

// scalar is the value as it was typed, so that 007 stays 007.
func (v value) scalar() (string, bool) {
	switch n := v.node.(type) {
	case *ast.LiteralNode:
		return strings.TrimSpace(n.Value.Value), true
	case ast.ScalarNode:
		return strings.TrimSpace(n.GetToken().Value), true
	}
	v.fail("yaml.scalar")
	return "", false
}

func (v value) text() string {
	s, _ := v.scalar()
	return text.OneLine(s)
}

func (v value) number(low, high float64) study.Opt {
	s, ok := v.scalar()
	if !ok {
		return study.Opt{}
	}
	switch n, ok := table.PlainNumber(s); {
	case !ok:
		v.fail("cell.number", text.Quote(s))
	case n < low || n > high:
		v.fail("cell.range", text.Quote(s), text.Short(low), text.Short(high))
	default:
		return study.Some(n)
	}
	return study.Opt{}
}

// oneOf gives the option that the value names, or the first after an error.
func oneOf[S ~string](v value, options ...S) S {
	s, ok := v.scalar()
	names := make([]string, len(options))
	for i, option := range options {
		if names[i] = string(option); squeeze(s) == squeeze(names[i]) {
			return option
		}
	}
	if ok {
		v.fail("cell.choice", text.Quote(s), text.Str(strings.Join(names, ", ")))
	}
	return options[0]
}

func (v value) flag() bool {
	if s, ok := v.node.(ast.ScalarNode); ok {
		if word := table.Fold(s.GetToken().Value); words.Of("yes,si,no").Has(word) {
			return word != "no"
		}
	}
	return oneOf(v, "false", "true") == "true"
}
