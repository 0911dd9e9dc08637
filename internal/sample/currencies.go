package sample

var currencyIndices []byte

func (m *Market) addCurrencyIndices(Spec) error { return nil }
