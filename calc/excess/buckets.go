package excess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const bucketYears = 0.5

// Treasury is a bond of the currency's government.
type Treasury struct {
	ID       string  // for errors
	Value    float64 // market value on the previous month-end, in any one unit
	Duration float64
	Return   float64 // local total return
}

// Bucket is the value-weighted duration and return of the treasuries in half a year of duration.
type Bucket struct {
	Duration float64
	Return   float64
}

// Buckets is a currency's treasuries, grouped. Build it once a day; it is safe for concurrent use.
type Buckets struct {
	buckets []Bucket // by duration; never empty
}

// NewBuckets groups treasuries into half-years of duration, each including its lower bound.
func NewBuckets(treasuries []Treasury) (*Buckets, error) {
	for _, t := range treasuries {
		if t.Value < 0 || t.Duration < 0 || !isFinite(t.Value+t.Duration+t.Return) {
			return nil, fmt.Errorf("treasury %s: value %v and duration %v must be zero or more, and return %v a number",
				t.ID, t.Value, t.Duration, t.Return)
		}
	}
	number := func(t Treasury) float64 { return math.Floor(t.Duration / bucketYears) }
	sorted := slices.SortedStableFunc(slices.Values(treasuries), func(a, b Treasury) int { return cmp.Compare(number(a), number(b)) })
	var buckets []Bucket
	var sum Treasury
	for i, t := range sorted {
		sum.Value += t.Value
		sum.Duration += t.Value * t.Duration
		sum.Return += t.Value * t.Return
		if sum.Value > 0 && (i == len(sorted)-1 || number(sorted[i+1]) != number(t)) {
			buckets, sum = append(buckets, Bucket{Duration: sum.Duration / sum.Value, Return: sum.Return / sum.Value}), Treasury{}
		}
	}
	if len(buckets) == 0 {
		return nil, errors.New("there are no treasuries to match durations with")
	}
	return &Buckets{buckets: buckets}, nil
}

// Around returns the buckets on either side of a duration. Beyond the ends, both are the end one.
func (b *Buckets) Around(duration float64) (below, above Bucket) {
	i, _ := slices.BinarySearchFunc(b.buckets, duration, func(b Bucket, d float64) int { return cmp.Compare(b.Duration, d) })
	return b.buckets[max(i-1, 0)], b.buckets[min(i, len(b.buckets)-1)]
}

// Return returns what treasuries of a duration have earned: linear between the buckets around it.
func (b *Buckets) Return(duration float64) (float64, error) {
	if !isFinite(duration) {
		return 0, fmt.Errorf("duration %v must be a number", duration)
	}
	below, above := b.Around(duration)
	if below.Duration == above.Duration {
		return below.Return, nil
	}
	return below.Return + (above.Return-below.Return)*(duration-below.Duration)/(above.Duration-below.Duration), nil
}
