package web

import (
	"fmt"
	"net/http"
	"slices"

	"monthend/db"
	"monthend/internal/access"
)

// listedDeliveries is how many of the newest a page looks through. Its filters reach the older ones.
const listedDeliveries = 5000

type deliveriesPage struct {
	Deliveries []db.Delivery
	Pager      pager
	States     []db.DeliveryState
	State      db.DeliveryState
	Query      db.DeliveryQuery
	Cut        bool // there may be older ones
	Operator   bool
}

func (v *visit) deliveries() (http.Handler, error) {
	edition, err := v.number("edition", largestNumber)
	if err != nil {
		return nil, err
	}
	page := deliveriesPage{
		States: db.DeliveryStates(), State: db.DeliveryState(v.param("state")), Operator: v.is(access.Operator),
		Query: db.DeliveryQuery{Publication: int64(edition), Recipient: v.param("recipient"), Newest: listedDeliveries},
	}
	if page.State != "" {
		page.Query.States = []db.DeliveryState{page.State}
	}
	if page.Deliveries, err = v.Service.Store.Deliveries(v.ctx, page.Query); err != nil {
		return nil, err
	}
	slices.Reverse(page.Deliveries)
	page.Cut = len(page.Deliveries) == listedDeliveries
	if page.Deliveries, page.Pager, err = pageOf(v, page.Deliveries, pageSize); err != nil {
		return nil, err
	}
	return v.show(http.StatusOK, "Deliveries", "deliveries", page)
}

type deliveryPage struct {
	notice
	Delivery db.Delivery
	Attempts []db.DeliveryAttempt
	Operator bool
}

func (v *visit) delivery() (http.Handler, error) { return v.showDelivery(nil) }

func (v *visit) showDelivery(cause error) (http.Handler, error) {
	id, err := v.pathID()
	if err != nil {
		return nil, err
	}
	page := deliveryPage{Operator: v.is(access.Operator)}
	if page.Delivery, err = v.Service.Store.Delivery(v.ctx, id); err != nil {
		return nil, err
	}
	if page.Attempts, err = v.Service.Store.DeliveryAttempts(v.ctx, id); err != nil {
		return nil, err
	}
	slices.Reverse(page.Attempts)
	status, notice := v.outcome(cause)
	page.notice = notice
	return v.show(status, fmt.Sprint("Delivery ", id), "delivery", page)
}

func (v *visit) resend() (http.Handler, error) {
	id, err := v.pathID()
	if err != nil {
		return nil, err
	}
	if _, err := v.Courier.Resend(v.ctx, id, v.field("repack") != "", v.service().Stamp()); err != nil {
		return v.showDelivery(err)
	}
	return seeOther(fmt.Sprint("/deliveries/", id))
}
