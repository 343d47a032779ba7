package transport

import (
	"context"
	"io"

	"github.com/muster/muster/internal/protocol"
)

// courier is a store whose chunks go to an errand, which the leader holds only in memory.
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

// Deliver sends the end of an errand, after any fragment.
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
