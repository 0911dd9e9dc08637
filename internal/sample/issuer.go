package sample

import (
	"fmt"
	"math"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/rating"
)

// Points on the methodology's rating scale.
const (
	aaa  rating.Rating = 2
	aa1  rating.Rating = 3
	aa3  rating.Rating = 5
	a1   rating.Rating = 6
	baa1 rating.Rating = 9
	baa3 rating.Rating = 11
	ba1  rating.Rating = 12
	b3   rating.Rating = 17
	caa2 rating.Rating = 19
	ca   rating.Rating = 21
)

const (
	treasury  = "Treasury"
	corporate = "Corporate"
)

// sector is a line of business, with the range of ratings that its issuers have.
type sector struct {
	level1, level2, level3 string
	trade                  string // ends the issuer's name
	best, worst            rating.Rating
}

var (
	airships = sector{corporate, "Industrial", "Transportation", "Airships", baa1, b3}
	utility  = sector{corporate, "Utility", "Electric", "Lightning Works", a1, baa3}
	sectors  = []sector{
		airships,
		{corporate, "Financial Institutions", "Banking", "Counting House", aa3, baa3},
		{"Government-Related", "Agencies", "", "Lighthouse Agency", aa1, a1},
		{corporate, "Industrial", "Technology", "Automata", aa3, baa3},
		utility,
		{corporate, "Industrial", "Consumer", "Emporiums", ba1, b3},
		{"Securitized", "Covered", "", "Cottage Mortgages", aaa, aa1},
		{corporate, "Financial Institutions", "Insurance", "Dragon Assurance", a1, baa3},
		{"Government-Related", "Local Authorities", "", "Shire", aa1, a1},
		{corporate, "Industrial", "Communications", "Pigeon Post", a1, ba1},
		{corporate, "Industrial", "Basic Industry", "Treacle Mines", baa3, b3},
	}
	// The lists' lengths have no common factor, so every pairing comes up before any repeats.
	nameStarts = strings.Fields(`Quill Marrow Thimble Bramble Fiddle Nettle Oddle Puddle Snicker Tumble Wobble Yarrow
		Crumple Dimble Mizzle Hobble Jingle Waffle Noodle`)
	nameEnds = strings.Fields("whistle puff wick snap fern pip gate croft muff frost whisk combe mere thorpe plume sprocket")
)

type issuer struct {
	name    string
	home    *economy
	sector  sector
	ratings []ratingChange // in date order; the first has no date
	split   bool           // one agency of the three is a notch kinder
	spread  path           // moves this issuer's spread alone
}

type ratingChange struct {
	date   dates.Date
	rating rating.Rating
}

func (g *generator) addIssuer(home *economy, s sector, r rating.Rating) *issuer {
	n := len(g.issuers)
	name := nameStarts[n%len(nameStarts)] + nameEnds[n%len(nameEnds)] + " " + s.trade
	if round := n / (len(nameStarts) * len(nameEnds)); round > 0 {
		name = fmt.Sprintf("%s (%d)", name, round+1)
	}
	i := &issuer{name: name, home: home, sector: s, ratings: []ratingChange{{rating: r}}, split: n%3 == 0, spread: g.newPath()}
	g.issuers = append(g.issuers, i)
	return i
}

// addOrdinaryIssuer adds an issuer in the next sector, with a rating that is usual there.
func (g *generator) addOrdinaryIssuer(home *economy) *issuer {
	s := sectors[len(g.issuers)%len(sectors)]
	return g.addIssuer(home, s, rating.Rating(g.between(int(s.best), int(s.worst))))
}

func (i *issuer) rerate(day dates.Date, r rating.Rating) {
	i.ratings = append(i.ratings, ratingChange{day, r})
}

func (i *issuer) ratingOn(day dates.Date) rating.Rating {
	var current rating.Rating
	for _, change := range i.ratings {
		if change.date <= day {
			current = change.rating
		}
	}
	return current
}

// yield returns what the issuer pays to borrow for that many years, in percent.
func (g *generator) yield(i *issuer, day dates.Date, years float64) float64 {
	base := i.home.yield(day, years)
	if i.sector.level1 == treasury {
		return base
	}
	r := i.ratingOn(day)
	spread := 0.3 * math.Pow(1.2, float64(r-aaa)) // 0.3 points at Aaa, 1.5 at Baa3 and 4.6 at B3
	if r >= ca {
		spread *= 2.5
	}
	return base + spread*math.Exp(0.15*g.credit.on(day)+0.08*i.spread.on(day))
}
