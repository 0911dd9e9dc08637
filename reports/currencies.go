package reports

var currencyKinds []tableKind
