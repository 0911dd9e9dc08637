package db

import "context"

// What is audited of the portal's users.
const (
	ActionUser     Action = "user"
	ActionToken    Action = "token"
	ActionSignIn   Action = "sign-in"
	ActionDownload Action = "download"
)

// User is someone who may sign in to the portal.
type User struct {
	Name string `db:"name"`
	Stamp
	Role     string `db:"role"`
	Indices  string `db:"indices"`  // ids separated by spaces, or * for all
	Password string `db:"password"` // a salted hash
}

// User returns the user with a name.
func (r Reader) User(ctx context.Context, name string) (User, error) {
	return one[User](ctx, r, `SELECT * FROM users WHERE name = ?`, name)
}

// Users returns every user, by name.
func (r Reader) Users(ctx context.Context) ([]User, error) {
	return all[User](ctx, r, `SELECT * FROM users ORDER BY name`)
}

// PutUser adds a user, or changes the role, indices and password of one.
func (t *Tx) PutUser(ctx context.Context, u User) error {
	_, err := t.tx.NamedExecContext(ctx, `INSERT INTO users (name, at, actor, role, indices, password)
		VALUES (:name, :at, :actor, :role, :indices, :password)
		ON CONFLICT (name) DO UPDATE SET role = excluded.role, indices = excluded.indices, password = excluded.password`, u)
	return err
}

// RemoveUser removes a user with their sessions and tokens.
func (t *Tx) RemoveUser(ctx context.Context, name string) error {
	return t.exec(ctx, `DELETE FROM users WHERE name = ?`, name)
}

// CredentialKind says what a secret is good for.
type CredentialKind string

// The kinds of credential.
const (
	Session CredentialKind = "session"
	Token   CredentialKind = "token"
)

// Credential is a secret that stands for a user.
type Credential struct {
	Hash string `db:"hash"` // SHA-256 of the secret
	Stamp
	Kind    CredentialKind `db:"kind"`
	Holder  string         `db:"holder"`
	Label   string         `db:"label"`
	Expires Time           `db:"expires"` // zero for never
}

// AddCredential stores a credential, and clears away the sessions that have ended.
func (t *Tx) AddCredential(ctx context.Context, c Credential) error {
	if err := t.exec(ctx, `DELETE FROM credentials WHERE kind = ? AND expires <= ?`, Session, c.At); err != nil {
		return err
	}
	_, err := t.tx.NamedExecContext(ctx, `INSERT INTO credentials (hash, at, actor, kind, holder, label, expires)
		VALUES (:hash, :at, :actor, :kind, :holder, :label, :expires)`, c)
	return err
}

// RemoveCredential removes the credential with a hash, if there is one.
func (t *Tx) RemoveCredential(ctx context.Context, hash string) error {
	return t.exec(ctx, `DELETE FROM credentials WHERE hash = ?`, hash)
}

// EndSessions removes a user's sessions.
func (t *Tx) EndSessions(ctx context.Context, holder string) error {
	return t.exec(ctx, `DELETE FROM credentials WHERE kind = ? AND holder = ?`, Session, holder)
}

// Holder returns the user that a credential stands for, unless it has expired.
func (r Reader) Holder(ctx context.Context, kind CredentialKind, hash string, now Time) (User, error) {
	return one[User](ctx, r, `SELECT u.* FROM credentials c JOIN users u ON u.name = c.holder
		WHERE c.hash = ? AND c.kind = ? AND (c.expires > ? OR c.expires = ?)`, hash, kind, now, Time{})
}

// Tokens returns a user's tokens, or for "" everyone's, oldest first.
func (r Reader) Tokens(ctx context.Context, holder string) ([]Credential, error) {
	return all[Credential](ctx, r, `SELECT * FROM credentials WHERE kind = ? AND ? IN (holder, '') ORDER BY at, hash`, Token, holder)
}
