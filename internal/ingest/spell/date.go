package spell

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"
)

// Date is a cell that holds a date.
type Date struct {
	Readings
	ShortYear bool
	Serial    float64 // a spreadsheet's day number, in place of any readings; else 0
}

// DateRules say what a column's dates may be.
type DateRules struct {
	Ahead     bool // they are mostly in the future, as maturities are
	Months    bool // a month alone stands for its first day
	YearFirst bool // 24/01/31 may be in 2024; otherwise only dashes allow that
}

var (
	timeOfDay = regexp.MustCompile(`(?i)(?:T|,? +)(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?) ?(am|pm)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	weekday   = regexp.MustCompile(`^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\.?,? +`)
	ordinal   = regexp.MustCompile(`(\d)(st|nd|rd|th)\b( of\b)?`)
	dateParts = regexp.MustCompile(`\d+|[^\d\s,./_'年月日-]+`)
	// Five digits run from 1927 to 2173. A shorter number is more likely a year, or a mistake.
	serialNumber = regexp.MustCompile(`^[1-9]\d{4}([.,]\d+)?$`)
)

// monthNames has the English names, then German, French, Spanish, Italian and Dutch ones that differ.
var monthNames = [12]string{
	"jan january januar jän janv janvier ene enero gen gennaio januari",
	"feb february februar févr fév février febrero febbraio februari",
	"mar march mär mrz märz mars marzo mrt maart",
	"apr april avr avril abr abril aprile",
	"may mai mayo mag maggio mei",
	"jun june juni juin junio giu giugno",
	"jul july juli juil juillet julio lug luglio",
	"aug august août ago agosto augustus",
	"sep sept september septembre septiembre set settembre",
	"oct october okt oktober octobre octubre ott ottobre",
	"nov november novembre noviembre",
	"dec december dez dezember déc décembre dic diciembre dicembre",
}

// IsISODate reports whether text is a date as YYYY-MM-DD.
func IsISODate(text string) bool {
	if len(text) != len(time.DateOnly) || text[4] != '-' || text[7] != '-' {
		return false
	}
	return isDay(digits(text[:4]), digits(text[5:7]), digits(text[8:]))
}

// digits returns the number that up to four digits spell, or -1.
func digits(text string) int {
	if text == "" || len(text) > 4 || !allDigits(text) {
		return -1
	}
	n := 0
	for i := range len(text) {
		n = n*10 + int(text[i]-'0')
	}
	return n
}

func isDay(year, month, day int) bool {
	return year >= 1 && month >= 1 && month <= 12 && day >= 1 &&
		(day <= 28 || day <= time.Date(year, time.Month(month)+1, 0, 0, 0, 0, 0, time.UTC).Day())
}

// ReadDate reads a date in any usual spelling, and drops a time of day.
func ReadDate(text string, rules DateRules) (Date, error) {
	var d Date
	body := strings.Join(strings.Fields(strings.ToLower(width.Fold.String(text))), " ")
	if m := timeOfDay.FindStringSubmatch(body); m != nil {
		if m[3] != "" && strings.Trim(m[1], "0:.") != "" {
			return d, fmt.Errorf("%s is a moment in a time zone, which falls on other dates elsewhere: give the date alone", Quote(text))
		}
		body = strings.TrimSuffix(body, m[0])
	}
	if serialNumber.MatchString(body) {
		d.Serial, _ = strconv.ParseFloat(strings.Replace(body, ",", ".", 1), 64) // the pattern has checked it
		return d, nil
	}
	body = ordinal.ReplaceAllString(weekday.ReplaceAllString(body, ""), "$1")
	parts := dateParts.FindAllString(body, 4)
	switch {
	case len(body) == 8 && allDigits(body) && body > "18" && body < "23" && body[4:6] <= "12":
		parts = []string{body[:4], body[4:6], body[6:]}
	case len(body) == 8 && allDigits(body) && body[4:] > "19" && body[4:] < "22":
		parts = []string{body[:2], body[2:4], body[4:]}
	case len(parts) == 2 && rules.Months && digits(parts[0]) > 999:
		parts = append(parts, "1")
	case len(parts) == 2 && rules.Months && digits(parts[1]) > 999:
		parts = []string{parts[1], parts[0], "1"}
	}
	unclear := false
	try := func(formats Format, year, month, day string) {
		y, m := digits(year), monthNumber(month)
		switch {
		case len(day) > 2 || y < 0 || len(year) != 2 && len(year) != 4:
			return
		case len(year) == 2:
			if d.ShortYear = true; !isDay(2000+y, m, digits(day)) {
				return
			}
			y = fullYear(y, rules.Ahead)
			unclear = unclear || y == 0
		}
		if isDay(y, m, digits(day)) {
			d.add(formats, fmt.Sprintf("%04d-%02d-%02d", y, m, digits(day)))
		}
	}
	switch {
	case len(parts) != 3:
	case digits(parts[0]) >= 0 && len(parts[0]) == 4, rules.YearFirst && digits(parts[0]) >= 0 && len(parts[2]) <= 2:
		try(AnyOrder, parts[0], parts[1], parts[2])
	case digits(parts[0]) < 0:
		try(AnyOrder, parts[2], parts[0], parts[1])
	case digits(parts[1]) < 0:
		try(AnyOrder, parts[2], parts[1], parts[0])
	default:
		try(DayFirst, parts[2], parts[1], parts[0])
		try(MonthFirst, parts[2], parts[0], parts[1])
		if strings.Contains(body, "-") {
			try(YearFirst, parts[0], parts[1], parts[2])
		}
	}
	if unclear {
		return d, fmt.Errorf("%s could be in either century: write the year with four digits", Quote(text))
	}
	if d.Fits == 0 {
		return d, fmt.Errorf("%s is not a date such as 2024-04-30", Quote(text))
	}
	return d, nil
}

func monthNumber(text string) int {
	if allDigits(text) && len(text) <= 2 {
		return digits(text)
	}
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool { return strings.Contains(" "+names+" ", " "+text+" ") })
}

// fullYear gives a two-digit year its century, or returns 0 where both are likely.
func fullYear(year int, ahead bool) int {
	switch {
	case year < 50 || ahead && year < 80:
		return 2000 + year
	case !ahead && year >= 70:
		return 1900 + year
	}
	return 0
}
