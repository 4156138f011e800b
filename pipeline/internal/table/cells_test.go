package table

import (
	"fmt"
	"testing"
)

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		cell, rest string
		mark       byte
		want       string
	}{
		{"0700", "", 0, "700"}, {"3,5", "", 0, "3.5"}, {"−1.5e2", "", 0, "-150"}, {"0.123", "", 0, "0.123"},
		{"1.234,5", "", 0, "1234.5"}, {"1,234.5", "", 0, "1234.5"}, {"1 234", "", 0, "1234"}, {"1.234.567", "", 0, "1.234567e+06"},
		{"1.234", "", 0, "1.234 or 1234"}, {"1.234", "6.30", 0, "1.234 or 1234"}, {"1.234", "2,5;2.5", 0, "1.234 or 1234"},
		{"1.234", "2,5", 0, "1234"}, {"1.234", "2.5", 0, "1.234"}, {"1.234", "2.5", ',', "1234"},
		{"1,2,3", "", 0, "none"}, {"NaN", "", 0, "none"}, {"1e999", "", 0, "none"}, {"0x10", "", 0, "none"}, {"3 m", "", 0, "none"},
	} {
		book, _ := Open("f", []byte("a;b\n"+c.cell+";"+c.rest), Options{DecimalMark: c.mark})
		n, ok := book.Number(c.cell)
		got := fmt.Sprint(n.Value)
		if !ok {
			got = "none"
		} else if n.Ambiguous {
			got += fmt.Sprint(" or ", n.Thousands)
		}
		if got != c.want {
			t.Errorf("%s beside %q: got %s, want %s", c.cell, c.rest, got, c.want)
		}
	}
}

func TestDates(t *testing.T) {
	const april25 = "2022-04-25"
	for _, c := range []struct {
		cell, rest string
		order      DateOrder
		want       string
	}{
		{april25, "", "", april25}, {"25/4/22", "", "", april25}, {"4/25/2022 6:30 PM", "", "", april25}, {"25.04.2022", "", "", april25},
		{"20220425", "", "", april25}, {"44676", "", "", april25}, {"25-Apr-22", "", "", april25}, {"lunes 25 de abril de 2022", "", "", april25},
		{"03/04/2022", "", "", "ambiguous"}, {"03/04/2022", "13/04/2022", "", "2022-04-03"}, {"03/04/2022", "03/05/2022", "", "2022-03-04"},
		{"viernes 03/04/2022", "", "", "2022-03-04"}, {"03/04/2022", "", MonthFirst, "2022-03-04"},
		{"25/04/2022", "", MonthFirst, "none"}, {"31/02/2022", "", "", "none"}, {"12", "", "", "none"},
	} {
		book, _ := Open("f", []byte("a;b\n"+c.cell+";"+c.rest), Options{DateOrder: c.order})
		day, ambiguous, ok := book.Date(c.cell)
		got := day.String()
		if !ok {
			got = "none"
		} else if ambiguous {
			got = "ambiguous"
		}
		if got != c.want {
			t.Errorf("%s beside %q: got %s, want %s", c.cell, c.rest, got, c.want)
		}
	}
}

func TestTimes(t *testing.T) {
	for want, cells := range map[string][]string{
		"06:30":       {"6:30", "06:30:00", "6h30", "6.30", "0630", "0.2708333", "6:29:59", "6:30 a. m.", "2022-04-25T06:30:00Z", "25/4/2022 6:30", "44676.2708333"},
		"18:30":       {"6:30 PM", "6:30\u202fp.m.", "18:30 hrs"},
		"00:15":       {"12:15 am", "0.15"},
		"06:30-06:45": {"6:30-6:45", "06:30 – 06:45", "de 6:30 a 6:45", "0630-0645"},
		"06:00-07:00": {"06-07"},
		"11:45-12:00": {"11:45-12:00 pm"},
		"none":        {"25:00", "6:60", "total", ""},
	} {
		for _, cell := range cells {
			_, clock := SplitDateTime(cell)
			times, ok := ParseTimes(clock, false)
			got := times.Start.String()
			if !ok {
				got = "none"
			} else if times.Range {
				got += "-" + times.End.String()
			}
			if got != want {
				t.Errorf("%q: got %s, want %s", cell, got, want)
			}
		}
	}
}
