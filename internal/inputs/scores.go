package inputs

import (
	"context"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// scoreSet is a score's rows of one date, which replace its earlier set whole.
type scoreSet struct {
	date   dates.Date
	values map[string]float64
}

// Scores returns the set of each score that is in force on a day.
func (k *Known) Scores(ctx context.Context, day dates.Date) (index.Scores, error) {
	if k.scores == nil {
		scores := map[string][]scoreSet{}
		err := k.read(ctx, db.Scores, func(c *cells) { // in date order
			name, date := c.text("score"), c.date("date")
			if sets := scores[name]; len(sets) == 0 || sets[len(sets)-1].date != date {
				scores[name] = append(sets, scoreSet{date, map[string]float64{}})
			}
			scores[name][len(scores[name])-1].values[c.text("key")] = c.number("value")
		})
		if err != nil {
			return nil, err
		}
		k.scores = scores
	}
	inForce := index.Scores{}
	for name, sets := range k.scores {
		for _, set := range slices.Backward(sets) {
			if set.date <= day {
				inForce[name] = set.values
				break
			}
		}
	}
	return inForce, nil
}
