package table

import (
	"bytes"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Decode gives text as UTF-8 with \n or \r\n line ends, and the name of its encoding.
func Decode(data []byte) (decoded []byte, encoding string) {
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		decoded, _ = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Bytes(data)
		encoding = "UTF-32"
	case bytes.HasPrefix(data, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] < len(head)/16:
		decoded, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
		encoding = "UTF-16"
	case bytes.HasPrefix(data, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] < len(head)/16:
		decoded, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
		encoding = "UTF-16"
	case utf8.Valid(data):
		decoded, encoding = bytes.TrimPrefix(data, []byte("\ufeff")), "UTF-8"
	default:
		decoded, encoding = decodeLegacy(bytes.TrimPrefix(data, []byte("\ufeff"))), "Windows-1252"
	}
	decoded = bytes.TrimRight(decoded, "\x1a\x00")
	if bytes.Count(decoded, []byte("\r")) != bytes.Count(decoded, []byte("\r\n")) {
		decoded = bytes.ReplaceAll(bytes.ReplaceAll(decoded, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return decoded, encoding
}

// decodeLegacy reads Windows-1252 line by line, so that UTF-8 lines pasted among them survive.
func decodeLegacy(data []byte) []byte {
	decoded, decoder := make([]byte, 0, len(data)+len(data)/16), charmap.Windows1252.NewDecoder()
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) {
			line, _ = decoder.Bytes(line)
		}
		decoded = append(decoded, line...)
	}
	return decoded
}

func (b *Book) openText(data []byte) *study.Finding {
	data, b.Encoding = Decode(data)
	if bytes.IndexByte(data, 0) >= 0 {
		return refuse(study.Source{File: b.File}, "file.binary")
	}
	if hint, ok := bytes.CutPrefix(data, []byte("sep=")); ok && len(hint) > 1 && bytes.IndexByte(separators, hint[0]) >= 0 {
		b.Separator, data = rune(hint[0]), hint[1:]
	} else {
		b.Separator = sniffSeparator(data)
	}
	marks, problem := b.checkLines(data)
	if problem != nil {
		return problem
	}
	// A copy would double the memory of a large file.
	lines := &textLines{sheet: &Sheet{Book: b}, text: unsafe.String(unsafe.SliceData(data), len(data)), marks: marks, quoted: bytes.IndexByte(data, '"') >= 0}
	lines.sheet.rows, b.Sheets = lines.rows, []*Sheet{lines.sheet}
	return nil
}

var separators = []byte("\t;|,")

// sniffSeparator picks the character that splits the most lines. A comma loses a near tie,
// because it is also a decimal mark and common in titles.
func sniffSeparator(data []byte) rune {
	const sampleLines = 200
	var split [4]int
	lines := 0
	for line := range bytes.Lines(data[:min(len(data), 1<<18)]) {
		var seen [4]bool
		quoted := false
		for _, c := range line {
			quoted = quoted != (c == '"')
			if i := bytes.IndexByte(separators, c); i >= 0 && !quoted && !seen[i] {
				seen[i] = true
				split[i]++
			}
		}
		if lines++; lines == sampleLines {
			break
		}
	}
	best := 0
	for i := range 3 {
		if split[i] > split[best] {
			best = i
		}
	}
	if 3*split[best] < 2*split[3] || split[best] == 0 || (split[best] == 1 && split[3] > 1) {
		return ','
	}
	return rune(separators[best])
}

// checkLines applies the limits before any cell is stored, and finds a quotation mark that
// is never closed, which would swallow the rows below it. It marks where some rows start.
func (b *Book) checkLines(data []byte) (marks []mark, problem *study.Finding) {
	const longestCellLines, markEveryLines = 30, 256
	number, offset, openedAt := 0, 0, 0
	marks = []mark{{line: 1}}
	hasQuotes := bytes.IndexByte(data, '"') >= 0
	for line := range bytes.Lines(data) {
		if number++; number > MaxRows {
			return nil, overLimit(study.Source{File: b.File, Line: number}, "limit.rows", text.Int(MaxRows))
		}
		if len(line) > MaxLineBytes {
			return nil, overLimit(study.Source{File: b.File, Line: number}, "limit.line", text.Int(MaxLineBytes>>20))
		}
		if openedAt == 0 && number-marks[len(marks)-1].line >= markEveryLines {
			marks = append(marks, mark{number, offset})
		}
		if offset += len(line); !hasQuotes {
			continue
		}
		open, stray := quoteState(line, byte(b.Separator), openedAt > 0)
		if openedAt > 0 && (stray || number-openedAt > longestCellLines) {
			break
		}
		if !open {
			openedAt = 0
		} else if openedAt == 0 {
			openedAt = number
		}
	}
	if openedAt > 0 {
		return nil, refuse(study.Source{File: b.File, Line: openedAt}, "file.quote")
	}
	return marks, nil
}

// quoteState tells whether a quoted cell is open at the end of the line, and whether a
// quotation mark stood inside one without being doubled.
func quoteState(line []byte, separator byte, open bool) (stillOpen, stray bool) {
	atStart := !open
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case !open:
			open = atStart && c == '"'
			atStart = c == separator || (atStart && c == ' ')
		case c != '"':
		case i+1 < len(line) && line[i+1] == '"':
			i++
		case i+1 == len(line) || line[i+1] == separator || line[i+1] == '\r' || line[i+1] == '\n':
			open = false
		default:
			stray = true
		}
	}
	return open, stray
}
