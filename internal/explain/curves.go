package explain

import (
	"monthend/calc/index"
	"monthend/internal/production"
)

func bondOnCurves(t *production.Trace, start, end *index.Mark, c index.Constituent) []Section {
	return nil
}
