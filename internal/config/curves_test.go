package config

import (
	"strings"
	"testing"

	"monthend/calc/index"
)

const mirrorBlock = "[[index]]\nid = 'm'\ntype = 'mirror-futures'\nof = 'broad'\n"

func TestCurveSettingsAreInherited(t *testing.T) {
	c := parse(t, base+"duration = 'oad'\nexcess_return = true\nseries = ['USD', 'EUR-hedged']\n"+
		"[[index]]\nid = 'child'\nparent = 'broad'\nexcess_return = false\ncurve_analytics = true\n"+
		mirrorBlock+"futures = { A = 0, B = 3.5 }\n[[index]]\nid = 'h'\ntype = 'duration-hedged'\nmirror = 'm'\n")
	broad, child, mirror, hedged := c.Indices[0], c.Indices[1], c.Indices[2], c.Indices[3]
	equal(t, "excess returns", []index.ExcessMethod{broad.Excess, child.Excess}, []index.ExcessMethod{index.UsualMethods, ""})
	equal(t, "the child's measure", child.Duration, index.OAD)
	equal(t, "the mirror", *mirror.Mirror, index.MirrorRules{Contracts: map[string]float64{"A": 0, "B": 3.5}, Funding: index.Bill})
	equal(t, "the hedge's parts", hedged.Dependencies(), []string{"broad", "m", "broad"})
	equal(t, "its series", hedged.Series, broad.Series)
	equal(t, "its share", hedged.HedgePercent, 100)
}

func TestFaultsOfCurvesAndFutures(t *testing.T) {
	for content, want := range map[string]string{
		"excess_return = 'yes'":                                           `"yes" is not one of key-rates, duration-buckets`,
		mirrorBlock:                                                       "futures is missing",
		mirrorBlock + "futures = { A = 2 }":                               "starting from 0",
		mirrorBlock + "futures = { A = 0, B = 0 }":                        "A and B both stand for durations from 0 years",
		mirrorBlock + "futures = { A = 0 }\ninception = 2001-01-31":       "m cannot begin before broad",
		"[[index]]\nid = 'h'\ntype = 'duration-hedged'\nmirror = 'broad'": `broad is not of type "mirror-futures"`,
	} {
		if got := faults(t, base+content); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s\ngives %q, want %q", content, got, want)
		}
	}
}
