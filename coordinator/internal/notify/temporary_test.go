package notify

import (
	"net/http"
	"testing"
	"time"
)

func TestRetryAfterInEachForm(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	in := func(d time.Duration) string { return now.Add(d).Format(http.TimeFormat) }
	for _, c := range []struct {
		value, date string
		want        time.Duration
	}{
		{"120", "", 2 * time.Minute}, {in(time.Hour), "", time.Hour}, {in(time.Hour), in(50 * time.Minute), 10 * time.Minute},
		{in(-time.Hour), "", 0}, {"", "", 0}, {"-5", "", 0}, {"soon", "", 0}, {"99999999999999999999999", "", (1<<32 - 1) * time.Second},
	} {
		if got := retryAfter(http.Header{"Retry-After": {c.value}, "Date": {c.date}}, now); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
