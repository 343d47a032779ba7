package transport

import (
	"context"
	"io"

	"github.com/muster/muster/internal/protocol"
)

// fragmentStore is a store for the proof of one piece of a certificate. The leader holds these chunks only in memory, under the
// piece's ticket, and does not enter them in the ledger.
type fragmentStore struct {
	Chunks
	ticket protocol.Hash
}

func (c fragmentStore) Put(chunk []byte) error {
	return c.paced(chunk, func() error {
		_, err := Deliveries.ask(c.Context, c.Conn, protocol.Delivery{Ticket: c.ticket, Chunk: chunk}, giveUp)
		return err
	})
}

// Deliver answers a request to prove a piece of a certificate. It sends the fragment's chunks, if there is a fragment, and then
// the last delivery, end, with the list of those chunks.
func Deliver(ctx context.Context, conn *Conn, end protocol.Delivery, fragment []byte) (err error) {
	if fragment != nil {
		end.Fragment, err = protocol.Put(fragmentStore{Chunks{ctx, conn}, end.Ticket}, func(w io.Writer) error {
			_, err := w.Write(fragment)
			return err
		})
	}
	if err == nil {
		_, err = Deliveries.ask(ctx, conn, end, giveUp)
	}
	return err
}
