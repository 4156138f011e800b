package utdf

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// turnDemand sums the movements that make one turn, so that its factor and its share of heavy
// vehicles keep the flow rate and the heavy vehicles of them all.
type turnDemand struct {
	turn                     study.Turn
	volume, flowVPH, heavies float64
}

func (d *turnDemand) phfAndHeavyPct() [2]float64 {
	return [2]float64{rounded(d.volume/d.flowVPH, 4), rounded(100*d.heavies/d.volume, 2)}
}

// checkLinked refuses traffic on an approach that [Links] lacks, which would be lost.
func (m *importer) checkLinked(id string, approaches []*approach) {
	volumes := m.lanes.record("Volume", id)
	for _, h := range study.Headings {
		if slices.ContainsFunc(approaches, func(a *approach) bool { return a.heading == h }) {
			continue
		}
		for _, suffix := range suffixes {
			if column := h.String() + suffix; m.number(volumes, column, 0, 50_000).V > 0 {
				m.fail(volumes.at, column, "utdf.no-record", text.Str(id), text.Str("[Links] "+h.String()))
			}
		}
	}
}

// addVolumes writes a row for the approach, or one for each set of turns with their own factors.
func (m *importer) addVolumes(a *approach) {
	phf := m.number(m.network.record("PHF", ""), "DATA", 0.25, 1).Or(study.DefaultPHF)
	// A fraction in [Network], and a percentage in [Lanes].
	heavyPct := 100 * m.number(m.network.record("HV", ""), "DATA", 0, 1).Or(study.DefaultHeavyPct/100)
	var turns []turnDemand
	for i := range a.movements {
		mv := &a.movements[i]
		growthPct := m.lane("Growth", a, mv, 1, 1000).Or(100)
		if mv.volume.V == 0 {
			continue
		} else if growthPct != 100 {
			m.approximate("utdf.growth", a.to, "")
		}
		if len(turns) == 0 || turns[len(turns)-1].turn != mv.turn {
			turns = append(turns, turnDemand{turn: mv.turn})
		}
		d, volume := &turns[len(turns)-1], mv.volume.V*growthPct/100
		d.volume += volume
		d.flowVPH += volume / m.lane("PHF", a, mv, 0.25, 1).Or(phf)
		d.heavies += volume * m.lane("HeavyVehicles", a, mv, 0, 100).Or(heavyPct) / 100
	}
	for _, alike := range study.GroupBy(turns, (*turnDemand).phfAndHeavyPct) {
		factors := alike[0].phfAndHeavyPct()
		row := study.Volume{Node: a.to, Approach: a.heading, PHF: study.Some(factors[0]), HeavyPct: study.Some(factors[1])}
		for _, d := range alike {
			*[4]*study.Opt{&row.Left, &row.Through, &row.Right, &row.UTurn}[d.turn] = study.Some(rounded(d.volume, 2))
		}
		m.Volumes = append(m.Volumes, row)
	}
	if turns == nil && a.movements != nil {
		m.Volumes = append(m.Volumes, study.Volume{Node: a.to, Approach: a.heading, Through: study.Some(0)})
	}
}
