package db

// Equities are the members of equity indices, from which an implied-yield index sums its currency weights.
var Equities = &Kind{Name: "equities", Effective: "date", Columns: []Column{
	key("date", Date), key("equity_index", Text), key("member", Text),
	required("currency", Currency), required("shares", NonNegative), required("share_price", NonNegative),
	optional("tilt", NonNegative), optional("action_factor", NonNegative),
}}
