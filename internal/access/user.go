// Package access keeps the portal's users, and the passwords, sessions and tokens that stand for them.
package access

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
)

// Role is what a user may do. Each role may do all that the ones before it may.
type Role string

// The roles.
const (
	Subscriber Role = "subscriber" // reads what is published of some indices
	Auditor    Role = "auditor"    // reads everything, and changes nothing
	Operator   Role = "operator"
)

var roles = []Role{Subscriber, Auditor, Operator}

// ParseRole checks a role's name.
func ParseRole(text string) (Role, error) {
	if !slices.Contains(roles, Role(text)) {
		return "", refuse("%q is not a role: choose subscriber, auditor or operator", text)
	}
	return Role(text), nil
}

// Includes reports whether the role may do all that other may.
func (r Role) Includes(other Role) bool {
	needed := slices.Index(roles, other)
	return needed >= 0 && slices.Index(roles, r) >= needed
}

// Scope is the indices that a user may see. The zero Scope has none.
type Scope struct {
	all bool
	ids []string // sorted
}

// everyIndex is how a Scope of all indices is stored. No index can have it as an id.
const everyIndex = "*"

// AllIndices is the scope of every index, present and future.
func AllIndices() Scope { return Scope{all: true} }

// Only returns the scope of the named indices.
func Only(ids ...string) Scope { return Scope{ids: slices.Compact(slices.Sorted(slices.Values(ids)))} }

// All reports whether the scope is unlimited.
func (s Scope) All() bool { return s.all }

// IDs returns the indices of a limited scope, sorted.
func (s Scope) IDs() []string { return s.ids }

// Has reports whether an index is in the scope.
func (s Scope) Has(id string) bool {
	_, found := slices.BinarySearch(s.ids, id)
	return s.all || found
}

func (s Scope) String() string {
	if s.all {
		return "all indices"
	}
	return strings.Join(s.ids, ", ")
}

func (s Scope) stored() string {
	if s.all {
		return everyIndex
	}
	return strings.Join(s.ids, " ")
}

// User is someone who may sign in.
type User struct {
	Name  string
	Role  Role
	Scope Scope
	Added db.Stamp
}

func userOf(row db.User) User {
	u := User{Name: row.Name, Role: Role(row.Role), Scope: AllIndices(), Added: row.Stamp}
	if row.Indices != everyIndex {
		u.Scope = Only(strings.Fields(row.Indices)...)
	}
	return u
}

// validName has no capitals, so that one person cannot pass for two where a second must approve.
var validName = regexp.MustCompile(`^[a-z0-9][a-z0-9._@+-]{0,99}$`)

// FoldName returns a name as it is stored.
func FoldName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

func (u User) check() error {
	if _, err := ParseRole(string(u.Role)); err != nil {
		return err
	}
	switch {
	case !validName.MatchString(u.Name):
		return refuse(`%q cannot be a user's name: start with a letter or digit, and use at most 100 of those and . _ @ + -`, u.Name)
	case u.Role != Subscriber && !u.Scope.all:
		return refuse("an %s sees every index; only a subscriber can be limited to some", u.Role)
	case !u.Scope.all && len(u.Scope.ids) == 0:
		return refuse("a subscriber needs at least one index")
	case slices.ContainsFunc(u.Scope.ids, func(id string) bool { return id == "" || strings.ContainsAny(id, everyIndex+" \t\r\n") }):
		return refuse("%q are not all ids of indices", u.Scope.ids)
	}
	return nil
}

// Refusal is an error that the person asking can put right.
type Refusal struct{ message string }

func (r *Refusal) Error() string { return r.message }

func refuse(format string, args ...any) error { return &Refusal{fmt.Sprintf(format, args...)} }
