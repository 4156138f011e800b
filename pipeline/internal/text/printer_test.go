package text

import (
	"strings"
	"testing"
	"time"
)

func TestEachLanguageHasItsOwnFormats(t *testing.T) {
	en, es, us := Printer{Lang: English}, Printer{Lang: Spanish}, Printer{Lang: English, USUnits: true}
	day := time.Date(2022, time.April, 25, 0, 0, 0, 0, time.UTC)
	for _, c := range [][2]string{
		{en.Number(1234567.891, 1), "1,234,567.9"}, {es.Number(-1234.5, 2), "-1 234,50"}, {en.Number(-0.04, 1), "0.0"},
		{es.Short(0.250), "0,25"}, {en.Short(100), "100"},
		{en.Amount(45.26, Percent), "45.3%"}, {es.Amount(45.26, Percent), "45,3 %"},
		{us.Amount(80.4672, Speed), "50.0 mi/h"}, {us.Amount(304.8, Length), "1,000 ft"},
		{es.Date(day), "25 de abril de 2022"}, {es.ShortDate(day), "lun 25 abr"},
		{es.List([]string{"recto", "izquierda"}), "recto e izquierda"}, {en.List([]string{"a", "b", "c"}), "a, b and c"},
		{OneLine("a\x1b[2J\nb"), "a [2J b"},
	} {
		if got := strings.ReplaceAll(c[0], "\u00a0", " "); got != c[1] {
			t.Errorf("got %q, want %q", got, c[1])
		}
	}
}
