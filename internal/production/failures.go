package production

import (
	"errors"
	"fmt"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
)

// NotReadyError says that a day cannot be calculated until more data is loaded.
type NotReadyError struct {
	Date    dates.Date
	Missing []string
}

func (e *NotReadyError) Error() string { return cannotCalculate(e.Date, e.Missing) }

func cannotCalculate(date dates.Date, causes []string) string {
	const limit = 20
	if len(causes) > limit {
		causes = append(causes[:limit:limit], fmt.Sprintf("and %d more", len(causes)-limit))
	}
	return fmt.Sprintf("cannot calculate %s:\n  %s", date, strings.Join(causes, "\n  "))
}

// failures gathers the indices' errors by cause, so that a missing rate is named once however many need it.
type failures struct {
	causes  []string
	indices map[string][]string
	faulty  bool // some cause is not just missing data
}

func (f *failures) add(id string, err error) {
	if err == nil {
		return
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			f.add(id, part)
		}
		return
	}
	if f.indices == nil {
		f.indices = map[string][]string{}
	}
	cause := err.Error()
	if f.indices[cause] == nil {
		f.causes = append(f.causes, cause)
	}
	f.indices[cause] = append(f.indices[cause], id)
	var rate *fx.MissingError
	var other *index.MissingError
	f.faulty = f.faulty || !errors.As(err, &rate) && !errors.As(err, &other)
}

func (f *failures) err(date dates.Date) error {
	if len(f.causes) == 0 {
		return nil
	}
	lines := make([]string, len(f.causes))
	for i, cause := range f.causes {
		lines[i] = fmt.Sprintf("%s (index %s)", cause, someOf(f.indices[cause], 3))
	}
	if f.faulty {
		return errors.New(cannotCalculate(date, lines))
	}
	return &NotReadyError{date, lines}
}
