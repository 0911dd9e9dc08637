package sample

import (
	_ "embed"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

//go:embed kinds.toml
var kindIndices []byte

// kindTables returns the tables of every other kind of bond.
func (g *generator) kindTables(days []dates.Date) ([]*Table, error) {
	k := &specials{generator: g, days: days, tables: map[string]*Table{}}
	k.addReferences()
	k.addCorporates()
	k.addPublicBonds()
	k.addNewIssues()
	if err := k.addPrices(); err != nil {
		return nil, err
	}
	if err := k.addSecuritized(); err != nil {
		return nil, err
	}
	for _, s := range k.bonds {
		k.describe(s)
	}
	var tables []*Table
	for _, kind := range slices.Sorted(maps.Keys(k.tables)) {
		tables = append(tables, k.tables[kind])
	}
	return tables, nil
}

// table returns the table of a kind, which it starts if need be.
func (k *specials) table(kind, columns string) *Table {
	if k.tables[kind] == nil {
		k.tables[kind] = newTable("other-"+kind, columns)
	}
	return k.tables[kind]
}

func (k *specials) describe(s *special) {
	securities := k.table("securities", `id name issuer currency country sector1 sector2 sector3 coupon_type coupon frequency day_count
		dated_date maturity taxability benchmark quote business_calendar reference_rate margin conversion_date cpi_series par_floor
		agency programme vintage security_type coupon_assumed_until`)
	columns, row := s.columnsOf(), make([]string, len(securities.Header))
	for i, name := range securities.Header {
		row[i] = columns[name]
	}
	securities.add(row...)
	k.table("amounts", "id date amount").add(s.id, s.announced.String(), exact(s.amount))
	k.table("ratings", "id date moodys").add(s.id, s.announced.String(), s.issuer.ratingOn(s.announced).String())
	for _, call := range s.terms.Calls {
		k.table("calls", "id call_date call_price").add(s.id, call.Date.String(), exact(call.Price))
	}
	for _, put := range s.terms.Puts {
		k.table("puts", "id put_date put_price").add(s.id, put.Date.String(), exact(put.Price))
	}
	for _, step := range s.terms.Steps {
		k.table("coupons", "id step_date coupon").add(s.id, step.From.String(), exact(step.Coupon))
	}
	for _, sink := range s.terms.Sinking {
		k.table("sinks", "id sink_date percent").add(s.id, sink.Date.String(), exact(sink.Percent))
	}
}

// eachOpenDay calls use on each pricing day of the home market.
func (k *specials) eachOpenDay(use func(day dates.Date, home *dates.Calendar) error) error {
	home, err := k.calendars.Get(k.economies[0].currency.Calendar())
	for _, day := range k.days {
		var open bool
		if err == nil {
			open, err = home.IsOpen(day)
		}
		if err == nil && open {
			err = use(day, home)
		}
	}
	return err
}

func (k *specials) addPrices() error {
	own, err := dates.NewCalendars(k.holidays).Get(ownCalendar)
	if err != nil {
		return err
	}
	return k.eachOpenDay(func(day dates.Date, home *dates.Calendar) error {
		market, err := bond.NewMarket(day, k.fixings, k.levels)
		for _, s := range k.bonds {
			if err != nil || day < s.announced || day.AddDays(4) >= s.terms.End() {
				continue
			}
			calendar := home
			if s.terms.DayCount == bond.Business252 {
				calendar = own
			}
			if err = k.addPrice(s, day, market, calendar); err != nil {
				err = fmt.Errorf("price %s: %w", s.id, err)
			}
		}
		return err
	})
}

func (k *specials) addPrice(s *special, day dates.Date, market *bond.Market, calendar *dates.Calendar) error {
	b, err := market.Bond(s.terms, calendar)
	if err != nil {
		return err
	}
	settle, err := calendar.AddBusinessDays(day, 1)
	if err != nil {
		return err
	}
	years := yearsBetween(day, s.terms.End())
	if s.terms.Floating != nil {
		years = 0
	}
	price, err := b.CleanPrice(settle, k.yield(s.issuer, day, years)+s.overCurve)
	if err != nil {
		return err
	}
	if s.columns["quote"] == "dirty" {
		accrued, err := b.Accrued(settle)
		if err != nil {
			return err
		}
		price += accrued
	}
	if len(s.terms.Puts) > 0 { // the put holds the price up
		price = (price + max(price, 100)) / 2
	}
	ask := ""
	if s.bidToOffer != 0 {
		ask = rounded(price+s.bidToOffer, 4)
	}
	k.table("prices", "id date price ask").add(s.id, day.String(), rounded(price, 4), ask)
	return nil
}
