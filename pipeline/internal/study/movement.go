package study

import (
	"fmt"
	"slices"
	"strings"

	"corridor/pipeline/internal/text"
)

// Heading is a direction of travel, in clockwise steps of 45°. Zero is none.
type Heading uint8

// The headings.
const (
	NB Heading = iota + 1
	NE
	EB
	SE
	SB
	SW
	WB
	NW
)

// Headings lists the headings in the order of the report, each beside its opposite.
var Headings = []Heading{EB, WB, NB, SB, NE, SW, SE, NW}

var headingNames = []string{"", "NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW"}

// ParseHeading reads the name that String gives; anything else is zero.
func ParseHeading(name string) Heading { return Heading(max(0, slices.Index(headingNames, name))) }

func (h Heading) String() string { return headingNames[h] }

// Arg names the heading in words.
func (h Heading) Arg() text.Arg { return text.Key("heading." + h.String()) }

// MarshalText writes the heading's name.
func (h Heading) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText reads the heading's name.
func (h *Heading) UnmarshalText(b []byte) error {
	*h = ParseHeading(string(b))
	return nil
}

// Rotate turns h clockwise by steps of 45°.
func (h Heading) Rotate(steps int) Heading { return Heading(((int(h)-1+steps)%8+8)%8 + 1) }

// Opposite is the heading of oncoming traffic.
func (h Heading) Opposite() Heading { return h.Rotate(4) }

// After is the heading once the turn is made, at a square junction.
func (h Heading) After(t Turn) Heading { return h.Rotate([...]int{-2, 0, 2, 4}[t]) }

// Turn is what a vehicle does at a node.
type Turn uint8

// The turns. The methods know the first three, and analyse U-turns with the lefts.
const (
	Left Turn = iota
	Through
	Right
	UTurn
	NoTurn // a count that does not tell turns apart
)

// LTR lists the turns that the methods know.
var LTR = [3]Turn{Left, Through, Right}

func (t Turn) String() string { return [...]string{"L", "T", "R", "U", ""}[t] }

// MarshalText writes the turn's letter.
func (t Turn) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// Only is the set that holds just t.
func (t Turn) Only() Turns {
	if t == UTurn {
		return L
	}
	return 1 << t
}

// Turns is a set of turns: what a lane or a phase serves.
type Turns uint8

// The sets of one turn, and of all.
const (
	L Turns = 1 << iota
	T
	R
	AllTurns = L | T | R
)

// Has reports whether t is in the set.
func (s Turns) Has(t Turn) bool { return s&t.Only() != 0 }

// Shared reports whether the set holds more than one turn.
func (s Turns) Shared() bool { return s&(s-1) != 0 }

func (s Turns) String() string {
	return [...]string{"", "L", "T", "LT", "R", "LR", "TR", "LTR"}[s&AllTurns]
}

// Arg names the set in words.
func (s Turns) Arg() text.Arg { return text.Key("turns." + s.String()) }

// MarshalText writes the set's letters.
func (s Turns) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads letters among L, T, R and U.
func (s *Turns) UnmarshalText(b []byte) error {
	*s = 0
	for _, letter := range b {
		i := strings.IndexByte("LTRU", letter)
		if i < 0 {
			return fmt.Errorf("no turn %q", letter)
		}
		*s |= Turn(i).Only()
	}
	return nil
}

// Movements is what a phase serves: the turns of each heading. A pedestrian phase has none.
type Movements [NW + 1]Turns

// PedestriansOnly reports whether no vehicle moves.
func (m Movements) PedestriansOnly() bool { return m == Movements{} }

func (m Movements) String() string {
	var words []string
	for _, h := range Headings {
		if m[h] == AllTurns {
			words = append(words, h.String())
			continue
		}
		for _, t := range LTR {
			if m[h].Has(t) {
				words = append(words, h.String()+t.String())
			}
		}
	}
	if words == nil {
		return "PED"
	}
	return strings.Join(words, " ")
}

// MarshalText writes a list such as "EB WBL".
func (m Movements) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (m *Movements) UnmarshalText(b []byte) error {
	*m = Movements{}
	for word := range strings.FieldsSeq(string(b)) {
		if word == "PED" {
			continue
		}
		h, turns := ParseHeading(word[:min(2, len(word))]), AllTurns
		if h == 0 || (len(word) > 2 && turns.UnmarshalText([]byte(word[2:])) != nil) {
			return fmt.Errorf("no movement %q", word)
		}
		m[h] |= turns
	}
	return nil
}
