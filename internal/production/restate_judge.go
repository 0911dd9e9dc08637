package production

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/inputs"
)

// JudgeRequest rules on one input row.
type JudgeRequest struct {
	Ruling db.Ruling
	Kind   string            // such as "prices", the only kind that can be overridden
	Key    map[string]string // the row's key cells, by column
	Price  string            // of an override: clean, per 100
	Reason string
}

// Judgement is a recorded ruling.
type Judgement struct {
	db.Judgement
	InForce bool // it has not been replaced by a later one on the same row
}

// Row names the row that the judgement rules on.
func (j Judgement) Row() string { return rowName(j.Kind, j.Key.Cells()) }

// Judgements returns every judgement, oldest first.
func (s *Service) Judgements(ctx context.Context) ([]Judgement, error) {
	batch, err := s.Store.LastBatch(ctx)
	if err != nil {
		return nil, err
	}
	return judgementsAt(ctx, s.Store.Reader, batch)
}

func judgementsAt(ctx context.Context, store db.Reader, batch int64) ([]Judgement, error) {
	stored, err := store.Judgements(ctx, batch)
	judgements, later := make([]Judgement, len(stored)), map[string]bool{}
	for i, j := range slices.Backward(stored) {
		judgements[i] = Judgement{j, !later[j.Kind+string(j.Key)]}
		later[j.Kind+string(j.Key)] = true
	}
	return judgements, err
}

// Judge records a judgement as a batch of its own, and says which publications it affects. Like a load, it
// moves nothing that is published.
func (s *Service) Judge(ctx context.Context, request JudgeRequest) (Judgement, Affected, error) {
	kind, j, err := request.judgement()
	if err != nil {
		return Judgement{}, Affected{}, err
	}
	err = s.Store.Write(ctx, func(tx *db.Tx) error {
		if err := checkJudgement(ctx, tx.Reader, kind, j); err != nil {
			return err
		}
		j.Stamp = s.Stamp()
		return tx.AddJudgement(ctx, kind, &j.Judgement)
	})
	if err != nil {
		return Judgement{}, Affected{}, err
	}
	affected, err := s.affectedBy(ctx, s.Store.Reader, j.Batch)
	if err != nil { // the judgement is stored, so this must not look like a refusal
		s.warn(cannotTell(err))
	}
	return j, affected, nil
}

func (r JudgeRequest) judgement() (*db.Kind, Judgement, error) {
	j := Judgement{Judgement: db.Judgement{Ruling: r.Ruling, Reason: r.Reason}, InForce: true}
	if err := checkWords("a reason", r.Reason, true); err != nil {
		return nil, j, err
	}
	var names []string
	for _, kind := range db.Kinds() {
		names = append(names, kind.Name)
	}
	at := slices.Index(names, strings.ToLower(r.Kind))
	if at < 0 {
		return nil, j, refuse("%q is not a kind of input: use one of %s", r.Kind, strings.Join(names, ", "))
	}
	kind := db.Kinds()[at]
	key, err := keyFrom(kind, r.Key)
	if j.Kind, j.Key = kind.Name, key; err != nil {
		return nil, j, err
	}
	switch r.Ruling {
	case db.Disregard, db.Reinstate, db.Carry:
		return kind, j, nil
	case db.Override:
		const mostDigits = 40 // on each side of the point, as for a loaded number
		price, err := decimal.NewFromString(strings.TrimSpace(r.Price))
		if kind != db.Prices {
			return nil, j, refuse("only a price can be overridden: load a correction for %s", kind.Name)
		} else if err != nil || !price.IsPositive() || price.Exponent() < -mostDigits || int(price.Exponent())+price.NumDigits() > mostDigits {
			return nil, j, refuse("%q is not a price: give a number above zero, per 100 of par", r.Price)
		}
		j.Price = price.String()
		return kind, j, nil
	}
	return nil, j, refuse("%q is not a ruling: use %s, %s, %s or %s", r.Ruling, db.Override, db.Disregard, db.Reinstate, db.Carry)
}

// keyFrom puts a row's key cells in order, and in their stored spelling.
func keyFrom(kind *db.Kind, given map[string]string) (db.Key, error) {
	var cells, names []string
	for _, c := range kind.KeyColumns() {
		names = append(names, c.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return "", refuse("%q is not in the key of %s, which is %s", name, kind.Name, strings.Join(names, ", "))
		}
	}
	for _, c := range kind.KeyColumns() {
		cell := strings.TrimSpace(given[c.Name])
		if err := checkWords(c.Name, cell, false); err != nil {
			return "", err
		}
		switch {
		case cell == "" && c.Required:
			return "", refuse("%s is missing: the key of %s is %s", c.Name, kind.Name, strings.Join(names, ", "))
		case cell == "":
			cell = c.Default
		case c.Type == db.Date:
			if _, err := dates.Parse(cell); err != nil {
				return "", refuse("%s: %v", c.Name, err)
			}
		case c.Type == db.Currency, c.Type == db.Pair, c.Type == db.Tenor:
			cell = strings.ToUpper(cell)
		case c.Type == db.Choice:
			cell = strings.ToLower(cell)
		}
		cells = append(cells, cell)
	}
	return db.NewKey(cells...), nil
}

// checkJudgement refuses a judgement that would do nothing, which is most likely a slip in the key.
func checkJudgement(ctx context.Context, store db.Reader, kind *db.Kind, j Judgement) error {
	batch, err := store.LastBatch(ctx)
	if err != nil {
		return err
	}
	earlier, err := judgementsAt(ctx, store, batch)
	if err != nil {
		return err
	}
	var standing Judgement
	if i := slices.IndexFunc(earlier, func(e Judgement) bool { return e.InForce && e.Kind == j.Kind && e.Key == j.Key }); i >= 0 {
		standing = earlier[i]
	}
	switch j.Ruling {
	case db.Carry:
		return checkCarry(ctx, inputs.At(store, batch), j, standing)
	case db.Reinstate:
		if standing.Ruling == "" || standing.Ruling == db.Reinstate {
			return refuse("%s is neither disregarded nor overridden: `monthend judge list` shows what is", j.Row())
		}
	case db.Disregard:
		rows, err := store.InputsByKey(ctx, kind, batch, []db.Key{j.Key})
		if err != nil || len(rows) > 0 {
			return err
		}
		if standing.Ruling == db.Disregard {
			return refuse("%s is disregarded already, by batch %d", j.Row(), standing.Batch)
		}
		return refuse("no row has been loaded for %s", j.Row())
	case db.Override:
		if standing.Ruling == db.Override && standing.Price == j.Price {
			return refuse("%s is overridden at %s already, by batch %d", j.Row(), j.Price, standing.Batch)
		}
		id := kind.KeyCell(j.Key, "id")
		first, err := store.FirstPriced(ctx, id)
		if err == nil && (first.IsZero() || first > kind.Reach(j.Key)) {
			return refuse("no price has been loaded for security %q on or before %s: check the id, or load its first price", id, kind.Reach(j.Key))
		}
		return err
	}
	return nil
}
