package access

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"monthend/db"
)

// ErrUnknown means that a password, session or token stands for nobody. It does not say why.
var ErrUnknown = errors.New("the name, password or token is not recognised")

// unknownActor is recorded for an attempt that proved nobody's identity. No user can have this name.
const unknownActor = "(not signed in)"

// SignIn checks a password and returns the secret of a new session. from is the client's address. A wrong
// password is audited too, but not an unknown name, which may be a password in the wrong box.
func (d Directory) SignIn(ctx context.Context, name, password, from string, length time.Duration) (secret string, err error) {
	row, err := d.checkPassword(ctx, name, password, from)
	if err != nil {
		return "", err
	}
	d.Actor, secret = row.Name, rand.Text()
	err = d.change(ctx, row.Name, db.ActionSignIn, "from "+from, func(tx *db.Tx, now db.User) error {
		if now.Password != row.Password { // it was changed while we hashed
			return ErrUnknown
		}
		stamp := d.stamp()
		return tx.AddCredential(ctx, db.Credential{
			Hash: db.Hash([]byte(secret)), Stamp: stamp, Kind: db.Session, Holder: row.Name, Expires: db.NewTime(stamp.At.Add(length)),
		})
	})
	return secret, err
}

// ChangePassword is SetPassword for someone who must first show that they know the present one.
func (d Directory) ChangePassword(ctx context.Context, name, present, next, from string) error {
	if _, err := d.checkPassword(ctx, name, present, from); err != nil {
		return err
	}
	return d.SetPassword(ctx, name, next)
}

func (d Directory) checkPassword(ctx context.Context, name, password, from string) (row db.User, err error) {
	if name = FoldName(name); validName.MatchString(name) {
		if row, err = d.Store.User(ctx, name); err != nil && !errors.Is(err, db.ErrNotFound) {
			return row, err
		}
	}
	if matches(row.Password, password) {
		return row, nil
	}
	if row.Name != "" {
		d.Actor = unknownActor
		err := d.Store.Write(ctx, func(tx *db.Tx) error {
			return d.audit(ctx, tx, db.ActionSignIn, row.Name, "refused: wrong password, from "+from)
		})
		if err != nil {
			return db.User{}, err
		}
	}
	return db.User{}, ErrUnknown
}

// SignOut ends a session.
func (d Directory) SignOut(ctx context.Context, secret string) error {
	return d.Store.Write(ctx, func(tx *db.Tx) error { return tx.RemoveCredential(ctx, db.Hash([]byte(secret))) })
}

// Holder returns the user that a session's or a token's secret stands for, or ErrUnknown.
func (d Directory) Holder(ctx context.Context, kind db.CredentialKind, secret string) (User, error) {
	// A secret has 130 random bits, so a fast hash is enough.
	row, err := d.Store.Holder(ctx, kind, db.Hash([]byte(secret)), db.NewTime(d.Now()))
	if errors.Is(err, db.ErrNotFound) {
		err = ErrUnknown
	}
	return userOf(row), err
}
