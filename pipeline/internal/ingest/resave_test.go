package ingest

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"corridor/pipeline/internal/study"
)

// exceptSources compares studies by all but the files and lines that they came from.
var exceptSources = []cmp.Option{
	cmpopts.IgnoreTypes(study.Source{}), cmpopts.IgnoreFields(study.Interval{}, "File", "Line"), cmpopts.IgnoreFields(study.Study{}, "Inputs"),
}

func losSauces(t *testing.T) folder {
	f, fsys := folder{}, os.DirFS("../../../inputs/los-sauces")
	err := fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(fsys, name)
		f[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// saving is one way of saving a study again.
type saving struct {
	edit      func(rows [][]string) [][]string
	separator rune // 0 for a workbook
	extension string
	encoding  encoding.Encoding // of every text file
}

func (s saving) apply(t *testing.T, original folder) folder {
	saved := folder{}
	for name, content := range original {
		var err error
		if path.Ext(name) == ".csv" {
			name = strings.TrimSuffix(name, ".csv") + s.extension
			content, err = s.table(strings.TrimPrefix(content, "\ufeff"))
		}
		if s.encoding != nil && err == nil {
			content, err = s.encoding.NewEncoder().String(content)
		}
		if saved[name] = content; err != nil {
			t.Fatalf("%s: %v", name, err)
		}
	}
	return saved
}

func (s saving) table(content string) (string, error) {
	rows, err := csv.NewReader(strings.NewReader(content)).ReadAll()
	if err != nil {
		return "", err
	}
	if s.edit != nil {
		rows = s.edit(rows)
	}
	if s.separator == 0 {
		return asWorkbook(rows)
	}
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma, w.UseCRLF = s.separator, true
	err = w.WriteAll(rows)
	return out.String(), err
}

// asWorkbook stores numbers, dates and times as Excel does when they are typed.
func asWorkbook(rows [][]string) (string, error) {
	const sheet = "Sheet1"
	f := excelize.NewFile()
	var err error
	for r, row := range rows {
		for c, cell := range row {
			at, _ := excelize.CoordinatesToCellName(c+1, r+1)
			if n, failure := strconv.ParseFloat(cell, 64); failure == nil {
				err = errors.Join(err, f.SetCellFloat(sheet, at, n, -1, 64))
			} else if day, failure := time.Parse(time.DateOnly, cell); failure == nil {
				err = errors.Join(err, f.SetCellValue(sheet, at, day))
			} else if clock, failure := time.Parse("15:04", cell); failure == nil {
				err = errors.Join(err, f.SetCellFloat(sheet, at, float64(60*clock.Hour()+clock.Minute())/1440, -1, 64))
			} else {
				err = errors.Join(err, f.SetCellStr(sheet, at, cell))
			}
		}
	}
	data, failure := f.WriteToBuffer()
	if err = errors.Join(err, failure); err != nil {
		return "", err
	}
	return data.String(), nil
}

var decimal, isoDay = regexp.MustCompile(`^(-?\d+)\.(\d+)$`), regexp.MustCompile(`^(\d{4})-(\d\d)-(\d\d)$`)

func inSpanishLocale(rows [][]string) [][]string {
	for _, row := range rows {
		for c := range row {
			row[c] = isoDay.ReplaceAllString(decimal.ReplaceAllString(row[c], "$1,$2"), "$3/$2/$1")
		}
	}
	return rows
}

var spanishHeaders = map[string]string{
	"node": "Nodo", "name": "Nombre", "area": "Zona", "x": "Este", "y": "Norte", "segment": "Tramo", "from": "Desde", "to": "Hasta",
	"direction": "Sentido", "length_m": "Longitud (m)", "lanes": "Carriles", "base_ffs_kmh": "VFL base (km/h)", "ffs_kmh": "Velocidad de flujo libre",
	"upstream_width_m": "Ancho de intersección", "curb_pct": "Sardinel (%)", "approach": "Acceso", "movements": "Movimientos",
	"width_m": "Ancho de carril (m)", "grade_pct": "Pendiente %", "parking_per_h": "Maniobras/h", "buses_per_h": "Autobuses por hora",
	"phase": "Fase", "green_s": "Verde (s)", "yellow_s": "ÁMBAR", "all_red_s": "Todo rojo", "cycle_s": "Ciclo", "left": "Izquierda",
	"through": "Recto", "right": "Derecha", "heavy_pct": "% pesados", "site": "Estación", "date": "Fecha", "start": "Hora de inicio",
	"end": "Hora de término", "camion": "Camión", "run": "Recorrido", "travel_s": "Tiempo de viaje (s)", "through_delay_s": "Demora de paso",
}

func withSpanishHeaders(rows [][]string) [][]string {
	for c, name := range rows[0] {
		if spanish, ok := spanishHeaders[name]; ok {
			rows[0][c] = spanish
		}
	}
	return rows
}

func withTitles(rows [][]string) [][]string {
	return slices.Concat([][]string{{"Municipalidad Provincial de Cajamarca"}, {"Cuadro 3, datos de campo"}, {""}}, rows)
}

func withBlankRows(rows [][]string) (spaced [][]string) {
	for _, row := range rows {
		spaced = append(spaced, row, make([]string, len(row)))
	}
	return spaced
}

func TestLosSaucesSavedAgainIsTheSameStudy(t *testing.T) {
	original := losSauces(t)
	want := original.load()
	if want.Findings.Failed() || len(want.Scenarios) < 2 || len(want.Counts.Sites) == 0 {
		t.Fatalf("Los Sauces did not load: %v", problems(t, want.Findings))
	}
	everything := func(rows [][]string) [][]string {
		return withTitles(withBlankRows(withSpanishHeaders(inSpanishLocale(rows))))
	}
	for name, s := range map[string]saving{
		"TSV":                           {nil, '\t', ".tsv", nil},
		"XLSX":                          {nil, 0, ".xlsx", nil},
		"UTF-8 with BOM":                {nil, ',', ".csv", unicode.UTF8BOM},
		"UTF-16":                        {nil, '\t', ".txt", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"Windows-1252":                  {nil, ',', ".CSV", charmap.Windows1252},
		"semicolons and decimal commas": {inSpanishLocale, ';', ".csv", nil},
		"Spanish headers":               {withSpanishHeaders, ',', ".csv", nil},
		"titles":                        {withTitles, ',', ".csv", nil},
		"blank rows":                    {withBlankRows, ',', ".csv", nil},
		"all at once":                   {everything, ';', ".csv", charmap.Windows1252},
		"all at once in a workbook":     {everything, 0, ".xlsx", nil},
	} {
		t.Run(name, func(t *testing.T) {
			got := s.apply(t, original).load()
			if said, before := problems(t, got.Findings), problems(t, want.Findings); len(said) != len(before) {
				t.Fatalf("got %q, want %q", said, before)
			}
			if diff := cmp.Diff(want.Study, got.Study, exceptSources...); diff != "" {
				t.Errorf("%.2000s", diff)
			}
		})
	}
}
