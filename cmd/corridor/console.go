package main

import (
	"fmt"
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"corridor/pipeline"
)

// console writes results to standard output, and progress, warnings and errors to standard error.
// A console that cannot be written to has nowhere to say so, and its errors are dropped.
type console struct {
	stdout, stderr io.Writer
	options        pipeline.Options
	quiet          bool
	started        bool
	bar            *progressbar.ProgressBar
}

func (c *console) print(s string) { _, _ = io.WriteString(c.stdout, s) }

func (c *console) tell(line string) {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	_, _ = fmt.Fprintln(c.stderr, line)
}

// report writes findings, and tells whether any is an error.
func (c *console) report(found []pipeline.Finding) (failed bool) {
	for _, f := range found {
		c.tell(f.String())
		failed = failed || f.Severity == "error"
	}
	return failed
}

// fewStudies is how many studies get their table and warnings; a longer run gets a line or a bar.
const fewStudies = 5

func (c *console) progress(o pipeline.Outcome, finished, total int) {
	if f, ok := c.stderr.(*os.File); ok && finished == 1 && total > 1 && !c.quiet && term.IsTerminal(int(f.Fd())) {
		c.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(f), progressbar.OptionShowCount(), progressbar.OptionClearOnFinish())
	}
	const mostWarnings = 5 // the report has them all, and the study's line counts them
	warnings := 0
	for _, f := range o.Findings {
		if f.Severity == "warning" && !c.quiet && o.Status != pipeline.Failed && (f.Code == "simulation" || (total <= fewStudies && warnings < mostWarnings)) {
			warnings++
			c.tell(f.String())
		} else if f.Severity == "error" {
			c.tell(f.String())
		}
	}
	switch {
	case o.Status == pipeline.Failed:
		c.tell(o.String())
	case c.quiet:
	case total <= fewStudies:
		if c.bar != nil {
			_ = c.bar.Clear()
		}
		c.print(o.Table + o.String() + "\n")
	case c.bar == nil:
		c.tell(o.String())
	}
	if c.bar != nil {
		_ = c.bar.Set(finished)
	}
}

func (c *console) finish(summary pipeline.Summary, err error) {
	if err != nil {
		c.tell(err.Error())
	}
	if summary.Notice != "" && !c.quiet {
		c.tell(summary.Notice)
	}
	if !c.quiet || summary.Failed > 0 {
		c.tell(summary.String())
	}
}
