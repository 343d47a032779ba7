package web

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// backup answers with a gzipped snapshot of the ledger.
func backup(t *leader.Term, _ *http.Request) (any, error) {
	var (
		snapshot *ledger.Snapshot
		err      error
	)
	t.Read(func(l *ledger.Ledger) { snapshot, err = l.Snapshot() })
	return content{"application/gzip", func(w io.Writer) error {
		zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
		return errors.Join(snapshot.Write(zip), zip.Close())
	}}, err
}

func (s *server) restore(t *leader.Term, r *http.Request) (any, error) {
	limit := backupsPerInstance * s.maxInstance
	return s.uploads.receive(r, limit, func(body io.Reader) (any, error) {
		saved, err := readBackup(body, limit)
		if err != nil {
			return nil, api.Refuse(fmt.Errorf("the backup cannot be read: %w", err))
		}
		return t.Restore(saved)
	})
}

// backupsPerInstance sets the limit on a backup's size, as sent and unpacked: this many times the limit on an instance.
const backupsPerInstance = 8

func readBackup(body io.Reader, limit int64) (*ledger.Ledger, error) {
	zip, err := gzip.NewReader(body)
	if err != nil {
		return nil, err
	}
	unpacked := http.MaxBytesReader(nil, zip, limit)
	saved, err := ledger.Read(unpacked)
	if err == nil {
		_, err = io.Copy(io.Discard, unpacked) // gzip verifies its checksum only at the end of the stream
	}
	return saved, err
}
