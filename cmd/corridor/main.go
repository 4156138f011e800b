// Command corridor turns traffic counts, signal timings and geometry into a report by the
// Highway Capacity Manual. Run "corridor help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"corridor/pipeline"
)

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200) // a study's garbage is short-lived, and its live data small
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// errReported is a failure whose messages are already written.
var errReported = errors.New("failed")

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &console{stdout: stdout, stderr: stderr}
	root := c.commands()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errReported):
		return exitFailed
	case !c.started:
		c.tell(fmt.Sprintf("%v\n%s --help", err, command.CommandPath()))
		return exitUsage
	}
	if c.tell(err.Error()); errors.Is(err, pipeline.ErrUsage) {
		return exitUsage
	}
	return exitFailed
}
