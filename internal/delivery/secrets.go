package delivery

import (
	"encoding/base64"
	"fmt"
	"os"
	"strconv"
	"strings"

	"monthend/internal/config"
)

// secrets reads secrets as they are needed, and remembers them in order to hide them: a server may echo one.
type secrets struct{ known []string }

// read returns a secret. A file's final line break is not part of it.
func (s *secrets) read(what string, source config.Secret) (string, error) {
	secret, place := os.Getenv(source.Variable), "the variable "+source.Variable
	if source.File != "" {
		content, err := os.ReadFile(source.File)
		if err != nil {
			return "", permanent(fmt.Errorf("read the %s: %w", what, err))
		}
		secret, place = strings.TrimRight(string(content), "\r\n"), source.File
	}
	if secret == "" {
		return "", permanent(fmt.Errorf("there is no %s in %s", what, place))
	}
	s.remember(secret)
	return secret, nil
}

// remember notes a secret in each form that it takes in a protocol or an error.
func (s *secrets) remember(secret string) {
	quoted := strconv.Quote(secret)
	s.known = append(s.known, base64.StdEncoding.EncodeToString([]byte(secret)), quoted[1:len(quoted)-1], secret)
}

func (s *secrets) hide(text string) string {
	var pairs []string
	for _, secret := range s.known {
		pairs = append(pairs, secret, "***")
	}
	return strings.NewReplacer(pairs...).Replace(text)
}
