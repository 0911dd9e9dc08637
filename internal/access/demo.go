package access

import (
	"context"
	"errors"
	"time"

	"monthend/db"
)

// demoActor marks the users that the demo made, and so may replace.
const demoActor = "demo"

// DemoUsers makes a user of each role, and a second operator to approve what the first proposes. They share
// a new password. A second call gives them another; it never touches a user that someone else added.
func DemoUsers(ctx context.Context, store *db.Store, now func() time.Time) (users []User, password string, err error) {
	d, password := Directory{Store: store, Now: now, Actor: demoActor}, NewPassword()
	users = []User{
		{Name: "subscriber", Role: Subscriber, Scope: AllIndices()},
		{Name: "auditor", Role: Auditor, Scope: AllIndices()},
		{Name: "operator", Role: Operator, Scope: AllIndices()},
		{Name: "approver", Role: Operator, Scope: AllIndices()},
	}
	for _, u := range users {
		switch existing, lookUp := store.User(ctx, u.Name); {
		case errors.Is(lookUp, db.ErrNotFound):
			err = d.Add(ctx, u, password)
		case lookUp != nil:
			err = lookUp
		case existing.Actor != demoActor:
			err = refuse("%s added the user %q to this database, so the demo will not change its password", existing.Actor, u.Name)
		default:
			err = d.SetPassword(ctx, u.Name, password)
		}
		if err != nil {
			return nil, "", err
		}
	}
	return users, password, nil
}
