package study

import "slices"

// Junction is a node with its lanes gathered by approach.
type Junction struct {
	*Node
	Approaches []Approach // in the order of Headings
}

// Approach is the rows of lanes that arrive with one heading, from the left.
type Approach struct {
	Heading Heading
	Rows    []Lane
}

// Flows is the demand on an approach, by Turn, as flow rates in car units.
type Flows struct {
	VPH, HeavyPct [3]float64
	HeavyPCE      Opt     // absent: the method's
	PHF           float64 // the highest of the turns; 1 for hourly flows
}

// Total is the flow of the whole approach.
func (f *Flows) Total() float64 { return f.VPH[Left] + f.VPH[Through] + f.VPH[Right] }

// Junctions gathers the lanes of every node, in the order of Nodes.
func (n *Network) Junctions() []Junction {
	rows := map[string][]Lane{}
	for _, l := range n.Lanes {
		rows[l.Node] = append(rows[l.Node], l)
	}
	junctions := make([]Junction, len(n.Nodes))
	for i := range n.Nodes {
		j := Junction{Node: &n.Nodes[i]}
		for _, h := range Headings {
			a := Approach{Heading: h}
			for _, l := range rows[j.ID] {
				if l.Approach == h {
					a.Rows = append(a.Rows, l)
				}
			}
			if a.Rows != nil {
				j.Approaches = append(j.Approaches, a)
			}
		}
		junctions[i] = j
	}
	return junctions
}

// Turns is every turn that has a lane.
func (a *Approach) Turns() Turns {
	var all Turns
	for i := range a.Rows {
		all |= a.Rows[i].Movements
	}
	return all
}

// Spread gives the turns of each lane, from the left.
func (a *Approach) Spread() []Turns {
	var lanes []Turns
	for i := range a.Rows {
		lanes = append(lanes, a.Rows[i].Spread()...)
	}
	return lanes
}

// LanesFor counts the lanes open to any of the turns.
func (a *Approach) LanesFor(turns Turns) int {
	return len(slices.DeleteFunc(a.Spread(), func(lane Turns) bool { return lane&turns == 0 }))
}

// FreeRight reports whether the right turn bypasses the control.
func (a *Approach) FreeRight() bool {
	return slices.ContainsFunc(a.Rows, func(l Lane) bool { return l.Free })
}

// PedsPerH is the largest pedestrian flow given on the approach.
func (a *Approach) PedsPerH() float64 {
	most := 0.0
	for i := range a.Rows {
		most = max(most, a.Rows[i].PedsPerH.V)
	}
	return most
}

// WidthM is the width of all the approach's lanes.
func (a *Approach) WidthM() float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += float64(a.Rows[i].Lanes) * a.Rows[i].WidthM.Or(DefaultWidthM)
	}
	return sum
}

// Index finds the approach with heading h, or gives -1.
func (j *Junction) Index(h Heading) int {
	for i := range j.Approaches {
		if j.Approaches[i].Heading == h {
			return i
		}
	}
	return -1
}

// Opposing finds the approach that faces approach i, or gives -1. On a bent street it
// is one 45° off that has no exact opposite of its own.
func (j *Junction) Opposing(i int) int {
	facing := j.Approaches[i].Heading.Opposite()
	if exact := j.Index(facing); exact >= 0 {
		return exact
	}
	for _, bend := range []int{-1, 1} {
		h := facing.Rotate(bend)
		if near := j.Index(h); near >= 0 && j.Index(h.Opposite()) < 0 {
			return near
		}
	}
	return -1
}

// Cross arranges the approaches around a street that runs along h. It gives the indexes
// of those that go with h, against it, from its right and from its left; -1 where none does.
func (j *Junction) Cross(h Heading) (with, against, fromRight, fromLeft int) {
	slots := [4]int{-1, -1, -1, -1}
	wanted := [4]Heading{h, h.Opposite(), h.After(Left), h.After(Right)}
	for _, bend := range []int{0, -1, 1} {
		for s := range slots {
			if i := j.Index(wanted[s].Rotate(bend)); slots[s] < 0 && i >= 0 && !slices.Contains(slots[:], i) {
				slots[s] = i
			}
		}
	}
	return slots[0], slots[1], slots[2], slots[3]
}

// OnMajor reports whether traffic arriving with heading h has priority at a two-way stop.
func (j *Junction) OnMajor(h Heading) bool {
	if j.Major == "" {
		return true
	}
	if i := j.Index(h); i >= 0 {
		with, against, _, _ := j.Cross(j.Major.Forward())
		return i == with || i == against
	}
	return AxisOf(h) != AxisOf(j.Major.Forward().After(Right))
}

// CrossingWidthM is the width that people cross when they walk beside approach i:
// the lanes of the other street, both ways. It is 0 when those lanes are not given.
func (j *Junction) CrossingWidthM(i int) float64 {
	_, _, fromRight, fromLeft := j.Cross(j.Approaches[i].Heading)
	widest := 0.0
	for _, leg := range [][2]int{{fromRight, fromLeft}, {fromLeft, fromRight}} {
		width := 0.0
		if in := leg[0]; in >= 0 {
			width = j.Approaches[in].WidthM()
		}
		if out := leg[1]; out >= 0 {
			a := &j.Approaches[out]
			width += a.WidthM() * float64(a.LanesFor(T)) / float64(a.LanesFor(AllTurns))
		}
		widest = max(widest, width)
	}
	return widest
}

// WalkingGreenS is the green that lets a person cross beside the phase's through
// movements: 7 s + width / (1.2 m/s) - change interval. It is 0 when no width is known.
// counted tells whether pedestrians were given on those approaches.
func (j *Junction) WalkingGreenS(p *Phase) (greenS float64, counted bool) {
	for i := range j.Approaches {
		a := &j.Approaches[i]
		served := p.Movements[a.Heading] & a.Turns()
		stem := !a.Turns().Has(Through) && served == a.Turns()
		if width := j.CrossingWidthM(i); width > 0 && (served.Has(Through) || stem) {
			greenS = max(greenS, 7+width/1.2-p.ChangeS())
			counted = counted || a.PedsPerH() > 0
		}
	}
	return greenS, counted
}

// ControlOf is the control that through traffic with heading h meets.
func (j *Junction) ControlOf(h Heading) Control {
	if j.Control.TwoWay() && j.OnMajor(h) {
		return Uncontrolled
	}
	return j.Control
}

// Conflict finds approaches of crossing streets that a and b both serve, with any of the turns.
func (j *Junction) Conflict(a, b Movements, turns Turns) (first, second Heading, found bool) {
	for i := range j.Approaches {
		for k := range j.Approaches {
			x, y := &j.Approaches[i], &j.Approaches[k]
			if i != k && j.Opposing(i) != k && j.Opposing(k) != i && a[x.Heading]&x.Turns()&turns != 0 && b[y.Heading]&y.Turns()&turns != 0 {
				return x.Heading, y.Heading, true
			}
		}
	}
	return 0, 0, false
}
