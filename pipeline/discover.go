package pipeline

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/store"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// folder is a study to run.
type folder struct {
	dir, name string
	real      string         // absolute, with links resolved
	refusal   *study.Finding // why it must not run
}

func realPath(path string) string {
	abs, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	if resolved, err := filepath.EvalSymlinks(abs); err == nil {
		return resolved
	} else if parent := filepath.Dir(abs); parent != abs {
		return filepath.Join(realPath(parent), filepath.Base(abs))
	}
	return abs
}

// discover gives the studies in and under the folders named, or under the inputs folder.
func (s *settings) discover(dirs []string) ([]folder, error) {
	named := len(dirs) > 0
	if !named {
		dirs = []string{s.config.Inputs}
	}
	out := realPath(s.OutDir)
	var folders []folder
	seen := map[string]bool{}
	for _, dir := range dirs {
		found := studiesUnder(filepath.Clean(dir), out, 0)
		if found == nil && !named {
			return nil, usageError(s.printer.T("run.no-studies", text.Str(dir)))
		} else if found == nil {
			found = []string{filepath.Clean(dir)} // reading it says what it lacks
		}
		for _, dir := range found {
			abs, _ := filepath.Abs(dir)
			if f := (folder{dir: dir, name: filepath.Base(abs), real: realPath(dir)}); !seen[abs] {
				seen[abs], folders = true, append(folders, f)
			}
		}
	}
	return folders, nil
}

// studiesUnder stops at the first study on each branch. Below the top, a folder with tables but no
// study.yaml counts too, so that a study that lost the file fails instead of being forgotten.
func studiesUnder(dir, out string, depth int) []string {
	const deepest = 8
	if _, err := os.Stat(filepath.Join(dir, ingest.SettingsFile)); err == nil {
		return []string{dir}
	}
	entries, _ := os.ReadDir(dir) // what cannot be listed holds no study that could be read
	var found []string
	hasTables := false
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		hasTables = hasTables || slices.Contains([]string{"nodes.csv", "counts.csv", "counts", "study.yml", "study.yaml.txt"}, strings.ToLower(entry.Name()))
		if !entry.Type().IsRegular() && !ingest.Clutter(entry.Name()) && depth < deepest && realPath(path) != out {
			found = append(found, studiesUnder(path, out, depth+1)...)
		}
	}
	if found == nil && hasTables && depth > 0 {
		return []string{dir}
	}
	return found
}

// refuseClashes stops studies that would share an output folder, on any file system, or write over an input.
func refuseClashes(folders []folder, outDir string) {
	out := realPath(outDir)
	refuse := func(f *folder, key string, other string) {
		f.refusal = new(study.Invalid(study.Source{File: ingest.SettingsFile}, "", key, text.Str(other)))
	}
	byName := map[string]int{}
	for i := range folders {
		f := &folders[i]
		if first, taken := byName[table.SameName(f.name)]; taken {
			refuse(f, "run.same-name", folders[first].dir)
			refuse(&folders[first], "run.same-name", f.dir)
		}
		byName[table.SameName(f.name)] = i
		if strings.HasPrefix(f.name, ".") || strings.EqualFold(f.name, store.IndexFile) || !filepath.IsLocal(f.name) {
			refuse(f, "run.reserved-name", f.name)
		}
	}
	for i := range folders {
		if rel, err := filepath.Rel(out, folders[i].real); err == nil && filepath.IsLocal(rel) {
			top, _, _ := strings.Cut(filepath.ToSlash(rel), "/")
			if writer, ok := byName[table.SameName(top)]; ok {
				refuse(&folders[writer], "run.over-inputs", filepath.Join(outDir, top))
			}
		}
	}
}
