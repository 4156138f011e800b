package counts

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// outcome is a reading in a form that a test can state.
type outcome struct {
	// Days has "site date first-last total" for each day, Streams "movement/class=total" for the first site.
	Days, Streams string
	// Problems has "key:line" for each error and warning.
	Problems string
}

func readBytes(data []byte, reading table.Options, options Options, mappings ...Mapping) (study.Counts, study.Findings) {
	book, problem := table.Open("f.csv", data, reading)
	if problem != nil {
		return study.Counts{}, study.Findings{*problem}
	}
	r := NewReader(options)
	r.Read(book, mappings)
	all := r.Finish()
	return all, r.Findings
}

func summarise(t *testing.T, all study.Counts, found study.Findings) outcome {
	t.Helper()
	var days, streams, problems []string
	for _, f := range found.Ranked() {
		for _, lang := range []text.Lang{text.English, text.Spanish} {
			if said := (text.Printer{Lang: lang}).Say(f.Message); strings.Contains(said, text.MissingMark) {
				t.Errorf("incomplete message: %s", said)
			}
		}
		if f.Severity != study.Note {
			problems = append(problems, fmt.Sprintf("%s:%d", f.Message.Key, f.Line))
		}
	}
	if found.Failed() {
		return outcome{Problems: "refused " + strings.Join(problems, " ")}
	}
	for i, site := range all.Sites {
		for _, day := range site.Days() {
			total := 0.0
			for _, iv := range day {
				total += iv.Total()
			}
			days = append(days, fmt.Sprintf("%s %s %s-%s %g", site.ID, day[0].Day, day[0].Start, day[len(day)-1].End, total))
		}
		for k := 0; i == 0 && k < len(site.Streams); k++ {
			s, total := site.Streams[k], float32(0)
			for _, iv := range site.Intervals {
				total += iv.Vehicles[k]
			}
			name := s.Approach.String() + s.Label + s.Turn.String() + "/" + all.Classes[s.Class].ID
			streams = append(streams, fmt.Sprintf("%s=%g", strings.Trim(strings.TrimSuffix(name, study.Unclassified), "/"), total))
		}
	}
	return outcome{strings.Join(days, "; "), strings.Join(streams, " "), strings.Join(problems, " ")}
}

// check compares the streams only if the test states them.
func check(t *testing.T, got, want outcome) {
	t.Helper()
	if want.Streams == "" {
		got.Streams = ""
	}
	if got != want {
		t.Errorf("\n got %#v\nwant %#v", got, want)
	}
}

func fixture(name string) string {
	data, err := os.ReadFile("testdata/" + name + ".csv")
	if err != nil {
		panic(err)
	}
	return string(data)
}

// rows gives a line for each time, all with the same cells.
func rows(times, cells string) string {
	return strings.Join(slices.Concat(strings.Fields(times), []string{""}), ","+cells+"\n")
}

const seven = "7:00 7:15 7:30 7:45"
