package access

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// The length of a password, in characters.
const (
	ShortestPassword = 12
	longestPassword  = 256
)

// cost is Argon2id's parameters. Each hash records its own, so they can be raised later.
type cost struct {
	kibibytes, passes uint32
	lanes             uint8
}

var currentCost = cost{kibibytes: 19 * 1024, passes: 2, lanes: 1}

const costFormat = "m=%d,t=%d,p=%d"

func (c cost) key(password string, salt []byte) string {
	// Keyboards differ in how they compose an accented letter.
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.kibibytes, c.lanes, 32)
	return base64.RawStdEncoding.EncodeToString(key)
}

// NewPassword returns 100 random bits, in groups that are easy to type.
func NewPassword() string {
	text := strings.ToLower(rand.Text())
	return strings.Join([]string{text[:5], text[5:10], text[10:15], text[15:20]}, "-")
}

// hashPassword returns a salted hash in the PHC string format.
func hashPassword(password string) (string, error) {
	if n := utf8.RuneCountInString(password); n < ShortestPassword || n > longestPassword {
		return "", refuse("a password needs from %d to %d characters, and this one has %d", ShortestPassword, longestPassword, n)
	}
	c, salt := currentCost, []byte(rand.Text())
	return fmt.Sprintf("$argon2id$v=%d$"+costFormat+"$%s$%s",
		argon2.Version, c.kibibytes, c.passes, c.lanes, base64.RawStdEncoding.EncodeToString(salt), c.key(password, salt)), nil
}

// matches reports whether a password has a hash. It takes as long with no hash, so that the time of a
// refusal does not tell whether a user exists.
func matches(hash, password string) bool {
	var c cost
	if parts := strings.Split(hash, "$"); len(parts) == 6 {
		_, badCost := fmt.Sscanf(parts[3], costFormat, &c.kibibytes, &c.passes, &c.lanes)
		salt, badSalt := base64.RawStdEncoding.DecodeString(parts[4])
		if badCost == nil && badSalt == nil && c.passes > 0 && c.lanes > 0 {
			return subtle.ConstantTimeCompare([]byte(c.key(password, salt)), []byte(parts[5])) == 1
		}
	}
	currentCost.key(password, nil)
	return false
}
