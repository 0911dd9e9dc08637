package sample

var curveIndices []byte

func (m *Market) addCurves(Spec) error { return nil }
