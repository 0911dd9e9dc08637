package production

import (
	"context"

	"monthend/calc/index"
	"monthend/internal/inputs"
)

func (a *archive) calculateCurrencies(ctx context.Context, known *inputs.Known, j job) (index.Result, error) {
	return a.derive(ctx, known, j)
}
