package study

import (
	"cmp"
	"slices"
	"strconv"

	"corridor/pipeline/internal/text"
)

// Source is where a value was written. File is relative to the study folder.
type Source struct {
	File string
	Line int
}

func (s Source) String() string {
	if s.Line == 0 {
		return s.File
	}
	return s.File + ":" + strconv.Itoa(s.Line)
}

// Arg is the place as a message value.
func (s Source) Arg() text.Arg { return text.Str(s.String()) }

// Locate records where a row was read.
func (s *Source) Locate(at Source) { *s = at }

// Severity says how much a finding matters. An error stops the study.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Code is the kind of a finding. Programs rely on these names.
type Code string

// The codes.
const (
	InvalidInput         Code = "invalid-input"
	AmbiguousInput       Code = "ambiguous-input"
	LimitExceeded        Code = "limit-exceeded"
	OutputFailed         Code = "output-failed"
	ImplausibleVolume    Code = "implausible-volume"
	RepeatedCounts       Code = "repeated-counts"
	TotalMismatch        Code = "total-mismatch"
	DuplicateIntervals   Code = "duplicate-intervals"
	OverlappingIntervals Code = "overlapping-intervals"
	CountExceedsCapacity Code = "count-exceeds-capacity"
	OverCapacity         Code = "over-capacity"
	Spillback            Code = "spillback"
	FlowImbalance        Code = "flow-imbalance"
	FieldMismatch        Code = "field-mismatch"
	LengthMismatch       Code = "length-mismatch"
	MissingIntervals     Code = "missing-intervals"
	UnknownClass         Code = "unknown-class"
	UnusedInput          Code = "unused-input"
	ShortCrossing        Code = "short-crossing"
	OutOfRange           Code = "out-of-range"
	SmallSample          Code = "small-sample"
	SimulationProblem    Code = "simulation"
	Retiming             Code = "retiming"
	Approximated         Code = "approximated"
	Interpreted          Code = "interpreted"
	DefaultUsed          Code = "default-used"
)

// Codes ranks the codes: what most undermines the results comes first.
var Codes = []Code{
	InvalidInput, AmbiguousInput, LimitExceeded, OutputFailed, ImplausibleVolume, RepeatedCounts, TotalMismatch,
	DuplicateIntervals, OverlappingIntervals, CountExceedsCapacity, OverCapacity, Spillback,
	FlowImbalance, FieldMismatch, LengthMismatch, MissingIntervals, UnknownClass, UnusedInput,
	ShortCrossing, OutOfRange, SmallSample, SimulationProblem, Retiming, Approximated, Interpreted, DefaultUsed,
}

// Finding is something that the user should know about the data or the results.
type Finding struct {
	Code     Code
	Severity Severity
	Source
	Column   string
	Sites    []string
	Scenario string // blank when it concerns the study itself
	Message  text.Message
}

// Invalid is an input error. Its message gives the cause and the remedy.
func Invalid(at Source, column, key string, args ...text.Arg) Finding {
	return Finding{Code: InvalidInput, Severity: Error, Source: at, Column: column, Message: text.Msg(key, args...)}
}

// Warn is a warning about the sites.
func Warn(code Code, at Source, m text.Message, sites ...string) Finding {
	return Finding{Code: code, Severity: Warning, Source: at, Sites: sites, Message: m}
}

// Remark is a note about the sites.
func Remark(code Code, at Source, m text.Message, sites ...string) Finding {
	return Finding{Code: code, Severity: Note, Source: at, Sites: sites, Message: m}
}

// As gives the finding under another code.
func (f Finding) As(code Code) Finding {
	f.Code = code
	return f
}

// Findings is a list that grows as the stages run.
type Findings []Finding

// Add appends to the list.
func (fs *Findings) Add(found ...Finding) { *fs = append(*fs, found...) }

// Count is the number of findings of one severity.
func (fs Findings) Count(s Severity) int {
	n := 0
	for i := range fs {
		if fs[i].Severity == s {
			n++
		}
	}
	return n
}

// Failed reports whether there is an error.
func (fs Findings) Failed() bool { return fs.Count(Error) > 0 }

// Ranked sorts errors by file and line, and the rest by severity and code, and drops repeats.
func (fs Findings) Ranked() Findings {
	type identity struct {
		at                        Source
		column, scenario, message string
	}
	seen := map[identity]bool{}
	ranked := slices.DeleteFunc(slices.Clone(fs), func(f Finding) bool {
		id := identity{f.Source, f.Column, f.Scenario, text.Printer{}.Say(f.Message)}
		repeat := seen[id]
		seen[id] = true
		return repeat
	})
	severities := []Severity{Error, Warning, Note}
	slices.SortStableFunc(ranked, func(a, b Finding) int {
		if a.Severity == Error && b.Severity == Error {
			return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line)
		}
		return cmp.Or(
			slices.Index(severities, a.Severity)-slices.Index(severities, b.Severity),
			slices.Index(Codes, a.Code)-slices.Index(Codes, b.Code))
	})
	return ranked
}
