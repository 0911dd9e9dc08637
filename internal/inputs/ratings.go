package inputs

import (
	"context"

	"monthend/calc/index"
	"monthend/db"
)

func ratingsOf(c *cells) index.Ratings {
	return index.Ratings{Date: c.date("date"), Moodys: c.rating("moodys"), SP: c.rating("sp"), Fitch: c.rating("fitch"), DBRS: c.rating("dbrs")}
}

// backers has rating histories by issuer and seniority, and by country and kind of debt.
type backers struct{ issuers, sovereigns map[[2]string][]index.Ratings }

func (k *Known) backers(ctx context.Context) (backers, error) {
	b := backers{map[[2]string][]index.Ratings{}, map[[2]string][]index.Ratings{}}
	into := func(histories map[[2]string][]index.Ratings, who, which string) func(*cells) {
		return func(c *cells) {
			key := [2]string{c.text(who), c.text(which)}
			histories[key] = append(histories[key], ratingsOf(c))
		}
	}
	if err := k.read(ctx, db.IssuerRatings, into(b.issuers, "issuer", "seniority")); err != nil {
		return b, err
	}
	return b, k.read(ctx, db.SovereignRatings, into(b.sovereigns, "country", "debt"))
}

func (b backers) of(d *index.Description) index.Backers {
	return index.Backers{
		Issuer:   b.issuers[[2]string{d.Issuer, d.Seniority}],
		Local:    b.sovereigns[[2]string{d.Country, "local"}],
		Foreign:  b.sovereigns[[2]string{d.Country, "foreign"}],
		Currency: b.sovereigns[[2]string{d.Currency.Country(), "local"}],
	}
}
