package sumo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// ErrNotInstalled is returned when sumo or netconvert is not found.
var ErrNotInstalled = errors.New("SUMO is not installed")

// locate finds a program on PATH, then in $SUMO_HOME/bin. LookPath adds .exe on Windows.
func locate(name string) (string, error) {
	path, err := exec.LookPath(name)
	if home := os.Getenv("SUMO_HOME"); err != nil && home != "" {
		path, err = exec.LookPath(filepath.Join(home, "bin", name))
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, ErrNotInstalled)
	}
	return filepath.Abs(path)
}

// Installed gives ErrNotInstalled unless both programs are there.
func Installed() error {
	if _, err := locate("sumo"); err != nil {
		return err
	}
	_, err := locate("netconvert")
	return err
}

// Version is the installed SUMO's version line, or blank.
func Version() string {
	if Installed() != nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	out, err := execute(ctx, "", "sumo", "--version")
	if err != nil {
		return ""
	}
	line, _, _ := strings.Cut(out, "\n")
	return strings.TrimSpace(line)
}

// execute runs a program in dir, so that no absolute path gets into what it writes.
func execute(ctx context.Context, dir, name string, args ...string) (string, error) {
	path, err := locate(name)
	if err != nil {
		return "", err
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &stdout, &stderr, time.Second
	if err := cmd.Run(); ctx.Err() != nil {
		return "", context.Cause(ctx)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w%s", name, err, firstError(stderr.String()))
	}
	return stdout.String(), nil
}

func firstError(log string) string {
	for line := range strings.Lines(log) {
		if cause, ok := strings.CutPrefix(line, "Error: "); ok {
			return ": " + strings.TrimSpace(cause)
		}
	}
	return ""
}
