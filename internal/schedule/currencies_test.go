package schedule

import (
	"testing"

	"monthend/db"
	"monthend/internal/production"
	"monthend/internal/schedule/scheduletest"
)

const dailyBasket = `
[[index]]
id = "basket"
type = "currency-basket"
currency = "USD"
inception = 2024-03-27
weights = "given"

[[publication]]
id = "daily"
indices = ["basket"]
formats = ["csv"]
schedule = { on = "daily", at = "18:00", start = 2024-03-28 }
`

func TestABasketIsPublishedOnItsOwnCalendar(t *testing.T) {
	eachRig(t, dailyBasket, func(_ *testing.T, r *rig) {
		r.Load("date,score,key,value\n2024-03-27,given,EUR,1\n", scheduletest.Rates("2024-03-27", "2024-03-28", "2024-04-01"))
		r.at("2024-04-02 18:00")
		// Good Friday has no edition, and the 2nd waits for its rate, or for a decision to do without.
		r.wantPublished("daily 2024-03-28 final", "daily 2024-04-01 daily")
		_, _, err := r.Judge(r.t.Context(), production.JudgeRequest{
			Ruling: db.Carry, Kind: db.FX.Name, Key: map[string]string{"pair": "USDEUR", "date": "2024-04-01"}, Reason: "no fixing",
		})
		r.must(err)
		r.at("2024-04-02 18:30")
		r.wantPublished("daily 2024-03-28 final", "daily 2024-04-01 daily", "daily 2024-04-02 daily")
	})
}
