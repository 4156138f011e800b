package counts

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// workbook takes a name and a text for each sheet.
func workbook(t *testing.T, sheets ...string) []byte {
	t.Helper()
	f := excelize.NewFile()
	for i := 0; i < len(sheets); i += 2 {
		if _, err := f.NewSheet(sheets[i]); err != nil {
			t.Fatal(err)
		}
		for r, line := range strings.Split(sheets[i+1], "\n") {
			cells := strings.Split(line, ",")
			if err := f.SetSheetRow(sheets[i], fmt.Sprint("A", r+1), &cells); err != nil {
				t.Fatal(err)
			}
		}
	}
	data, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestSheets(t *testing.T) {
	turns := func(cells string) string { return "Hora,Izquierda,Recto\n" + rows(seven, cells) }
	cars := func(cell string) string { return "Hora,Autos\n" + rows(seven, cell) }
	for name, c := range map[string]struct {
		sheets []string
		want   outcome
	}{
		"per class, with a summary": {[]string{"Autos", turns("1,8"), "Buses", turns("0,2"), "Total", turns("1,10"), "Croquis", "ver plano"},
			outcome{hourOf44, "L/autos=4 T/autos=32 L/buses=0 T/buses=8", ""}},
		"with a wrong summary":    {[]string{"Autos", turns("1,8"), "Buses", turns("0,2"), "Total", turns("1,12")}, outcome{Days: hourOf44, Problems: "counts.total:2"}},
		"per approach":            {[]string{"Acceso norte", turns("1,8"), "Acceso este", turns("0,2")}, outcome{hourOf44, "SBL=4 SBT=32 WBL=0 WBT=8", ""}},
		"per direction, and both": {[]string{"N-S", cars("10"), "S-N", cars("1"), "Ambos sentidos", cars("11")}, outcome{hourOf44, "SB/autos=40 NB/autos=4", ""}},
		"per day":                 {[]string{"25-04-2022", cars("1"), "26-04-2022", cars("2")}, outcome{Days: "f 2022-04-25 07:00-08:00 4; f 2022-04-26 07:00-08:00 8"}},
		"per weekday, dated": {[]string{"Lunes", "Fecha:,25/04/2022\n" + cars("1"), "Martes", "Fecha:,26/04/2022\n" + cars("2")},
			outcome{Days: "f 2022-04-25 07:00-08:00 4; f 2022-04-26 07:00-08:00 8"}},
		"per weekday, undated": {[]string{"Lunes", cars("1"), "Martes", cars("2")}, outcome{Problems: "refused counts.conflict:2"}},
		"per site":             {[]string{"Puente", cars("1"), "Mercado", cars("2")}, outcome{Days: "Puente undated 07:00-08:00 4; Mercado undated 07:00-08:00 8"}},
		"serials at midnight": {[]string{"Datos", "Fecha y hora,Autos\n44676,1\n44676.0104166667,2\n44676.9895833333,3\n44677,4\n44677.0104166667,5"},
			outcome{Days: "f 2022-04-25 00:00-24:00 6; f 2022-04-26 00:00-00:30 9"}},
		"times added past midnight": {[]string{"Datos", "Fecha:,25/04/2022\nHora,Autos\n0.9791666667,1\n0.9895833333,2\n1,3\n1.0104166667,4"},
			outcome{Days: "f 2022-04-25 23:30-24:00 3; f 2022-04-26 00:00-00:30 7"}},
		"times that end at 24:00": {[]string{"Datos", "Hora fin,Autos\n0.9791666667,1\n0.9895833333,2\n1,3"}, outcome{Days: "f undated 23:15-24:00 6"}},
		"serial dates and times":  {[]string{"Datos", "Fecha,Hora,Autos\n44676,0.2708333,1\n44676,0.28125,2"}, outcome{Days: "f 2022-04-25 06:30-07:00 3"}},
	} {
		t.Run(name, func(t *testing.T) {
			all, found := readBytes(workbook(t, c.sheets...), table.Options{}, Options{})
			check(t, summarise(t, all, found), c.want)
		})
	}
}

func TestSettingsResolveAmbiguity(t *testing.T) {
	const file = "fecha,hora,acceso,autos\n03/04/2022,7:00-8:00,N,5\n"
	all, found := readBytes([]byte(file), table.Options{DateOrder: table.DayFirst}, Options{Naming: words.ByLeg})
	check(t, summarise(t, all, found), outcome{"f 2022-04-03 07:00-08:00 5", "SB/autos=5", ""})
	all, found = readBytes([]byte(file), table.Options{DateOrder: table.MonthFirst}, Options{Naming: words.ByHeading})
	check(t, summarise(t, all, found), outcome{"f 2022-03-04 07:00-08:00 5", "NB/autos=5", ""})
}

func TestMappings(t *testing.T) {
	day, _ := table.PlainDate("2022-04-25")
	for name, c := range map[string]struct {
		file     string
		mappings []Mapping
		want     outcome
	}{
		"columns by header and by letter": {"t,q1,q2,q3\n" + rows("715 730", "1,2,3"),
			[]Mapping{{Site: "P2", Date: day, HeaderRow: 1, TimeIsEnd: true, IntervalMin: 15, Columns: []ColumnMapping{{"t", "time"}, {"q1", "NBL"}, {"C", "NBT bus"}, {"q3", "ignore"}}}},
			outcome{"P2 2022-04-25 07:00-07:30 6", "NBL=2 NBT/bus=4", ""}},
		"approach and class": {"Time,Left,Thru\n" + rows(seven, "1,10"), []Mapping{{Approach: study.WB, Class: "bus"}}, outcome{hourOf44, "WBL/bus=4 WBT/bus=40", ""}},
		"two tables side by side": {"Time,NB,Time,NB\n7:00-8:00,1,19:00-20:00,2\n",
			[]Mapping{{Columns: []ColumnMapping{{"C", "ignore"}, {"D", "ignore"}}}, {Columns: []ColumnMapping{{"A", "ignore"}, {"B", "ignore"}}}},
			outcome{Days: "f undated 07:00-20:00 3"}},
		"weekdays given their dates": {"Hora,Lunes,Martes\n7:00-8:00,1,2\n", []Mapping{{Columns: []ColumnMapping{{"Lunes", "2022-04-25"}, {"Martes", "2022-04-26"}}}},
			outcome{Days: "f 2022-04-25 07:00-08:00 1; f 2022-04-26 07:00-08:00 2"}},
		"no such column": {"Time,Cars\n7:00,1\n", []Mapping{{Columns: []ColumnMapping{{"Vans", "van"}}}}, outcome{Problems: "refused counts.no-column:0"}},
		"no such sheet":  {"Time,Cars\n7:00,1\n", []Mapping{{Sheet: "Lunes"}}, outcome{Problems: "refused counts.no-sheet:0"}},
	} {
		t.Run(name, func(t *testing.T) {
			all, found := readBytes([]byte(c.file), table.Options{}, Options{}, c.mappings...)
			check(t, summarise(t, all, found), c.want)
		})
	}
}

func TestSkippedColumnsAreNamed(t *testing.T) {
	_, found := readBytes([]byte("Number,Time,Cars,Weather,Aforista\n1,7:00,5,dry,Ana\n2,7:15,6,wet,Ana\n"), table.Options{}, Options{})
	var said string
	for _, f := range found {
		said += text.Printer{}.Say(f.Message)
	}
	for _, name := range []string{"Number", "Weather", "Aforista"} {
		if !strings.Contains(said, name) {
			t.Errorf("%s was dropped unannounced: %s", name, said)
		}
	}
}

func TestUncountedCellsMakeAnIntervalPartial(t *testing.T) {
	all, _ := readBytes([]byte("Time,NBL,NBT\n7:00,1,2\n7:15,*,2\n7:30,,2\n7:45,,\n"), table.Options{}, Options{})
	var partial []bool
	for _, iv := range all.Sites[0].Intervals {
		partial = append(partial, iv.Partial)
	}
	if got := fmt.Sprint(partial); got != "[false true false true]" {
		t.Errorf("partial = %s", got)
	}
}

func TestLimits(t *testing.T) {
	unique := func(header, format string, n int) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i)
		}
		return header + b.String()
	}
	movements := unique("date,time,movement,count\n", "2022-04-25,7:00,m%d,1\n", MaxStreams)
	var days strings.Builder
	for i := range MaxValues / MaxStreams {
		fmt.Fprintf(&days, "%s,%d:00,m1,1\n", study.Date(45000+i/24), i%24)
	}
	for name, file := range map[string]string{
		"classes": unique("time,class,count\n", "7:00,c%d,1\n", MaxClasses+1),
		"streams": movements + "2022-04-25,7:00,more,1\n",
		"values":  movements + days.String(),
	} {
		if all, found := readBytes([]byte(file), table.Options{}, Options{}); len(found) == 0 || found[0].Code != study.LimitExceeded || all.Sites != nil {
			t.Errorf("%s: got %d findings and %d sites, want a refusal", name, len(found), len(all.Sites))
		}
	}
}
