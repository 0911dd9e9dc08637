package inputs

import (
	"context"

	"monthend/calc/dates"
	"monthend/calc/index"
)

func (k *Known) curves(context.Context, dates.Date) (index.Curves, error) { return index.Curves{}, nil }

func vendorOnCurveOf(*cells) index.VendorOnCurve { return index.VendorOnCurve{} }
