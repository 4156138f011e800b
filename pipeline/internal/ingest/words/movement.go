package words

import (
	"regexp"
	"slices"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

// Naming says what a bare compass label means.
type Naming string

// The namings. Blank is not known.
const (
	ByHeading Naming = "heading"
	ByLeg     Naming = "leg"
)

// Resolve is the heading of traffic at a compass label, or zero when the naming is not known.
func (n Naming) Resolve(compass study.Heading) study.Heading {
	switch {
	case compass != 0 && n == ByHeading:
		return compass
	case compass != 0 && n == ByLeg:
		return compass.Opposite()
	}
	return 0
}

// Movement is what a label says about an approach and a turn.
type Movement struct {
	Heading study.Heading // when the words leave no doubt
	Compass study.Heading // a bare label such as N, which may name the heading or the leg
	Turn    study.Turn
	Rest    string // the words that said neither
	// Across marks a label such as "norte-sur": a whole direction, or the through movement where there are turns.
	Across bool
}

// Diagonal reports whether the label is a bare NE, NW, SE or SW, which are also the names of headings.
func (m Movement) Diagonal() bool { return m.Compass != 0 && m.Compass%2 == 0 }

var (
	compassWords = map[study.Heading]Set{
		study.NB: Of("n,north,norte,nte"), study.SB: Of("s,south,sur,sud"), study.EB: Of("e,east,este,oriente,ote"),
		study.WB: Of("w,o,west,oeste,poniente,pte,occidente"),
		study.NE: Of("ne,northeast,noreste,nordeste,nororiente"), study.NW: Of("nw,no,northwest,noroeste,norponiente"),
		study.SE: Of("se,southeast,sureste,sudeste,suroriente"), study.SW: Of("sw,so,southwest,suroeste,sudoeste,surponiente"),
	}
	legWords     = Of("from,leg,approach,appr,entry,del,desde,acceso,entrada,ramal,rama,brazo")
	headingWords = Of("bound,hacia,al,sentido,rumbo,direccion,toward,towards,heading")
	linkWords    = Of("el,la,the,de,a,to,turn,turns,turning,giro,giros,vuelta,movimiento,mov,en,hard,bear,slight,sharp")
	streetWords  = Of("st,street,ave,avenue,rd,road,blvd,boulevard,dr,drive,hwy,highway,pkwy,parkway,way,av,avda,avenida,calle,jr,jiron,carrera,psje,pasaje,calzada")
	turnWords    = [4]Set{
		Of("left,lefts,lt,izquierda,izquierdo,izq,izqda,izda,izqu"),
		Of("through,thru,straight,th,recto,recta,rect,rec,frente,directo,defrente,sigue"),
		Of("right,rights,rt,rtor,derecha,der,dere,dcha,derech"),
		Of("uturn,uturns,ut,retorno"),
	}
	// TurnLetters and SpanishTurnLetters abbreviate left, through, right and U-turn. R means opposite things.
	TurnLetters        = [4]Set{Of("l"), Of("t"), Of("r"), Of("u")}
	SpanishTurnLetters = [4]Set{Of("i"), Of("r,f"), Of("d"), Of("u")}

	headingCode = regexp.MustCompile(`^(nb|sb|eb|wb|ne|nw|se|sw)([ltru]?)(t?|2)$`)
	compassCode = regexp.MustCompile(`^[NSEW][LTRU]$`)
	axles       = regexp.MustCompile(`\b(\d) e\b`) // "2 E" is two axles, not east
	twoWords    = strings.NewReplacer(
		"north east", "northeast", "north west", "northwest", "south east", "southeast", "south west", "southwest",
		"nor este", "noreste", "nor oeste", "noroeste", "sur este", "sureste", "sur oeste", "suroeste",
		"right on red", "rtor", "no motorizado", "nomotorizado", "u turn", "uturn", "en u", "uturn", "bound", " bound")
)

func compassOf(word string) study.Heading {
	for h, names := range compassWords {
		if names.Has(word) {
			return h
		}
	}
	return 0
}

func turnOf(word string, vocabulary *[4]Set) study.Turn {
	if i := slices.IndexFunc(vocabulary[:], func(s Set) bool { return s.Has(word) }); i >= 0 {
		return study.Turn(i)
	}
	return study.NoTurn
}

// ParseMovement reads a label such as NBL, "Southbound", "acceso norte izq" or "n_appr_cars_r".
// A lone letter is a turn only when letters is not nil.
func ParseMovement(label string, letters *[4]Set) Movement {
	m := Movement{Turn: study.NoTurn}
	if compassCode.MatchString(label) {
		return Movement{Compass: compassOf(strings.ToLower(label[:1])), Turn: turnOf(strings.ToLower(label[1:]), &TurnLetters)}
	}
	var compass []study.Heading
	var rest, context []string
	folded := axles.ReplaceAllString(table.Fold(label), "${1}e")
	list := strings.Fields(twoWords.Replace(folded))
	named := streetNameWords(list)
	for i, word := range list {
		if i < named || isBridge(list[i:]) {
			rest = append(rest, word)
			continue
		}
		turn := turnOf(word, &turnWords)
		if turn == study.NoTurn && letters != nil {
			turn = turnOf(word, letters)
		}
		code := headingCode.FindStringSubmatch(word)
		switch h := compassOf(word); {
		case turn != study.NoTurn:
			m.Turn = turn
		case h != 0:
			compass = append(compass, h)
		case code != nil && (code[2] != "" || code[3] == ""):
			m.Heading, m.Turn = study.ParseHeading(strings.ToUpper(code[1])), min(m.Turn, turnOf(code[2], &TurnLetters))
		case word == "ns" || word == "sn" || word == "eo" || word == "oe" || word == "ew" || word == "we":
			compass = append(compass, compassOf(word[:1]), compassOf(word[1:]))
		case legWords.Has(word) || headingWords.Has(word):
			context = append(context, word)
		default:
			rest = append(rest, word)
		}
	}
	m.place(compass, strings.Join(context, " "))
	if m.Heading == 0 && m.Compass == 0 && m.Turn == study.NoTurn {
		m.Rest = folded
	} else {
		m.Rest = linkWords.Without(strings.Join(rest, " "))
	}
	return m
}

// isBridge tells the puente of "Pte. Grau" from the poniente of "Pte-Ote".
func isBridge(list []string) bool {
	return list[0] == "pte" && len(list) > 1 && compassOf(list[1]) == 0 && turnOf(list[1], &turnWords) == study.NoTurn && !linkWords.Has(list[1])
}

// streetNameWords counts the words of a street's name that a label opens with, as in "West Ave
// Southbound", whose compass words tell nothing of the traffic.
func streetNameWords(list []string) int {
	for i, word := range list {
		if legWords.Has(word) || headingWords.Has(word) || headingCode.MatchString(word) && compassOf(word) == 0 {
			return 0
		} else if streetWords.Has(word) {
			return i + 1
		}
	}
	return 0
}

// IsStreet reports whether folded text names a street, so that "Van Ness Ave" is no class.
func IsStreet(folded string) bool { return streetWords.In(folded) }

// place decides what the compass words mean. Two of them, as in "norte-sur", are from and to.
func (m *Movement) place(compass []study.Heading, context string) {
	switch {
	case m.Heading != 0 || len(compass) == 0:
	case len(compass) > 1:
		m.Heading = compass[0].Opposite()
		m.Across = m.Heading == compass[1]
		for t := study.Left; t <= study.UTurn; t++ {
			if t != study.Through && m.Turn == study.NoTurn && m.Heading.After(t) == compass[1] {
				m.Turn = t
			}
		}
	case headingWords.In(context):
		m.Heading = compass[0]
	case legWords.In(context):
		m.Heading = compass[0].Opposite()
	default:
		m.Compass = compass[0]
	}
}

// LettersOf tells from a column's or a row's labels whether its turn letters are Spanish.
func LettersOf(labels []string) *[4]Set {
	for _, label := range labels {
		for word := range strings.FieldsSeq(table.Fold(label)) {
			if len(word) <= 3 && strings.Trim(word, "irfdu") == "" && strings.ContainsAny(word, "id") && word != "id" && word != "dir" {
				return &SpanishTurnLetters
			}
		}
	}
	return &TurnLetters
}

// ParseTurns reads the turns of a lane: LTR, "izquierda + recto", "todos".
func ParseTurns(label string, letters *[4]Set) (turns study.Turns, ok bool) {
	for word := range strings.FieldsSeq(twoWords.Replace(table.Fold(label))) {
		if t := turnOf(word, &turnWords); t != study.NoTurn && word != "lt" && word != "rt" {
			turns |= t.Only()
			continue
		}
		if Of("all,todos,todas").Has(word) {
			turns = study.AllTurns
		} else if !linkWords.Has(word) && word != "y" && word != "and" {
			for _, letter := range word {
				t := turnOf(string(letter), letters)
				if t == study.NoTurn {
					return 0, false
				}
				turns |= t.Only()
			}
		}
	}
	return turns, turns != 0
}
