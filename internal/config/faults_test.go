package config

import (
	"strings"
	"testing"
)

func faults(t *testing.T, content string) []string {
	t.Helper()
	_, err := Parse("m.toml", []byte(content))
	if err == nil {
		t.Fatalf("accepted:\n%s", content)
	}
	return strings.Split(err.Error(), "\n")
}

func TestEachFaultIsReportedOnceWithItsLine(t *testing.T) {
	const rules, next, publication = base + "[index.rules]\n", base + "[[index]]\n", base + "[[publication]]\nid = 'p'\n"
	for _, test := range []struct{ content, want string }{
		{base + "name = ", "5: not valid TOML"},
		{base + "id = 'again'", "5: not valid TOML"},
		{"\nmax_stale = 101", "2: max_stale: must be a percentage from 0 to 100, not 101"},
		{"outlier_move = inf", "1: outlier_move: must be above zero"},
		{"database = 3", "1: database: must be text in quotes, not a number"},
		{"\n[[indx]]\nid = 'a'", `2: indx: unknown key; did you mean "index"?`},
		{"\n[index]\nid = 'a'", "2: index: must be headed [[index]]"},
		{base + "max_stale = 1", "5: index.max_stale: unknown key here; max_stale belongs at the top level"},
		{base + "nmae = 'x'", `5: index.nmae: unknown key; did you mean "name"?`},
		{base + "name = ' '", "5: index.name: must not be blank"},
		{base + "calendar = []", "5: index.calendar: the list is empty"},
		{base + "series = 'USD'", "5: index.series: must be a list"},
		{base + "series = [\n'USD',\n'USD-hedge',\n]", `7: index.series: "USD-hedge" is not a series`},
		{base + "series = ['USD',\n'USD']", `6: index.series: "USD" is listed twice`},
		{base + "hedge_method = 'full'", `5: index.hedge_method: "full" is not one of prorated, market, current-value`},
		{base + "float_adjusted = 'yes'", "5: index.float_adjusted: must be true or false, not text"},
		{base + "parent = 'broad'", "5: index.parent: these indices form a cycle: broad -> broad"},
		{base + "rules = { min_years = 1, max_year = 2 }", `5: index.rules.max_year: unknown key; did you mean "max_years"?`},
		{base + "rules = 3", "5: index.rules: must be a table, not a number"},
		{rules + "currency = ['USX']", `6: index.rules.currency: "USX" is not a known currency`},
		{rules + "coupon_type = ['fix']", `6: index.rules.coupon_type: "fix"`},
		{rules + "worst_rating = 'Baa4'", `6: index.rules.worst_rating: "Baa4"`},
		{rules + "worst_rating = 'Baa3'\nbest_rating = 'Ba1'", "7: index.rules.best_rating: Ba1 is worse than worst_rating, Baa3"},
		{rules + "max_years = 3\nmin_years = 3", "7: index.rules.min_years: 3 is not below max_years"},
		{rules + "max_years = 0", "6: index.rules.max_years: must be above zero"},
		{rules + "min_years = 1.1", "6: index.rules.min_years: 1.1 years is not a whole number of months"},
		{rules + "min_years = nan", "6: index.rules.min_years: must be from 0 to 1000"},
		{rules + "[index.rules.min_amount]\nEUR = 1\nUSD = -1", "8: index.rules.min_amount.USD: must be zero or more"},
		{rules + "min_amount = { XXY = 1 }", `6: index.rules.min_amount.XXY: "XXY" is not a known currency`},
		{rules + "min_amount = { USD = 1, usd = 2 }", "6: index.rules.min_amount.usd: USD is given twice"},
		{rules + "[[index]]\nid = 'b'\nparent = 'broad'\n[index.rules]\nzzz = 1", "10: index.rules.zzz: unknown key"},
		{next + "parent = 'broad'", "5: index: id is missing"},
		{next + "id = 'b'\ncurrency = 'USD'", "5: index: inception is missing"},
		{next + "id = 'b'\nparent = 'broad'\ninception = 2024-01-31T00:00:00", "8: index.inception: must be a date"},
		{next + "id = 'b'\nparent = 'braod'", `7: index.parent: no index has the id "braod"; did you mean "broad"?`},
		{next + "id = 'broad'\nparent = 'broad'", `6: index.id: "broad" is the id of an earlier block`},
		{next + "id = 'Broad'\nparent = 'broad'", `6: index.id: "Broad" differs only in case`},
		{next + "id = '../b'\nparent = 'broad'", `6: index.id: "../b" is not safe in a file name`},
		{next + "id = 'a'\nparent = 'b'\n[[index]]\nid = 'b'\nparent = 'a'", "10: index.parent: these indices form a cycle: a -> b -> a"},
		{publication + "indices = ['none']", `7: publication.indices: no index has the id "none"`},
		{publication + "reports = ['return']", `7: publication.reports: "return"`},
		{publication + "formats = ['pdf']", `7: publication.formats: "pdf"`},
		{"publication = [\n{ id = 'p' },\n{ title = 'q' },\n]", "3: publication: id is missing"},
	} {
		if got := faults(t, test.content); len(got) != 1 || !strings.HasPrefix(got[0], "m.toml:"+test.want) {
			t.Errorf("%s\n got %q\nwant %q", test.content, got, test.want)
		}
	}
}

func TestAllFaultsComeInFileOrder(t *testing.T) {
	equal(t, "faults", faults(t, "zzz = 1\n"+base+"duration = 3\nyyy = 2\n[[publication]]"), []string{
		"m.toml:1: zzz: unknown key",
		"m.toml:6: index.duration: must be text in quotes, not a number",
		"m.toml:7: index.yyy: unknown key",
		"m.toml:8: publication: id is missing",
	})
}

func TestFaultsPastTheLimitAreCounted(t *testing.T) {
	got := faults(t, strings.Repeat("[[publication]]\n", maxFaults+7))
	equal(t, "the end", got[maxFaults:], []string{"m.toml: and 7 more"})
}
