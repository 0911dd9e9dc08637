package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"monthend/calc/bond"
	"monthend/calc/index"
	"monthend/db"
)

// ownColumns are the columns that only some types of coupon have. A fixed-to-float bond may give its later margin.
var ownColumns = []struct {
	column string
	types  []string
}{
	{"reference_rate", []string{index.FloatingCoupon, index.FixedToFloat}},
	{"conversion_date", []string{index.FloatingCoupon, index.FixedToFloat}},
	{"cpi_series", []string{index.InflationLinked}},
}

// checkFeatures adds what the other kinds of bond have to terms that are sound. A column that a kind lacks is
// a fault only when the bond is valued, so that a file may list bonds which no index holds.
func checkFeatures(f fields, terms bond.Terms) (string, error) {
	couponType := f.text("coupon_type")
	for _, own := range ownColumns {
		if f.text(own.column) != "" && couponType != "" && !slices.Contains(own.types, couponType) {
			return own.column, fmt.Errorf("a bond whose coupon_type is %s has no %s", couponType, own.column)
		}
	}
	floats := couponType == index.FloatingCoupon || f.text("conversion_date") == ""
	var floating bond.Floating
	var inflation bond.Inflation
	for _, step := range []struct {
		column string
		add    func()
	}{
		{"coupon_type", func() { terms.PayInKind = couponType == index.PayInKind }},
		{"reference_rate", func() {
			if floating.Reference = f.text("reference_rate"); floats {
				terms.Floating = &floating
			}
		}},
		{"fixing_days", func() { floating.FixingDays = f.count("fixing_days") }},
		{"conversion_date", func() {
			if !floats {
				terms.Conversion = f.date("conversion_date")
			}
		}},
		{"cpi_series", func() { inflation.Index, terms.Inflation = f.text("cpi_series"), &inflation }},
		{"cpi_lag", func() { inflation.LagMonths = cmp.Or(f.count("cpi_lag"), -1) }},
	} {
		if f.text(step.column) == "" {
			continue
		}
		if step.add(); inflation.LagMonths < 0 {
			return step.column, errors.New("a CPI lag must be at least one month")
		}
		if err := terms.Validate(); err != nil {
			return step.column, err
		}
	}
	return checkPool(f)
}

// checkPool wants all of what a generic is made by, or none. Other bonds may name an agency.
func checkPool(f fields) (string, error) {
	if f.text("programme") == "" && f.text("vintage") == "" && !isPassThrough(f) {
		return "", nil
	}
	columns := []string{"agency", "programme", "vintage"}
	lacking := slices.DeleteFunc(slices.Clone(columns), func(column string) bool { return f.text(column) != "" })
	switch vintage := f.count("vintage"); {
	case len(lacking) == len(columns):
	case len(lacking) > 0:
		return lacking[0], errors.New("a mortgage pool needs its agency, programme and vintage together")
	case vintage < 1900 || vintage > f.date("maturity").Year():
		return "vintage", fmt.Errorf("%d is not a year of origination, such as 2023, that is before maturity", vintage)
	case !isPassThrough(f):
		return "agency", errors.New("a mortgage pool's sector must be MBS Pass-Through, at any level")
	}
	return "", nil
}

func isPassThrough(f fields) bool {
	d := index.Description{Sectors: [4]string{f.text("sector1"), f.text("sector2"), f.text("sector3"), f.text("sector4")}}
	return d.IsPassThrough()
}

// schedules are the kinds whose rows must fit their bond's terms. Each adds one row to them.
var schedules = []struct {
	kind *db.Kind
	add  func(*bond.Terms, fields)
}{
	{db.Puts, func(t *bond.Terms, f fields) {
		t.Puts = append(t.Puts, bond.Option{Date: f.date("put_date"), Price: f.number("put_price").InexactFloat64()})
	}},
	{db.Coupons, func(t *bond.Terms, f fields) {
		t.Steps = append(t.Steps, bond.Step{From: f.date("step_date"), Coupon: f.number("coupon").InexactFloat64()})
	}},
	{db.Sinks, func(t *bond.Terms, f fields) {
		if percent := f.number("percent").InexactFloat64(); percent > 0 {
			t.Sinking = append(t.Sinking, bond.Repayment{Date: f.date("sink_date"), Percent: percent})
		}
	}},
}

// checkSchedules adds each staged row to its bond's latest terms and stored schedule, and refuses one that spoils them.
func (l *loader) checkSchedules(ctx context.Context) error {
	for _, schedule := range schedules {
		kind, dated := schedule.kind, schedule.kind.Columns[1].Name
		err := l.staging.Schedules(ctx, kind, func(row db.Row, rows []db.Row) {
			security := fields{db.Securities, row.Cells}
			terms, _, err := plainTerms(security)
			if err != nil {
				return // it is refused for itself
			}
			slices.SortStableFunc(rows, func(a, b db.Row) int { return cmp.Compare(b.Batch, a.Batch) }) // the staged ones last
			for _, row := range rows {
				f, tried := fields{kind, row.Cells}, terms
				if day := f.date(dated); day < security.date("as_of") && day >= terms.Dated {
					continue // it was under earlier terms
				}
				schedule.add(&tried, f)
				if err := tried.Validate(); err == nil {
					terms = tried
				} else if row.Batch == 0 {
					l.refuse(row.Source, dated, err.Error())
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}
