package access

import (
	"context"
	"errors"
	"fmt"
	"time"

	"monthend/db"
)

// Directory is one actor's handle on the users. Every change that it makes is audited.
type Directory struct {
	Store *db.Store
	Now   func() time.Time
	Actor string
}

func (d Directory) stamp() db.Stamp { return db.Stamp{At: db.NewTime(d.Now()), Actor: d.Actor} }

func (d Directory) audit(ctx context.Context, tx *db.Tx, action db.Action, name, detail string) error {
	_, err := tx.Audit(ctx, db.AuditEntry{Stamp: d.stamp(), Action: action, Subject: "user " + name, Detail: detail})
	return err
}

// Users returns every user, by name.
func (d Directory) Users(ctx context.Context) ([]User, error) {
	rows, err := d.Store.Users(ctx)
	users := make([]User, len(rows))
	for i, row := range rows {
		users[i] = userOf(row)
	}
	return users, err
}

// Add adds a user.
func (d Directory) Add(ctx context.Context, u User, password string) error {
	u.Name = FoldName(u.Name)
	if err := u.check(); err != nil {
		return err
	}
	hash, err := hashPassword(password)
	if err != nil {
		return err
	}
	return d.Store.Write(ctx, func(tx *db.Tx) error {
		if _, err := tx.User(ctx, u.Name); err == nil {
			return refuse("there is a user %q already", u.Name)
		} else if !errors.Is(err, db.ErrNotFound) {
			return err
		}
		row := db.User{Name: u.Name, Stamp: d.stamp(), Role: string(u.Role), Indices: u.Scope.stored(), Password: hash}
		if err := tx.PutUser(ctx, row); err != nil {
			return err
		}
		return d.audit(ctx, tx, db.ActionUser, u.Name, fmt.Sprintf("added as %s, for %s", u.Role, u.Scope))
	})
}

// Grant replaces a user's role and indices. It takes effect at their next request.
func (d Directory) Grant(ctx context.Context, u User) error {
	u.Name = FoldName(u.Name)
	if err := u.check(); err != nil {
		return err
	}
	return d.change(ctx, u.Name, db.ActionUser, fmt.Sprintf("made %s, for %s", u.Role, u.Scope), func(tx *db.Tx, row db.User) error {
		row.Role, row.Indices = string(u.Role), u.Scope.stored()
		return tx.PutUser(ctx, row)
	})
}

// SetPassword replaces a user's password, and ends their sessions.
func (d Directory) SetPassword(ctx context.Context, name, password string) error {
	hash, err := hashPassword(password)
	if err != nil {
		return err
	}
	return d.change(ctx, name, db.ActionUser, "password changed", func(tx *db.Tx, row db.User) error {
		row.Password = hash
		if err := tx.PutUser(ctx, row); err != nil {
			return err
		}
		return tx.EndSessions(ctx, row.Name)
	})
}

// Remove removes a user, with their sessions and tokens. What they did stays in the audit log.
func (d Directory) Remove(ctx context.Context, name string) error {
	return d.change(ctx, name, db.ActionUser, "removed", func(tx *db.Tx, row db.User) error { return tx.RemoveUser(ctx, row.Name) })
}

// change does something to an existing user, and audits it in the same transaction.
func (d Directory) change(ctx context.Context, name string, action db.Action, detail string, do func(*db.Tx, db.User) error) error {
	return d.Store.Write(ctx, func(tx *db.Tx) error {
		row, err := tx.User(ctx, FoldName(name))
		if errors.Is(err, db.ErrNotFound) {
			return refuse("there is no user %q", name)
		} else if err != nil {
			return err
		}
		if err := do(tx, row); err != nil {
			return err
		}
		return d.audit(ctx, tx, action, row.Name, detail)
	})
}
