package rating

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func parse(t *testing.T, text string) Rating {
	t.Helper()
	r, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestScale(t *testing.T) {
	moodys := strings.Fields("Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C D NR")
	letters := strings.Fields("AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C D NR")
	categories := strings.Fields("Aaa Aa Aa Aa A A A Baa Baa Baa Ba Ba Ba B B B Caa Caa Caa Ca C D NR")
	toDBRS := strings.NewReplacer("+", " (high)", "-", " (low)")
	for i, name := range moodys {
		for _, text := range []string{name, strings.ToUpper(name), letters[i], toDBRS.Replace(letters[i])} {
			if r := parse(t, text); r.Score() != float64(i+2) || r.String() != name || r.Category() != categories[i] {
				t.Errorf("%s is %s in %s with score %v, want %s in %s with %d", text, r, r.Category(), r.Score(), name, categories[i], i+2)
			}
		}
	}
}

func TestOtherSpellings(t *testing.T) {
	for text, want := range map[string]Rating{
		"SD": Default, "RD": Default, "WR": NotRated, "WD": NotRated, " aaa ": Best,
		"Baa3": LowestInvestmentGrade, "BBB(Low)": LowestInvestmentGrade, "CC (high)": 21, "C (low)": 22,
	} {
		if got := parse(t, text); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"", "Aa", "Baa", "Baa4", "AAA+", "A-1", "P-1", "BBB +", "5"} {
		if r, err := Parse(text); err == nil {
			t.Errorf("%q is %s, want an error", text, r)
		}
	}
}

func TestAbsentCountsAsNotRated(t *testing.T) {
	for _, r := range []Rating{0, 1, 25} {
		if r.String() != "NR" || r.Category() != "NR" || r.Score() != 24 || Index(r) != NotRated {
			t.Errorf("Rating(%d) is %s with score %v", r, r, r.Score())
		}
	}
}

func TestText(t *testing.T) {
	ratings, want := []Rating{0, Best, 9, NotRated}, `["","Aaa","Baa1","NR"]`
	if text, err := json.Marshal(ratings); err != nil || string(text) != want {
		t.Errorf("got %s, %v; want %s", text, err, want)
	}
	var back []Rating
	if err := json.Unmarshal([]byte(want), &back); err != nil || !slices.Equal(back, ratings) {
		t.Errorf("got %v, %v; want %v", back, err, ratings)
	}
	if err := json.Unmarshal([]byte(`["Z"]`), &back); err == nil {
		t.Error("Z was read as a rating")
	}
}

func TestIndex(t *testing.T) {
	for agencies, want := range map[string]string{
		"Ba3 BBB- BB": "Ba2", "Ba1 BBB BBB+": "Baa2", "A3 BBB+ NR": "Baa1", // published examples
		"": "NR", "NR WR": "NR", "NR A NR": "A2", "Caa1 D": "D", "Caa1 D CCC": "Caa2", "A1 A+ BBB": "A1",
		"Aaa AA A BBB": "A2", "Aaa AAA AAA D": "Aaa", "Aaa AAA D D": "D", "Aaa AA NR BBB": "Aa2",
	} {
		ratings := []Rating{0}
		for _, text := range strings.Fields(agencies) {
			ratings = append(ratings, parse(t, text))
		}
		for range 2 {
			if got := Index(ratings...); got.String() != want {
				t.Errorf("Index(%v) = %s, want %s", ratings, got, want)
			}
			slices.Reverse(ratings)
		}
	}
}

func TestIndexDoesNotAllocate(t *testing.T) {
	if n := testing.AllocsPerRun(10, func() { Index(3, 5, 0, 9) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
