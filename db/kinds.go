package db

import (
	"slices"

	"monthend/calc/index"
)

// Kind describes one input table. Its rows are text in a canonical spelling, so no digit is ever lost.
type Kind struct {
	Name    string
	Columns []Column
	// Effective is the column with the date from which a row counts; empty if it counts on every date.
	Effective string
}

// Column is one column of an input table.
type Column struct {
	Name     string
	Type     ColumnType
	Key      bool // rows that agree on every key column are versions of one fact
	Required bool
	Default  string   // of an optional key column, when the file gives none
	Choices  []string // of a Choice column
}

// ColumnType says what a column holds, and so how it is checked and spelled.
type ColumnType int

// Numbers are plain decimals: digits, an optional minus and an optional point.
const (
	Text        ColumnType = iota
	Identifier             // text that names a new security
	SecurityID             // an Identifier that the securities table must have
	Date                   // YYYY-MM-DD
	Number                 // any sign
	NonNegative            // zero or more
	Positive               // above zero
	Price                  // above zero, per 100 of par
	Count                  // a whole number, zero or more
	Currency               // as fx.ParseCurrency gives it
	Pair                   // as fx.ParsePair gives it, in the order that the file has
	Tenor                  // as fx.ParseTenor gives it
	Rating                 // in any agency's notation that rating.Parse reads
	DayCount               // as bond.ParseDayCount gives it
	Frequency              // coupons a year
	Calendar               // as dates.ParseCalendarName gives it
	Choice                 // one of the column's Choices
)

func key(name string, t ColumnType) Column {
	return Column{Name: name, Type: t, Key: true, Required: true}
}
func required(name string, t ColumnType) Column { return Column{Name: name, Type: t, Required: true} }
func optional(name string, t ColumnType) Column { return Column{Name: name, Type: t} }

func choice(name string, choices ...string) Column {
	return Column{Name: name, Type: Choice, Choices: choices}
}

var agencies = []Column{optional("moodys", Rating), optional("sp", Rating), optional("fitch", Rating), optional("dbrs", Rating)}

var curveName = Column{Name: "curve", Type: Choice, Key: true, Default: "treasury", Choices: []string{"treasury", "swap", "municipal", "real"}}

// The input tables.
var (
	Securities = &Kind{Name: "securities", Effective: "as_of", Columns: []Column{
		key("id", Identifier), {Name: "as_of", Type: Date, Key: true},
		required("currency", Currency), required("coupon", NonNegative), required("frequency", Frequency),
		required("day_count", DayCount), required("dated_date", Date), required("maturity", Date),
		optional("name", Text), optional("issuer", Text), optional("country", Text),
		optional("sector1", Text), optional("sector2", Text), optional("sector3", Text), optional("sector4", Text),
		choice("coupon_type", index.CouponTypes()...),
		optional("first_coupon_date", Date), optional("ex_dividend_days", Count), optional("last_coupon_date", Date),
		choice("security_type", index.SecurityTypes()...), choice("placement", index.Placements()...),
		choice("taxability", index.Taxabilities()...), choice("seniority", index.Seniorities()...),
		optional("deal_size", Positive), optional("settlement_days", Count), optional("twin", SecurityID), optional("replaces", SecurityID),
		optional("benchmark", Text), choice("quote", "clean", "dirty"), optional("business_calendar", Calendar),
		optional("reference_rate", Text), optional("margin", Number), optional("fixing_days", Count), optional("conversion_date", Date),
		optional("cpi_series", Text), optional("base_cpi", Positive), optional("cpi_lag", Count),
		choice("cpi_interpolation", "daily", "none"), choice("par_floor", "no", "yes"),
		optional("agency", Text), optional("programme", Text), optional("vintage", Count), optional("coupon_assumed_until", Date),
	}}
	Amounts = &Kind{Name: "amounts", Effective: "date", Columns: []Column{
		key("id", SecurityID), key("date", Date), required("amount", NonNegative), optional("held", NonNegative),
		optional("settles", Date), optional("deal_outstanding", Positive),
	}}
	Prices = &Kind{Name: "prices", Effective: "date", Columns: []Column{
		key("id", SecurityID), key("date", Date), required("price", Price), optional("ask", Price),
		optional("accrued", Number), optional("yield", Number), optional("duration", Number), optional("convexity", Number),
		optional("average_life", Positive),
		optional("oas", Number), optional("oad", Number), optional("oac", Number), optional("spread_duration", Number),
		optional("krd_6m", Number), optional("krd_2y", Number), optional("krd_5y", Number), optional("krd_7y", Number),
		optional("krd_10y", Number), optional("krd_20y", Number), optional("krd_30y", Number),
	}}
	PriceSides = &Kind{Name: "price_sides", Effective: "date", Columns: []Column{
		{Name: "currency", Type: Currency, Key: true}, {Name: "sector", Type: Text, Key: true},
		{Name: "coupon_type", Type: Choice, Key: true, Choices: index.CouponTypes()}, key("date", Date),
		{Name: "side", Type: Choice, Required: true, Choices: []string{"default", "bid", "mid", "offer"}},
		choice("offer_entry", "default", "yes", "no"),
	}}
	Ratings = &Kind{Name: "ratings", Effective: "date", Columns: slices.Concat(
		[]Column{key("id", SecurityID), key("date", Date)}, agencies, []Column{optional("expected", Rating)})}
	IssuerRatings = &Kind{Name: "issuer_ratings", Effective: "date", Columns: slices.Concat([]Column{
		key("issuer", Text), {Name: "seniority", Type: Choice, Key: true, Default: "senior", Choices: index.Seniorities()}, key("date", Date),
	}, agencies)}
	SovereignRatings = &Kind{Name: "sovereign_ratings", Effective: "date", Columns: slices.Concat([]Column{
		key("country", Text), {Name: "debt", Type: Choice, Key: true, Required: true, Choices: []string{"local", "foreign"}}, key("date", Date),
	}, agencies)}
	Calls = &Kind{Name: "calls", Columns: []Column{
		key("id", SecurityID), key("call_date", Date), required("call_price", Price),
	}}
	Events = &Kind{Name: "events", Effective: "date", Columns: []Column{
		key("id", SecurityID), key("date", Date),
		{Name: "type", Type: Choice, Key: true, Required: true, Choices: []string{"call", "paydown", "default", "write-down", "premium"}},
		optional("value", NonNegative), choice("withdrawn", "no", "yes"),
	}}
	FX = &Kind{Name: "fx", Effective: "date", Columns: []Column{
		key("date", Date), key("pair", Pair), {Name: "tenor", Type: Tenor, Key: true, Default: "SPOT"},
		required("rate", Positive), optional("settles", Date),
	}}
	Rates = &Kind{Name: "rates", Effective: "date", Columns: []Column{
		key("date", Date), key("currency", Currency), key("tenor", Tenor), required("rate", Number),
	}}
	Curves = &Kind{Name: "curves", Effective: "date", Columns: []Column{
		key("date", Date), key("currency", Currency), key("tenor", Tenor),
		curveName, required("par_yield", Number), optional("volatility", NonNegative),
	}}
	CurveSettings = &Kind{Name: "curve_settings", Effective: "date", Columns: []Column{
		key("currency", Currency), curveName, key("date", Date),
		{Name: "source", Type: Choice, Required: true, Choices: []string{"loaded", "fitted"}},
		optional("volatility", NonNegative), optional("displacement", NonNegative), optional("country", Text),
	}}
	Scores = &Kind{Name: "scores", Effective: "date", Columns: []Column{
		key("date", Date), key("score", Text), key("key", Text), required("value", Number),
	}}
	Coupons = &Kind{Name: "coupons", Columns: []Column{
		key("id", SecurityID), key("step_date", Date), required("coupon", NonNegative),
	}}
	Puts = &Kind{Name: "puts", Columns: []Column{
		key("id", SecurityID), key("put_date", Date), required("put_price", Price),
	}}
	Sinks = &Kind{Name: "sinks", Columns: []Column{
		key("id", SecurityID), key("sink_date", Date), required("percent", NonNegative),
	}}
	Factors = &Kind{Name: "factors", Effective: "date", Columns: []Column{
		key("id", SecurityID), key("date", Date), required("factor", NonNegative),
	}}
	Fixings = &Kind{Name: "fixings", Effective: "date", Columns: []Column{
		key("reference", Text), key("date", Date), required("rate", Number),
	}}
	CPI = &Kind{Name: "cpi", Effective: "date", Columns: []Column{
		key("series", Text), key("date", Date), required("value", Positive),
	}}
	Futures = &Kind{Name: "futures", Effective: "date", Columns: []Column{
		key("contract", Text), {Name: "expiry", Type: Date, Key: true}, key("date", Date),
		required("price", Price), required("duration", Positive),
	}}
	Holidays = &Kind{Name: "holidays", Columns: []Column{
		key("calendar", Calendar), key("date", Date), optional("name", Text),
	}}
)

// Kinds lists the input tables, securities first.
func Kinds() []*Kind {
	return []*Kind{
		Securities, Amounts, Prices, PriceSides, Ratings, IssuerRatings, SovereignRatings, Calls, Puts, Coupons, Sinks, Factors, Events,
		FX, Rates, Fixings, CPI, Curves, CurveSettings, Futures, Scores, Equities, Holidays,
	}
}

// Position returns the place of the named column in a row of this kind, or -1.
func (k *Kind) Position(name string) int {
	return slices.IndexFunc(k.Columns, func(c Column) bool { return c.Name == name })
}

func (k *Kind) columnNames() []string {
	names := make([]string, len(k.Columns))
	for i, c := range k.Columns {
		names[i] = c.Name
	}
	return names
}
