package store

import (
	"encoding/json"
	"hash/crc32"
	"os"
	"path"
	"path/filepath"
)

const manifestFile = ".manifest.json"

// Stamp identifies what a set of outputs was made from. A blank Inputs matches nothing.
type Stamp struct {
	Inputs string `json:"inputs"`
	// Simulator is the version of SUMO, or a mark that it was missing, for a study that simulates.
	Simulator string `json:"simulator,omitempty"`
}

// manifest lists the files that a run wrote.
type manifest struct {
	Format int `json:"format"`
	Stamp
	Files []fileRecord `json:"files"`
}

type fileRecord struct {
	Name       string `json:"name"`
	Bytes      int64  `json:"bytes"`
	ModifiedNS int64  `json:"modified_ns"`
	CRC32      uint32 `json:"crc32"`
}

func checksum(data []byte) uint32 { return crc32.ChecksumIEEE(data) }

func readManifest(dir string) (m manifest, ok bool) {
	data, err := os.ReadFile(filepath.Join(dir, manifestFile))
	return m, err == nil && json.Unmarshal(data, &m) == nil && m.Files != nil
}

func (d *Draft) writeManifest(stamp Stamp) error {
	m := manifest{Format: 1, Stamp: stamp}
	err := walkFiles(d.Dir, func(name string) error {
		file := filepath.Join(d.Dir, name)
		info, err := os.Stat(file)
		if err != nil {
			return err
		}
		sum, known := d.sums[filepath.ToSlash(name)]
		if !known {
			var data []byte
			data, err = os.ReadFile(file)
			sum = checksum(data)
		}
		m.Files = append(m.Files, fileRecord{filepath.ToSlash(name), info.Size(), info.ModTime().UnixNano(), sum})
		return err
	})
	if err != nil {
		return err
	}
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(d.Dir, manifestFile), data, fileMode)
}

// writtenIn names our files and folders in an output folder. If its manifest is damaged or gone but
// its history shows that it is ours, they are taken to be those of its successor.
func writtenIn(dir, successor string) map[string]bool {
	m, ok := readManifest(dir)
	if !ok && (exists(filepath.Join(dir, manifestFile)) || exists(filepath.Join(dir, HistoryFile))) {
		m, _ = readManifest(successor)
	}
	ours := map[string]bool{manifestFile: true}
	for _, f := range m.Files {
		for name := f.Name; !ours[name]; name = path.Dir(name) {
			ours[name] = true
		}
	}
	if _, err := readHistory(dir); err != nil {
		delete(ours, HistoryFile) // what cannot be read cannot be carried over, so it is kept
	}
	return ours
}

// Whole gives the stamp of the outputs if every file is as it was written. A file with its recorded
// size and time is trusted; any other is read.
func (s *Slot) Whole() (Stamp, bool) {
	m, ok := readManifest(s.Dir)
	for _, f := range m.Files {
		file := filepath.Join(s.Dir, filepath.FromSlash(f.Name))
		info, err := os.Stat(file)
		if err != nil || info.Size() != f.Bytes {
			return Stamp{}, false
		}
		if info.ModTime().UnixNano() != f.ModifiedNS {
			if data, err := os.ReadFile(file); err != nil || checksum(data) != f.CRC32 {
				return Stamp{}, false
			}
		}
	}
	return m.Stamp, ok
}
