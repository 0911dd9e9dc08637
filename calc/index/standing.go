package index

import (
	"monthend/calc/dates"
	"monthend/calc/rating"
)

// Ratings are the agencies' ratings from a date on.
type Ratings struct {
	Date                    dates.Date
	Moodys, SP, Fitch, DBRS rating.Rating
	Expected                rating.Rating // of a new issue that is not yet rated
}

func (r *Ratings) index(dbrs bool) rating.Rating {
	if dbrs {
		return rating.Index(r.Moodys, r.SP, r.Fitch, r.DBRS)
	}
	return rating.Index(r.Moodys, r.SP, r.Fitch)
}

// Backers are the rating histories, each in date order, that can stand in for a bond's own.
type Backers struct {
	Issuer         []Ratings // at the bond's seniority
	Local, Foreign []Ratings // of its country's government, in its own and in foreign currency
	Currency       []Ratings // of the government whose currency the bond is in, in that currency
}

// RatingSource says whose rating a bond has, where it is not its own.
type RatingSource string

// The sources.
const (
	SovereignRating RatingSource = "sovereign"
	ExpectedRating  RatingSource = "expected"
	IssuerRating    RatingSource = "issuer"
)

// Standing is a bond's credit on a day.
type Standing struct {
	Rating       rating.Rating
	RatingDBRS   rating.Rating // for indices that count DBRS
	RatingSource RatingSource
	// CountryRating and CurrencyRating are the local-currency ratings of two governments; zero if not loaded.
	CountryRating, CurrencyRating rating.Rating
	Defaulted                     dates.Date
}

func (s *Standing) rated(dbrs bool) rating.Rating {
	if dbrs {
		return s.RatingDBRS
	}
	return s.Rating
}

// upTo returns the part of a history that is dated on or before a day.
func upTo(history []Ratings, day dates.Date) []Ratings {
	return history[:lastOn(history, day, func(r *Ratings) dates.Date { return r.Date })+1]
}

// latestRating returns the index rating that a history ends on, or zero if that is no rating.
func latestRating(history []Ratings, dbrs bool) rating.Rating {
	if n := len(history); n > 0 {
		if grade := history[n-1].index(dbrs); grade != rating.NotRated {
			return grade
		}
	}
	return 0
}

// standingOn works out a bond's ratings, and its date of default: the first default event, or the start of
// its present spell at D.
func (s *Security) standingOn(terms *Terms, day dates.Date) Standing {
	standing := Standing{
		CountryRating:  latestRating(upTo(terms.Backers.Local, day), false),
		CurrencyRating: latestRating(upTo(terms.Backers.Currency, day), false),
	}
	var history []Ratings
	standing.RatingDBRS, _, _ = s.ratingOn(terms, day, true)
	standing.Rating, standing.RatingSource, history = s.ratingOn(terms, day, false)
	for i := len(history) - 1; i >= 0 && history[i].index(false) == rating.Default; i-- {
		standing.Defaulted = history[i].Date
	}
	for _, e := range s.Events {
		if e.Type == Default && e.Date <= day && (standing.Defaulted.IsZero() || e.Date < standing.Defaulted) {
			standing.Defaulted = e.Date
		}
	}
	return standing
}

// ratingOn returns the first rating that applies, of: the sovereign's, the bond's own, its expected one and
// its issuer's. It also returns the history that the rating came from.
func (s *Security) ratingOn(terms *Terms, day dates.Date, dbrs bool) (rating.Rating, RatingSource, []Ratings) {
	sovereign, own, issuer := upTo(terms.sovereignHistory(), day), upTo(s.Ratings, day), upTo(terms.Backers.Issuer, day)
	if grade := latestRating(sovereign, dbrs); grade != 0 {
		return grade, SovereignRating, sovereign
	}
	if grade := latestRating(own, dbrs); grade != 0 {
		return grade, "", own
	}
	if n := len(own); n > 0 && rating.Index(own[n-1].Expected) != rating.NotRated {
		return own[n-1].Expected, ExpectedRating, nil
	}
	grade := latestRating(issuer, dbrs)
	switch {
	case grade == 0:
		return rating.NotRated, "", nil
	case terms.Description.SecurityType == pfandbrief:
		return categoryAbove(grade), IssuerRating, nil
	}
	return grade, IssuerRating, issuer
}

// categoryAbove moves a rating up one full category: A2 to Aa2. Ca, C and D have one notch each.
func categoryAbove(grade rating.Rating) rating.Rating {
	const notches, lowestNotched = 3, 20
	if grade > lowestNotched {
		return grade - 1
	}
	return max(grade, rating.Best+notches) - notches
}

// sovereignHistory returns the government ratings that the bond takes in place of its own, if any.
func (t *Terms) sovereignHistory() []Ratings {
	d := &t.Description
	switch {
	case len(t.Backers.Local)+len(t.Backers.Foreign)+len(t.Backers.Currency) == 0:
		return nil
	case d.inSector(treasury):
		return t.Backers.Local
	case d.inSector(sovereign) && d.Currency != "USD" && d.Currency != "CAD":
		return t.Backers.Foreign
	case d.inSector(passThrough) && d.Currency == "USD":
		return t.Backers.Currency
	}
	return nil
}
