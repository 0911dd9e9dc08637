package explain

import "monthend/internal/production"

func ofCurrencies(t *production.Trace) []Section { return ofOther(t) }
