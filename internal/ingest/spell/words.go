package spell

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Each function here rewrites a vendor's spelling as ours, and returns what it does not know as it is.

// Fold keeps only a text's letters and digits, in lower case: "Day Count" and "day_count" are one.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(text))
}

// Text gives one spelling to text that looks the same: accents are joined to their letters, and spaces are plain.
func Text(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(norm.NFC.String(text), "\u00A0", " "), "\r\n", "\n")
}

// IsMissing reports whether a cell says that there is no value. In free text fewer marks do: NA is Namibia.
func IsMissing(text string, freeText bool) bool {
	if text == "" || text[0] >= '0' && text[0] <= '9' {
		return false
	}
	switch text {
	case "-", "--", "---", "–", "—", "N/A", "n/a", "N/a", "#N/A":
		return true
	case "NA", "na", "N.A.", "n.a.", "n.a", "ND", "nd", "N/D", "n.d.", "NULL", "null", "None", "none", ".", "..", "...":
		return !freeText
	}
	return strings.HasPrefix(text, "#N/A ") && !strings.Contains(text, "Requesting")
}

// IsError reports whether a cell is one of a spreadsheet's errors, or the marks of a column too narrow to show it.
func IsError(text string) bool { return text != "" && text[0] == '#' && errorCell.MatchString(text) }

var errorCell = regexp.MustCompile(`^#([A-Z/0]+[!?]|#+|N/A Requesting.*)$`)

var frequencies = map[string]string{
	"annual": "1", "annually": "1", "yearly": "1", "a": "1", "ann": "1", "1y": "1", "12m": "1",
	"semiannual": "2", "semiannually": "2", "semi": "2", "halfyearly": "2", "twiceayear": "2", "s": "2", "sa": "2", "6m": "2",
	"quarterly": "4", "q": "4", "3m": "4", "monthly": "12", "m": "12", "1m": "12", "zero": "0", "zerocoupon": "0",
}

// Frequency rewrites "Semi-annual" as 2.
func Frequency(text string) string {
	if count, ok := frequencies[Fold(text)]; ok {
		return count
	}
	return text
}

// dayCounts lacks ACT/365 and ACT/ACT ISDA: the first names two rules, and the second is not ours.
var dayCounts = map[string]string{
	"aa": "ACT/ACT", "actact": "ACT/ACT", "actactbond": "ACT/ACT", "icmaactact": "ACT/ACT", "ismaactact": "ACT/ACT",
	"a360": "ACT/360", "act360": "ACT/360", "a365f": "ACT/365F", "act365f": "ACT/365F", "bondbasis": "30/360",
	"30360us": "30/360 US", "us30360": "30/360 US", "30360sia": "30/360 US",
	"30e360": "30E/360", "30360e": "30E/360", "30360icma": "30E/360", "30360isma": "30E/360", "isma30360": "30E/360",
	"30360european": "30E/360", "eurobondbasis": "30E/360",
}

// DayCount rewrites "A/A" as ACT/ACT.
func DayCount(text string) string {
	if name, ok := dayCounts[strings.ReplaceAll(Fold(text), "actual", "act")]; ok && !strings.Contains(text, "+") {
		return name
	}
	return text
}

var pair = regexp.MustCompile(`(?i)^([a-z]{3}) ?[-/._ ]? ?([a-z]{3})(?:=x?| curncy)?$`)

// Pair rewrites "EUR/USD" as EURUSD.
func Pair(text string) string { return pair.ReplaceAllString(text, "$1$2") }

var (
	tenor       = regexp.MustCompile(`(?i)^(\d+)[ -]?(?:(d)(?:ays?)?|(w)(?:ks?|eeks?)?|(m)(?:os?|ths?|onths?)?|(y)(?:rs?|ears?)?)\.?$`)
	namedTenors = map[string]string{"sp": "SPOT", "on": "ON", "overnight": "ON", "tn": "TN", "tomnext": "TN", "sw": "1W", "endofmonth": "EOM"}
)

// Tenor rewrites "3 Mo" as 3M.
func Tenor(text string) string {
	if name, ok := namedTenors[Fold(text)]; ok {
		return name
	}
	return tenor.ReplaceAllString(text, "$1$2$3$4$5")
}

var (
	provisional = regexp.MustCompile(`(?i)^\(P\) ?`)
	// The marks of a watch, an outlook, or an expected, unsolicited or structured rating.
	ratingMark = regexp.MustCompile(`(?i)(?: ?/? ?\*[+-]?| ?\((?:P|EXP|sf|hyb|prelim|u)\)|` +
		`(?:[ /]+\(?|\()(?:(?:credit ?|rating )?watch|cw|rw[nep]|outlook|stable|sta|neg(?:ative)?|pos(?:itive)?|dev(?:eloping)?|under review|ur|prelim(?:inary)?)\b.*|` +
		` ?(?-i:u|e|sf|pi))$`)
	ratingTidier = strings.NewReplacer("−", "-", "–", "-", "\u00A0", " ", "(H)", "(high)", "(L)", "(low)")
)

// Rating takes the marks off a rating: "(P)Baa1 *-" is Baa1.
func Rating(text string) string {
	if folded := Fold(text); folded == "notrated" || folded == "unrated" || folded == "withdrawn" || folded == "nr" {
		return "NR"
	}
	bare := provisional.ReplaceAllString(ratingTidier.Replace(text), "")
	for previous := ""; bare != previous; {
		previous, bare = bare, ratingMark.ReplaceAllString(bare, "")
	}
	return bare
}
