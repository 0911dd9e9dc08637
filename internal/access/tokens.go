package access

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"monthend/db"
)

const (
	tokenPrefix  = "monthend_" // lets a scanner find a token that has leaked
	longestLabel = 100
	longestLife  = 3650 // days
)

// Token is what can be known of an API token once its secret has been shown.
type Token struct {
	ID      string
	Holder  string
	Label   string
	Created time.Time
	Expires time.Time // zero for never

	hash string
}

func tokenOf(c db.Credential) Token {
	return Token{ID: c.Hash[:12], Holder: c.Holder, Label: c.Label, Created: c.At.Time, Expires: c.Expires.Time, hash: c.Hash}
}

// AddToken gives a user a token that lasts so many days, or for 0 until it is removed, and returns its secret.
func (d Directory) AddToken(ctx context.Context, holder, label string, days int) (token Token, secret string, err error) {
	if !utf8.ValidString(label) || utf8.RuneCountInString(label) > longestLabel || strings.ContainsFunc(label, unicode.IsControl) {
		return token, "", refuse("a token's label is one line of at most %d characters", longestLabel)
	}
	if days < 0 || days > longestLife {
		return token, "", refuse("a token lasts from 1 to %d days, or with 0 until it is removed", longestLife)
	}
	secret = tokenPrefix + rand.Text()
	c := db.Credential{Hash: db.Hash([]byte(secret)), Stamp: d.stamp(), Kind: db.Token, Holder: FoldName(holder), Label: label}
	if days > 0 {
		c.Expires = db.NewTime(c.At.AddDate(0, 0, days))
	}
	token = tokenOf(c)
	err = d.change(ctx, holder, db.ActionToken, fmt.Sprintf("token %s added: %q", token.ID, label),
		func(tx *db.Tx, _ db.User) error { return tx.AddCredential(ctx, c) })
	return token, secret, err
}

// Tokens returns a user's tokens, or for "" everyone's, oldest first.
func (d Directory) Tokens(ctx context.Context, holder string) ([]Token, error) {
	rows, err := d.Store.Tokens(ctx, FoldName(holder))
	tokens := make([]Token, len(rows))
	for i, row := range rows {
		tokens[i] = tokenOf(row)
	}
	return tokens, err
}

// RemoveToken removes one of a user's tokens, or for "" one of anybody's.
func (d Directory) RemoveToken(ctx context.Context, holder, id string) error {
	tokens, err := d.Tokens(ctx, holder)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(tokens, func(t Token) bool { return t.ID == id })
	if at < 0 {
		return refuse("there is no token %q", id)
	}
	return d.change(ctx, tokens[at].Holder, db.ActionToken, fmt.Sprintf("token %s removed", id),
		func(tx *db.Tx, _ db.User) error { return tx.RemoveCredential(ctx, tokens[at].hash) })
}
