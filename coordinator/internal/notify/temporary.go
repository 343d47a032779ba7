package notify

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"strconv"
	"time"
)

// Temporary is the failure of a post that is worth repeating.
type Temporary struct {
	NotBefore time.Time // from the answer's Retry-After; zero without one
	message   string
}

func (t *Temporary) Error() string { return t.message }

// unanswered turns an error of the HTTP client into a message for the job's status. It quotes only errors of the network and of
// TLS. Other errors may quote what the host sent, and that may be an echo of the URL.
func unanswered(host string, err error) *Temporary {
	why := "gave no valid HTTP answer"
	if failure, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		why = fmt.Sprintf("has a certificate that is not accepted (%v)", failure.Err)
		if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); unknown {
			why += "; for a private CA, give the coordinators --notify-ca"
		}
	} else if failure, ok := errors.AsType[*net.OpError](err); ok {
		why = fmt.Sprintf("cannot be reached (%v)", failure.Err)
	} else if errors.Is(err, http.ErrSchemeMismatch) {
		why = "speaks plain HTTP, and the URL begins with https://"
	} else if os.IsTimeout(err) {
		why = fmt.Sprintf("did not answer within %v", timeout)
	}
	return &Temporary{message: host + " " + why}
}

// refusedForNow turns an answer such as 429 or 503 into an error, with the time that its Retry-After asks to wait for.
func refusedForNow(host string, answer *http.Response, now time.Time) *Temporary {
	refusal := &Temporary{message: fmt.Sprintf("%s answered %d", host, answer.StatusCode)}
	if wait := retryAfter(answer.Header, now); wait > 0 {
		refusal.NotBefore = now.Add(wait)
		refusal.message += ", and asks to wait until " + refusal.NotBefore.UTC().Format(time.RFC3339)
	}
	return refusal
}

// retryAfter returns the wait that an answer asks for, in seconds or as an HTTP date, or 0 if it asks for none. A date is
// measured from the answer's own Date, so that it does not matter whether the two machines' clocks agree.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) { // too large gives the largest
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		now = sent
	}
	return max(until.Sub(now), 0)
}
