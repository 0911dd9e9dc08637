package schedule

import (
	"strings"
	"sync"
	"testing"

	"monthend/db"
	"monthend/internal/schedule/scheduletest"
)

func TestARunComesOnTimeAndOnce(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		r.at("2024-02-01 05:59")
		r.wantPublished()
		r.wantEntry("monthly 2024-01", Coming, "")
		r.at("2024-02-01 06:00")
		r.restart()
		r.at("2024-02-01 05:00") // a clock that is put back
		r.at("2024-02-02 06:00")
		r.wantPublished("monthly 2024-01 final")
		r.wantAlerts()
		p, err := r.Store.Publication(t.Context(), 1)
		if err != nil || p.Actor != "scheduler" || p.At.Format("01-02 15:04") != "02-01 06:00" {
			t.Errorf("got %+v, %v", p, err)
		}
	})
}

func TestMissedRunsComeInOrderOnTwoServers(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(_ *testing.T, r *rig) {
		r.stop() // before its first pass
		r.LoadMarket("2024-01-31", "2024-02-29", "2024-03-29", "2024-04-30")
		r.Clock.Set("2024-05-20 12:00")
		r.wantEntry("monthly 2024-02", db.OccurrenceDue, "serve")
		r.restart()
		other, stop := r.start()
		defer stop()
		var passes sync.WaitGroup
		for _, s := range []*Scheduler{r.scheduler, other} {
			passes.Go(func() {
				if err := s.Pass(r.t.Context(), ""); err != nil {
					r.t.Error(err)
				}
			})
		}
		passes.Wait()
		r.settle()
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02 final", "monthly 2024-03 final", "monthly 2024-04 final")
		r.wantAlerts()
	})
}

func TestANewScheduleGoesBackOnlyToItsStart(t *testing.T) {
	eachRig(t, monthly, func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-01-31", "2024-02-29", "2024-03-29", "2024-04-30")
		r.Clock.Set("2024-04-15 12:00")
		r.Configure(monthly + nextMorning)
		r.restart()
		r.settle()
		r.wantPublished()
		r.at("2024-05-01 06:00")
		r.Configure(monthly + `schedule = { on = "month-end+1", at = "06:00", start = 2024-02-01 }`)
		r.restart()
		r.settle()
		r.wantPublished("monthly 2024-04 final", "monthly 2024-02 final", "monthly 2024-03 final")
	})
}

func TestEditedSchedules(t *testing.T) {
	eachRig(t, monthly+`schedule = { on = "month-end+1", at = "06:00", start = 2024-01-01 }`, func(_ *testing.T, r *rig) {
		edit := func(now, schedule string) {
			r.Clock.Set(now)
			r.Configure(monthly + schedule)
			r.restart()
			r.settle()
		}
		r.LoadMarket("2024-01-31", "2024-02-20")
		r.at("2024-02-01 05:29")
		edit("2024-02-01 05:30", `schedule = { on = "month-end+1", at = "05:00", start = 2024-01-01 }`)
		r.wantPublished("monthly 2024-01 final") // the earlier time did not lose it
		edit("2024-02-01 05:40", `schedule = { on = "month-end+2", at = "05:00", start = 2024-01-01 }`)
		r.at("2024-02-02 06:00")
		r.wantPublished("monthly 2024-01 final") // nor did the later one repeat it

		edit("2024-02-20 12:00", `schedule = { on = "daily", at = "18:00", start = 2024-01-01 }`)
		r.at("2024-02-21 18:00")
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02-20 daily")
		r.wantEntry("monthly 2024-02-21", db.OccurrenceWaiting, "no price")

		edit("2024-02-21 19:00", "")
		r.wantEntry("monthly 2024-02-21", db.OccurrenceSkipped, "removed")
		edit("2024-06-03 12:00", `schedule = { on = "daily", at = "18:00", start = 2024-01-01 }`)
		if open := r.open(); len(open) > 0 {
			r.t.Errorf("a restored schedule went back in time: %v", open)
		}
	})
}

func TestAHolidayThatMovesAMonthEndLosesNothing(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-01-30")
		r.at("2024-01-31 01:00")
		r.Load("calendar,date\nglobal,2024-01-31\n")
		r.at("2024-02-01 06:00")
		r.wantPublished("monthly 2024-01 final")
	})
}

func TestARunWaitsForDataAndLaterOnesKeepTheirPlace(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-02-29")
		r.at("2024-02-01 06:00")
		r.wantEntry("monthly 2024-01", db.OccurrenceWaiting, "no price for 2 of the 2 securities")
		r.at("2024-02-01 07:59")
		r.wantAlerts()
		r.at("2024-02-01 08:00")
		r.restart()
		r.at("2024-02-01 09:00")
		r.wantAlerts("Late: monthly 2024-01|US1 (last priced 2023-12-29)|schedule skip --publication monthly --month 2024-01")

		r.at("2024-03-01 08:00")
		r.wantEntry("monthly 2024-02", db.OccurrenceDue, "after monthly 2024-01")
		r.wantAlerts("Late: monthly 2024-02|monthly 2024-01 waits for data")
		r.wantPublished()
		r.LoadMarket("2024-01-31")
		r.settle()
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02 final")
	})
}

func TestARunWaitsForTheDaysExchangeRates(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(_ *testing.T, r *rig) {
		r.LoadMarket()
		r.Load(scheduletest.Prices("2024-01-31", "2024-02-29"))
		r.at("2024-02-01 08:00")
		r.wantEntry("monthly 2024-01", db.OccurrenceWaiting, "no EURUSD SPOT rate for 2024-01-31; the last is of 2023-12-29")
		r.wantAlerts("Late: monthly 2024-01|Only `monthend publish`")
		r.Load(scheduletest.Rates("2024-01-31", "2024-02-28"))
		r.at("2024-03-01 07:59")
		r.wantPublished("monthly 2024-01 final")
		r.wantEntry("monthly 2024-02", db.OccurrenceWaiting, "At the deadline")
		r.at("2024-03-01 08:00")
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02 final")
		r.wantAlerts("Published with carried rates: monthly 2024-02|the last is of 2024-02-28")
	})
}

func TestARunWaitsForTheRatesOfAMonthEndThatItWouldFreeze(t *testing.T) {
	eachRig(t, monthly+`schedule = { on = "month-end+1", at = "06:00", start = 2024-02-01 }`, func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-02-29")
		r.Load(scheduletest.Prices("2024-01-31"))
		r.at("2024-03-01 09:00")
		r.wantEntry("monthly 2024-02", db.OccurrenceWaiting, "no EURUSD SPOT rate for 2024-01-31")
		r.publishByHand("2024-01")
		r.restart()
		r.settle()
		r.wantPublished("monthly 2024-01 final", "monthly 2024-02 final")
	})
}

func TestOneIndexHoldsBackOnlyItsOwnPublications(t *testing.T) {
	const broken = "[[index]]\nid = 'broken'\ncurrency = 'USD'\ninception = 2023-12-28\n"
	publication := func(index string) string {
		return strings.Replace(monthly, "monthly", index, 1) + "indices = ['" + index + "']\n" + nextMorning
	}
	settings := broken + publication("broken") + publication("world") + publication("dollar")
	eachRig(t, settings, func(_ *testing.T, r *rig) {
		r.Load(scheduletest.Securities, scheduletest.Amounts, scheduletest.Prices(scheduletest.Inception, "2024-01-31"))
		r.at("2024-02-01 06:00")
		r.at("2024-02-01 06:30")
		r.wantPublished("dollar 2024-01 final")
		r.wantEntry("world 2024-01", db.OccurrenceWaiting, "no EURUSD spot rate")
		r.wantEntry("broken 2024-01", db.OccurrenceFailed, "is not a month-end")
		r.wantAlerts("Failed: broken 2024-01|is not a month-end")

		r.Configure(strings.Replace(settings, "2023-12-28", "2023-12-29\nrules = { currency = ['USD'] }", 1))
		r.restart()
		r.settle()
		r.wantPublished("dollar 2024-01 final", "broken 2024-01 final")
	})
}

func TestForecastsAndDaysWithNoBusiness(t *testing.T) {
	const uk = "[[index]]\nid = 'uk'\nparent = 'dollar'\ncalendar = 'UK'\n"
	eachRig(t, uk+monthly+`indices = ["uk"]
		schedule = { on = "month-end-3", at = "18:00", calendar = "global", start = 2024-08-01, previous_day = true }`,
		func(_ *testing.T, r *rig) {
			r.LoadMarket("2024-01-31", "2024-02-29", "2024-03-28", "2024-04-30", "2024-05-31", "2024-06-28", "2024-07-31", "2024-08-30", "2024-09-24")
			r.at("2024-09-25 18:00")
			r.wantEntry("monthly 2024-08-26", db.OccurrenceSkipped, "no index has a business day") // the summer bank holiday
			r.wantPublished("monthly 2024-09-24 forecast")
		})
}

func TestAFlashNeverFollowsItsFinal(t *testing.T) {
	eachRig(t, monthly+nextMorning+`flash = { at = "17:00" }`, func(_ *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		r.at("2024-01-31 17:00")
		r.at("2024-02-01 06:00")

		r.at("2024-02-29 17:00")
		r.wantEntry("monthly 2024-02 flash", db.OccurrenceWaiting, "no price")
		r.at("2024-03-01 06:00")
		r.LoadMarket("2024-02-29", "2024-03-29")
		r.settle()
		r.wantEntry("monthly 2024-02 flash", db.OccurrenceSkipped, "final")

		r.publishByHand("2024-03")
		r.at("2024-03-29 17:00")
		r.wantEntry("monthly 2024-03 flash", db.OccurrenceSkipped, "final")
		r.at("2024-04-01 06:00")
		r.wantEntry("monthly 2024-03", db.OccurrencePublished, "by operator")
		r.wantPublished("monthly 2024-01 flash", "monthly 2024-01 final", "monthly 2024-02 final", "monthly 2024-03 final")
	})
}

func TestAFlashWhoseJobIsOvertakenIsNotPublished(t *testing.T) {
	eachRig(t, monthly+nextMorning+`flash = { at = "17:00" }`, func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		r.stop()
		r.Clock.Set("2024-01-31 17:00")
		r.must(r.scheduler.Pass(t.Context(), ""))
		r.publishByHand("2024-01")
		r.must(r.scheduler.work(t.Context(), runArgs{r.open()[0].ID}))
		r.wantPublished("monthly 2024-01 final")
		r.wantEntry("monthly 2024-01 flash", db.OccurrenceSkipped, "final")
	})
}

func TestAPauseKeepsRunsFromStarting(t *testing.T) {
	eachRig(t, monthly+nextMorning, func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		for _, now := range []string{"2024-02-01 06:00", "2024-02-01 08:00"} {
			r.Clock.Set(now)
			r.must(r.scheduler.Pass(t.Context(), "files are arriving"))
			r.wantEntry("monthly 2024-01", db.OccurrenceDue, "files are arriving")
		}
		r.wantAlerts("Late: monthly 2024-01|has not started: files are arriving")
		r.settle()
		r.wantPublished("monthly 2024-01 final")
	})
}

func TestAMissingCalendarIsReportedAndLosesNothing(t *testing.T) {
	other := strings.Replace(monthly, "monthly", "other", 1) + `schedule = { on = "month-end+1", at = "06:00", calendar = "CH" }`
	eachRig(t, monthly+nextMorning+other, func(t *testing.T, r *rig) {
		r.LoadMarket("2024-01-31")
		r.Clock.Set("2024-02-01 06:00")
		for range 2 {
			if err := r.scheduler.Pass(t.Context(), ""); err == nil || !strings.Contains(err.Error(), "publication other: calendar CH") {
				t.Fatalf("got %v", err)
			}
		}
		<-r.woken
		r.wantAlerts("No schedule for other|load its holidays")
		r.wantPublished("monthly 2024-01 final")
		r.Load("calendar,date\nCH,2024-08-01\n")
		r.settle()
		r.wantPublished("monthly 2024-01 final", "other 2024-01 final")
	})
}
