package curve

import "corridor/pipeline/internal/study"

// Channel is a lane group as Balance sees it.
type Channel struct {
	Turns  study.Turns
	Weight float64    // its saturation flow, or anything in proportion to it
	VPH    [3]float64 // the result, by turn
}

// Balance shares the flow of each turn among the channels, ordered from the left, so
// that flow over weight is as even as the turns allow (HCM 2010 ch. 31). A lane that
// its own turn fills becomes a turn lane, and the others share the rest.
func Balance(vph [3]float64, channels []Channel) {
	var settled uint
	for i := range channels {
		channels[i].VPH = [3]float64{}
	}
	for open := study.AllTurns; open != 0; {
		// The set of turns with the most flow for the lanes it can reach gets those lanes to itself.
		tightest, reach, ratio := open, uint(0), 0.0
		for set := study.L; set <= study.AllTurns; set++ {
			if set&^open != 0 {
				continue
			}
			flow, weight, lanes := 0.0, 0.0, uint(0)
			for _, t := range study.LTR {
				if set.Has(t) {
					flow += vph[t]
				}
			}
			for i := range channels {
				if settled&(1<<i) == 0 && channels[i].Turns&set != 0 {
					weight, lanes = weight+channels[i].Weight, lanes|1<<i
				}
			}
			if weight > 0 && flow/weight >= ratio {
				tightest, reach, ratio = set, lanes, flow/weight
			}
		}
		fill(vph, channels, tightest, reach, ratio)
		open, settled = open&^tightest, settled|reach
	}
}

// fill loads the reached channels from the left, lefts first, each up to ratio × weight.
func fill(vph [3]float64, channels []Channel, turns study.Turns, reach uint, ratio float64) {
	for _, t := range study.LTR {
		rest, last := vph[t], -1
		for i := range channels {
			if c := &channels[i]; turns.Has(t) && reach&(1<<i) != 0 && c.Turns.Has(t) {
				c.VPH[t] = Clamp(ratio*c.Weight-c.VPH[0]-c.VPH[1]-c.VPH[2], 0, rest)
				rest, last = rest-c.VPH[t], i
			}
		}
		if last >= 0 {
			channels[last].VPH[t] += rest // rounding
		}
	}
}
