package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"corridor/pipeline/internal/study"
)

// dump gives "line:cell|cell" for each row, or the key and line of the refusal.
func dump(data []byte, options Options) string {
	var rows []string
	book, problem := Open("f", data, options)
	for i := 0; problem == nil && i < len(book.Sheets); i++ {
		problem = book.Sheets[i].Rows(func(r Row) bool {
			rows = append(rows, fmt.Sprintf("%d:%s", r.Line, strings.Join(r.Cells, "|")))
			return true
		})
	}
	if problem != nil {
		return fmt.Sprintf("%s:%d", problem.Message.Key, problem.Line)
	}
	return strings.Join(rows, " ")
}

func TestEncodings(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with BOM": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE without BOM": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-32": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		data, err := e.NewEncoder().Bytes([]byte("año,camión\r\n1,2–3\r\n"))
		if got := dump(data, Options{}); err != nil || got != "1:año|camión 2:1|2–3" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

var texts = map[string]string{
	"a;b\n1,5;2,5\n":                   "1:a|b 2:1,5|2,5",
	"a\tb\n1\t\t3\n":                   "1:a|b 2:1||3",
	"a|b\n1|2":                         "1:a|b 2:1|2",
	"sep=;\na;b,c\n":                   "2:a|b,c",
	"Aforo; lunes\na,b\n1,2\n":         "1:Aforo; lunes 2:a|b 3:1|2",
	"a,b\r1,2\r":                       "1:a|b 2:1|2",
	" a ,\u00a0b,,\n\n,,\n1,2\n":       "1:a|b 4:1|2",
	"\"a,b\",\"c\nd\"\n1,\"2\"\"\"\n":  "1:a,b|c\nd 3:1|2\"",
	"=\"0015\",'=1+1,'07\n":            "1:0015|=1+1|07",
	"a,b\n1,\"2\n3,4\n":                "file.quote:2",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\rI": "file.binary:0",
	"\xd0\xcf\x11\xe0old":              "file.xls:0",
	"PK\x03\x04cut":                    "file.workbook:0",
}

func TestText(t *testing.T) {
	for data, want := range texts {
		if got := dump([]byte(data), Options{}); got != want {
			t.Errorf("%q: got %q, want %q", data, got, want)
		}
	}
}

func TestSampleStartsAtItsLine(t *testing.T) {
	for _, first := range []string{"a\nb,1\n", "\"a\nb\",1\n"} {
		var b strings.Builder
		for line := 3; line <= 1000; line++ {
			fmt.Fprintf(&b, "x,%d\n", line)
		}
		book, _ := Open("f", []byte(first+b.String()), Options{})
		if got := book.Sheets[0].Sample(1, 700); len(got) != 301 || got[0] != "700" {
			t.Errorf("after %q: got %d cells from %s", first, len(got), got[0])
		}
	}
}

func sampleWorkbook(t testing.TB) []byte {
	f := excelize.NewFile()
	percent, err := f.NewStyle(&excelize.Style{NumFmt: 9})
	err = errors.Join(err, f.SetSheetRow("Sheet1", "A1", &[]string{"P1", " ancho "}), f.MergeCell("Sheet1", "A1", "A2"),
		f.SetCellFloat("Sheet1", "B2", 0.05, -1, 64), f.SetCellStyle("Sheet1", "B2", "B2", percent), f.SetCellInt("Sheet1", "C4", 7))
	data, failure := f.WriteToBuffer()
	if err = errors.Join(err, failure); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestWorkbook(t *testing.T) {
	for formats, want := range map[bool]string{false: "1:P1|ancho 2:|0.05 4:||7", true: "1:P1|ancho 2:P1|5% 4:||7"} {
		if got := dump(sampleWorkbook(t), Options{Formats: formats}); got != want {
			t.Errorf("formats %v: got %q, want %q", formats, got, want)
		}
	}
}

func zipBomb(t *testing.T) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	part, err := w.Create("xl/worksheets/sheet1.xml")
	megabyte := make([]byte, 1<<20)
	for i := 0; err == nil && i <= MaxUnzippedBytes>>20; i++ {
		_, err = part.Write(megabyte)
	}
	if err = errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestLimitsAreRefusedInBoundedMemory(t *testing.T) {
	wide := excelize.NewFile()
	err := wide.SetCellInt("Sheet1", "XFD1", 1)
	wideData, failure := wide.WriteToBuffer()
	if err = errors.Join(err, failure); err != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"limit.unzipped:0":                   zipBomb(t),
		"limit.columns:0":                    wideData.Bytes(),
		"limit.columns:1":                    bytes.Repeat([]byte("1,"), MaxColumns+1),
		"limit.line:1":                       bytes.Repeat([]byte(","), MaxLineBytes+1),
		fmt.Sprint("limit.rows:", MaxRows+1): bytes.Repeat([]byte("1\n"), MaxRows+1),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := dump(data, Options{})
		runtime.ReadMemStats(&after)
		if usedMB := (after.TotalAlloc - before.TotalAlloc) >> 20; got != want || usedMB > 16 {
			t.Errorf("got %.40q in %d MB, want %q", got, usedMB, want)
		}
	}
	if _, problem := ReadFile(fstest.MapFS{"f": {Data: []byte("12345")}}, "f", "f", 4); problem == nil || problem.Code != study.LimitExceeded {
		t.Errorf("a file over its limit gave %v", problem)
	}
}

func FuzzTable(f *testing.F) {
	for data := range texts {
		f.Add([]byte(data))
	}
	f.Add([]byte("25/04/2022 6:30 p. m.;1.234,5;0.28125;6h30 a 6h45;lunes 4 de abril de 2022\n"))
	f.Add(sampleWorkbook(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		book, problem := Open("f", data, Options{Formats: true})
		if problem != nil {
			return
		}
		book.everyCell(func(cell string) bool {
			if _, ok := book.Number(cell); ok != IsNumber(cell) {
				t.Errorf("%q both is and is not a number", cell)
			}
			if day, _, ok := book.Date(cell); ok && (day.Time().Year() < 1950 || day.Time().Year() > 2100) {
				t.Errorf("%q is %s", cell, day)
			}
			_, clock := SplitDateTime(cell)
			if times, ok := ParseTimes(clock, false); ok && (min(times.Start, times.End) < 0 || max(times.Start, times.End) > study.Midnight) {
				t.Errorf("%q is %+v", cell, times)
			}
			return true
		})
	})
}
