package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// shell runs commands in a folder of its own.
type shell struct{ *testing.T }

func newShell(t *testing.T) shell {
	t.Setenv("LC_ALL", "C")
	t.Chdir(t.TempDir())
	return shell{t}
}

// run takes a command line in which "_" stands for a space inside an argument.
func (s shell) run(line string, status int) (stdout, stderr string) {
	s.Helper()
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "_", " ")
	}
	var out, errs strings.Builder
	if got := run(s.Context(), args, &out, &errs); got != status {
		s.Fatalf("corridor %s: status %d, want %d\n%s%s", line, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func (s shell) write(name, content string) {
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		s.Fatal(err)
	}
}

func (s shell) has(got string, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if !strings.Contains(filepath.ToSlash(got), part) {
			s.Errorf("no %q in:\n%s", part, got)
		}
	}
}

func TestWrongUsageExitsWithTwo(t *testing.T) {
	s := newShell(t)
	for _, line := range []string{
		"frobnicate", "study", "study --nope", "study x --lang fr", "study x --jobs -1", "study x --config none.yaml", "check", "counts",
		"counts x.csv --date-order any", "init", "init x --example other", "import", "import utdf a.csv dir", "completion", "version 2",
	} {
		if stdout, stderr := s.run(line, exitUsage); stdout != "" || stderr == "" {
			t.Errorf("%s: stdout %q, stderr %q", line, stdout, stderr)
		}
	}
}

func TestAStarterStudyRunsAsItIs(t *testing.T) {
	for language, summary := range map[string]string{"en": "1 done, 0 skipped, 0 failed", "es": "listos: 1, omitidos: 0"} {
		s := newShell(t)
		s.run("init Av._Perú --lang "+language, exitDone)
		s.run("init Av._Perú", exitFailed)
		s.run("check Av._Perú", exitDone)
		if entries, _ := os.ReadDir("."); len(entries) != 1 {
			t.Errorf("check wrote something: %v", entries)
		}
		stdout, stderr := s.run("study --out mis_informes Av._Perú --jobs 1", exitDone)
		s.has(stdout, "km/h", "mis informes/Av. Perú/report.html")
		s.has(stderr, summary)
		if stdout, stderr := s.run("study Av._Perú --quiet", exitDone); stdout+stderr != "" {
			t.Errorf("--quiet printed %s%s", stdout, stderr)
		}
	}
}

func TestOneRunReportsEveryErrorAndGoesOn(t *testing.T) {
	s := newShell(t)
	s.run("init all/good", exitDone)
	s.run("init all/bad", exitDone)
	s.write("all/bad/study.yaml", "title: Bad\nmetod: hcm7\n")
	s.write("all/bad/volumes.csv", "node,approach,through,phf\nA,EB,500,2.1\n")
	s.write("config.yaml", "inputs: all\noutputs: reports\n")
	stdout, stderr := s.run("study", exitFailed)
	s.has(stdout, "reports/good/report.html")
	s.has(stderr, "all/bad/study.yaml:2: ", "method", "all/bad/volumes.csv:2: phf: ", "1 done, 0 skipped, 1 failed\n")
	_, stderr = s.run("check all/bad", exitFailed)
	s.has(stderr, "study.yaml:2: ", "volumes.csv:2: ")
	_, stderr = s.run("study missing", exitFailed)
	s.has(stderr, "missing")
}

func TestCountsNeedNoStudy(t *testing.T) {
	s := newShell(t)
	s.write("aforo.csv", "Fecha;Hora;Autos;Mototaxis\n03/04/2022;7:00-7:15;10;0\n03/04/2022;7:15-7:30;20;5\n03/04/2022;7:30-7:45;30;20\n"+
		"03/04/2022;7:45-8:00;20;5\n03/04/2022;8:00-8:15;15;5\n")
	_, stderr := s.run("counts aforo.csv", exitFailed)
	s.has(stderr, "aforo.csv:2: ", "03/04/2022")
	stdout, _ := s.run("counts aforo.csv --date-order day-first", exitDone)
	s.has(stdout, "07:15", "120", "0.60") // 25 + 50 + 25 + 20, over 4 × 50
	stdout, _ = s.run("counts aforo.csv --date-order day-first --json", exitDone)
	var got struct {
		Counts []struct {
			Days []struct {
				ID    string
				Total float64
			}
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || got.Counts[0].Days[0].ID != "2022-04-03" || got.Counts[0].Days[0].Total != 130 {
		t.Errorf("%v in %s", err, stdout)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	s := newShell(t)
	for line, want := range map[string]string{"version": "corridor 1.", "completion powershell": "Register-ArgumentCompleter", "help": "study"} {
		stdout, _ := s.run(line, exitDone)
		s.has(stdout, want)
	}
}
