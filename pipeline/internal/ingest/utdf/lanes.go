package utdf

import (
	"slices"
	"strconv"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// approach is the movements that arrive by one link, from the left.
type approach struct {
	link
	movements []movement
}

// movement is one column of [Lanes].
type movement struct {
	suffix      string // U, L2, L, T, R or R2
	turn        study.Turn
	destination string
	lanes       int
	shared      int // sharesLeft, sharesRight or both
	volume      study.Opt
	phases      []int
	free        bool
	host        int // the movement whose lanes it uses: itself if it has any, and -1 if none does
}

const (
	sharesLeft  = 1
	sharesRight = 2
	freePhase   = -1
)

// The values of Right Channeled.
const (
	channelYield = 1
	channelFree  = 2
	channelStop  = 3
)

var (
	suffixes    = []string{"U", "L2", "L", "T", "R", "R2"}
	suffixTurns = []study.Turn{study.UTurn, study.Left, study.Left, study.Through, study.Right, study.Right}
)

// name is the movement's column.
func (a *approach) name(mv *movement) string { return a.heading.String() + mv.suffix }

func (x *export) lane(name string, a *approach, mv *movement, low, high float64) study.Opt {
	return x.number(x.lanes.record(name, a.to), a.name(mv), low, high)
}

func (x *export) readApproach(l link) *approach {
	a := &approach{link: l}
	for i, suffix := range suffixes {
		mv := movement{suffix: suffix, turn: suffixTurns[i], host: -1}
		lanes := x.lane("Lanes", a, &mv, 0, 10)
		if mv.volume = x.lane("Volume", a, &mv, 0, 50_000); !lanes.Set && mv.volume.V == 0 {
			continue
		}
		if mv.lanes, mv.shared = int(lanes.V), int(x.lane("Shared", a, &mv, 0, 3).V); mv.lanes > 0 {
			mv.host = len(a.movements)
		}
		mv.destination = x.lanes.record("Dest Node", l.to).text(a.name(&mv))
		mv.free = mv.turn == study.Right && x.lane("Right Channeled", a, &mv, 0, 4).V == channelFree
		for n := range 8 {
			name := [2]string{"Phase", "PermPhase"}[n/4] + strconv.Itoa(n%4+1)
			if phase := int(x.lane(name, a, &mv, freePhase, 99).V); phase > 0 {
				mv.phases = append(mv.phases, phase)
			} else if phase == freePhase {
				mv.free = true
			}
		}
		a.movements = append(a.movements, mv)
	}
	return a
}

// continuousLanes counts the lanes that run the length of the link: the through lanes, or the most of any turn.
func (a *approach) continuousLanes() int {
	most := 1
	for _, mv := range a.movements {
		if mv.turn == study.Through && mv.lanes > 0 {
			return mv.lanes
		}
		most = max(most, mv.lanes)
	}
	return most
}

// sharedWith lists the movements on one side (step -1 or 1) that may use the outer lane of movement i:
// the next one, and those beyond it while none has a lane of its own.
func (a *approach) sharedWith(i, step int) []int {
	if side := map[int]int{-1: sharesLeft, 1: sharesRight}[step]; a.movements[i].lanes == 0 || a.movements[i].shared&side == 0 {
		return nil
	}
	var guests []int
	for k := i + step; k >= 0 && k < len(a.movements); k += step {
		if a.movements[k].lanes > 0 {
			if guests == nil {
				guests = []int{k}
			}
			break
		}
		guests = append(guests, k)
	}
	return guests
}

// outerLanes gives, for each movement with lanes, the turns made from its leftmost and its
// rightmost one, and finds a host for each movement with none.
func (m *importer) outerLanes(a *approach) [][2]study.Turns {
	outer := make([][2]study.Turns, len(a.movements))
	for i := range a.movements {
		for side, step := range []int{-1, 1} {
			for _, k := range a.sharedWith(i, step) {
				if outer[i][side] |= a.movements[k].turn.Only(); a.movements[k].host < 0 {
					a.movements[k].host = i
				}
			}
		}
	}
	for k := range a.movements {
		mv := &a.movements[k]
		for away := 1; mv.host < 0 && mv.volume.V > 0 && away < len(a.movements); away++ {
			for side, i := range []int{k + away, k - away} {
				if mv.host < 0 && i >= 0 && i < len(a.movements) && a.movements[i].lanes > 0 {
					mv.host, outer[i][side] = i, outer[i][side]|mv.turn.Only()
					m.approximate("utdf.borrowed-lane", a.to, a.name(mv))
				}
			}
		}
		if mv.host < 0 && mv.volume.V > 0 {
			m.fail(m.lanes.record("Volume", a.to).at, a.name(mv), "utdf.no-lane", text.Str(a.to), text.Str(a.name(mv)))
		}
	}
	return outer
}

func (m *importer) addLanes(a *approach) {
	for i, outer := range m.outerLanes(a) {
		mv := &a.movements[i]
		if m.noteLaneSettings(a, mv); mv.lanes == 0 {
			continue
		}
		row, own := m.laneRow(a, mv), mv.turn.Only()
		lanes := slices.Repeat([]study.Turns{own}, mv.lanes)
		lanes[0] |= outer[0]
		lanes[mv.lanes-1] |= outer[1]
		// One row will do where it spreads into these very lanes.
		if row.Movements, row.Lanes = own|outer[0]|outer[1], mv.lanes; slices.Equal(row.Spread(), lanes) {
			m.addLaneRow(a, row)
			continue
		}
		for _, alike := range study.GroupBy(lanes, func(t *study.Turns) study.Turns { return *t }) {
			row.Movements, row.Lanes = alike[0], len(alike)
			m.addLaneRow(a, row)
		}
	}
}

func (m *importer) laneRow(a *approach, mv *movement) study.Lane {
	row := study.Lane{
		Node: a.to, Approach: a.heading,
		WidthM:           m.metres(m.lanes.record("Width", a.to), a.name(mv), 1.5, 8),
		GradePct:         unlessZero(m.number(m.links.record("Grade", a.to), a.heading.String(), -30, 30)),
		BusesPerH:        unlessZero(m.lane("BusStops", a, mv, 0, 1000)),
		BaseSatFlowVPHPL: m.lane("IdealFlow", a, mv, 500, 4000),
	}
	const shortestBayM, slowestKmh = 3, 10
	if storage := m.metres(m.lanes.record("Storage", a.to), a.name(mv), 0, 50_000); storage.V >= shortestBayM {
		row.StorageM = storage
	}
	if speed := m.speedKmh(a.link); speed.V >= slowestKmh {
		row.SpeedKmh = speed
	}
	return row
}

// addLaneRow gives a row that turns right what belongs to that turn.
func (m *importer) addLaneRow(a *approach, row study.Lane) {
	for i := range a.movements {
		if mv := &a.movements[i]; mv.turn == study.Right && row.Movements.Has(study.Right) {
			row.Free = row.Free || mv.free
			row.PedsPerH = row.PedsPerH.Else(unlessZero(m.lane("Peds", a, mv, 0, 20_000)))
			row.BikesPerH = row.BikesPerH.Else(unlessZero(m.lane("Bicycles", a, mv, 0, 10_000)))
		}
	}
	m.Lanes = append(m.Lanes, row)
}

// unlessZero leaves out a zero, which is the default.
func unlessZero(v study.Opt) study.Opt { return study.Opt{V: v.V, Set: v.V != 0} }

// noteLaneSettings lists what a movement has in Synchro and cannot have here.
func (m *importer) noteLaneSettings(a *approach, mv *movement) {
	if strings.HasSuffix(mv.suffix, "2") {
		m.approximate("utdf.second-turn", a.to, a.name(mv))
	}
	if mv.lanes > 0 && m.lane("Lost Time Adjust", a, mv, -30, 30).V != 0 {
		m.approximate("utdf.lost-time", a.to, "")
	}
	if m.lanes.record("SatFlow", a.to).overridden(a.name(mv)) || m.lanes.record("SatFlowPerm", a.to).overridden(a.name(mv)) {
		m.approximate("utdf.sat-flow", a.to, a.name(mv))
	}
	if mv.turn != study.Right || mv.free || mv.volume.V == 0 {
		return
	}
	if channel := m.lane("Right Channeled", a, mv, 0, 4).V; channel == channelYield || channel == channelStop {
		m.approximate("utdf.channelised", a.to, a.name(mv))
	}
	if m.lane("Allow RTOR", a, mv, 0, 1).V == 1 {
		m.approximate("utdf.rtor", a.to, "")
	}
}
