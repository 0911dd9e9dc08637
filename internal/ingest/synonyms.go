package ingest

import (
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/spell"
)

// synonyms has other headings for a column, folded, under its name or under its kind's name and its own.
// None may mean anything else: no dirty or mid price is a price, and no settlement date is a date.
var synonyms = map[string]string{
	"id":       "isin isincode idisin cusip cusipnumber cusip9 idcusip sedol figi securityid bondid identifier securityidentifier instrumentid",
	"date":     "asof asofdate businessdate closeofbusinessdate cobdate valuationdate effectivedate observationdate timeperiod",
	"currency": "ccy crncy currencycode",
	"tenor":    "term",
	"moodys":   "moody moodysrating moodyrating",
	"sp":       "sprating sandp snp standardpoors standardandpoors",
	"fitch":    "fitchrating",
	"dbrs":     "dbrsrating dbrsmorningstar morningstardbrs",

	"securities.coupon":            "cpn couponrate interestrate",
	"securities.frequency":         "freq couponfrequency couponfreq cpnfreq paymentfrequency interestpaymentfrequency couponsperyear",
	"securities.day_count":         "daycountconvention daycountbasis daycountfraction daycnt accrualbasis",
	"securities.dated_date":        "interestaccrualdate accrualstartdate firstaccrualdate accrualdate intereststartdate issuedate firstissuedate",
	"securities.maturity":          "maturitydate redemptiondate finalmaturity matdate",
	"securities.first_coupon_date": "firstcoupon firstcpndate firstinterestpaymentdate",
	"securities.last_coupon_date":  "penultimatecoupondate",
	"securities.name":              "securityname bondname giltname securitydescription description",
	"securities.issuer":            "issuername",
	"securities.country":           "countryofrisk countrycode",
	"securities.sector1":           "sector",
	"securities.ex_dividend_days":  "exdivdays exdividendperiod",
	"securities.settlement_days":   "daystosettle settlementlag",
	"securities.business_calendar": "paymentcalendar holidaycalendar",
	"securities.reference_rate":    "referenceindex resetindex floatingindex floatingrateindex",
	"securities.margin":            "quotedmargin floaterspread floatingspread resetmargin",
	"securities.fixing_days":       "fixinglag fixinglagdays",
	"securities.conversion_date":   "floatdate floatingstartdate",
	"securities.cpi_series":        "inflationindex",
	"securities.base_cpi":          "baserpi referencecpiondateddate refcpiondateddate basecpivalue",
	"securities.cpi_lag":           "cpilagmonths indexationlag indexationlagmonths inflationlag",
	"securities.par_floor":         "deflationfloor principalfloor",
	"securities.programme":         "program",
	"securities.vintage":           "originationyear",
	"securities.deal_size":         "originaldealsize",
	"price_sides.side":             "priceside pricingside",
	"calls.call_price":             "callstrike",
	"puts.put_price":               "putstrike",
	"coupons.step_date":            "stepupdate couponstepdate",
	"coupons.coupon":               "cpn couponrate stepupcoupon",
	"sinks.sink_date":              "sinkingdate sinkingfunddate",
	"sinks.percent":                "sinkpercent sinkingpercent",
	"factors.date":                 "factordate",
	"factors.factor":               "poolfactor currentfactor",
	"fixings.reference":            "referencerate referenceindex ratetype",
	"fixings.date":                 "fixingdate",
	"fixings.rate":                 "fixing fixingrate",
	"cpi.series":                   "seriesid cpiseries",
	"cpi.date":                     "month referencemonth",
	"cpi.value":                    "cpi indexvalue indexlevel",
	"equities.equity_index":        "indexname indexcode",
	"equities.member":              "constituent ticker",
	"equities.shares":              "indexshares numberofshares",
	"equities.share_price":         "closingprice closeprice",
	"futures.expiry":               "expirydate expiration expirationdate",
	"futures.price":                "settlementprice settleprice",
	"amounts.amount":               "amountoutstanding amtoutstanding outstandingamount outstanding amountinissue par paramount parvalue paroutstanding nominal nominalamount faceamount facevalue",
	"prices.date":                  "pricedate pricingdate quotedate tradedate",
	"prices.price":                 "cleanprice priceclean cleanbidprice bidprice bid pxbid closingprice closeprice",
	"prices.ask":                   "askprice cleanaskprice offer offerprice pxask",
	"ratings.date":                 "ratingdate",
	"events.date":                  "eventdate",
	"events.type":                  "eventtype event",
	"fx.pair":                      "currencypair ccypair fxpair",
	"fx.rate":                      "fxrate exchangerate spotrate outright outrightrate",
	"fx.settles":                   "settlementdate",
	"rates.rate":                   "depositrate interestrate",
	"curves.par_yield":             "parrate",
	"curves.volatility":            "vol",
	"holidays.date":                "holidaydate",
	"holidays.name":                "holiday holidayname description",
}

// ranked are the columns whose synonyms are listed best first, so that a header may have several.
var ranked = []string{"id", "dated_date", "name", "amount"}

// replacesOurs reports whether a column's figures would be used in place of those that we calculate.
func replacesOurs(kind *db.Kind, c *db.Column) bool {
	return kind == db.Prices && !c.Required && c.Type != db.Price && isNumber(c)
}

// match is where a header has a kind's columns.
type match struct {
	kind     *db.Kind
	places   map[string]int // of the headings, by column
	renamed  bool           // some heading is a synonym
	withheld []int          // headings that name a figure which replaces ours, in a vendor's header
	clash    error          // two headings for one column
}

// matchHeadings finds the columns that are not settled among the headings that are not taken. In a
// profile's table, a figure that replaces ours is read only if the profile names it.
func matchHeadings(kind *db.Kind, headings []heading, profiled bool, settled func(column string) bool, taken []int) match {
	m := match{kind: kind, places: map[string]int{}}
	free := slices.Clone(headings)
	for _, place := range taken {
		free[place] = heading{}
	}
	for _, bySynonym := range []bool{false, true} {
		for i := range kind.Columns {
			c := &kind.Columns[i]
			if _, found := m.places[c.Name]; found || settled(c.Name) {
				continue
			}
			places := findColumn(kind, c, free, bySynonym)
			if len(places) > 1 && m.clash == nil {
				m.clash = fmt.Errorf("columns %d (%s) and %d (%s) could both be the %s: remove one, or choose in a profile",
					places[0]+1, quote(free[places[0]].text), places[1]+1, quote(free[places[1]].text), c.Name)
			}
			if len(places) > 0 {
				m.renamed = m.renamed || !free[places[0]].is(spell.Fold(c.Name))
				m.places[c.Name], free[places[0]] = places[0], heading{}
			}
		}
	}
	for i := range kind.Columns {
		c := &kind.Columns[i]
		place, found := m.places[c.Name]
		if found && replacesOurs(kind, c) && (profiled || m.renamed && headings[place].text != c.Name) {
			m.withheld = append(m.withheld, place)
			delete(m.places, c.Name)
		}
	}
	return m
}

func findColumn(kind *db.Kind, c *db.Column, headings []heading, bySynonym bool) []int {
	named := func(names ...string) []int {
		return placesOf(headings, func(h heading) bool {
			return slices.ContainsFunc(names, func(name string) bool { return h.whole == name && !h.percent || h.is(name) && h.suits(kind, c) })
		})
	}
	if c.Name == "price" { // beside a clean price, a plain one may be dirty
		if clean := named("cleanprice", "priceclean"); clean != nil {
			return clean
		}
	}
	if !bySynonym {
		return named(spell.Fold(c.Name))
	}
	names := strings.Fields(synonyms[c.Name] + " " + synonyms[kind.Name+"."+c.Name])
	if !slices.Contains(ranked, c.Name) {
		return named(names...)
	}
	for _, name := range names {
		if places := named(name); places != nil {
			return places
		}
	}
	return nil
}

// suits reports whether a column can be in the unit: "Par (%)" is no amount.
func (u unit) suits(kind *db.Kind, c *db.Column) bool {
	switch measureOf(kind, c) {
	case percent:
		return u.power == 0
	case perHundred:
		return u.power == 0 && !u.basis
	case money:
		return !u.percent && !u.basis
	case anyMeasure:
		return !u.basis
	}
	return u.power == 0 && !u.percent && !u.basis
}

// measure is what a column's numbers count.
type measure int

const (
	unitless   measure = iota
	percent            // a coupon, a yield or a rate of interest
	perHundred         // a price
	money              // whole units of a currency
	anyMeasure         // a score, or an event's value
)

func measureOf(kind *db.Kind, c *db.Column) measure {
	switch {
	case c.Type == db.Price || c.Name == "accrued":
		return perHundred
	case !isNumber(c) || kind == db.FX:
		return unitless
	case slices.Contains([]string{"coupon", "yield", "par_yield", "rate", "volatility", "percent", "margin", "oas", "displacement"}, c.Name):
		return percent
	case slices.Contains([]string{"amount", "held", "deal_size", "deal_outstanding"}, c.Name):
		return money
	case kind == db.Scores || kind == db.Events:
		return anyMeasure
	}
	return unitless
}

func isNumber(c *db.Column) bool {
	return c.Type == db.Number || c.Type == db.NonNegative || c.Type == db.Positive || c.Type == db.Price
}
