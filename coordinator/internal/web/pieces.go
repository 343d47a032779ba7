package web

import (
	"io"
	"net/http"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/internal/api"
)

func getQuestion(t *leader.Term, r *http.Request) (any, error) { return t.Asked(r.PathValue("id")) }

func postPiece(t *leader.Term, r *http.Request) (any, error) {
	const largest = 2 << 20 // a piece holds only one path of the search tree, so it is small
	piece, err := io.ReadAll(io.LimitReader(r.Body, largest+1))
	if err != nil || len(piece) == 0 || len(piece) > largest {
		return nil, api.Errorf(http.StatusBadRequest, "the body must be a piece of a certificate, of at most %d MiB, as muster result --certificate sends", largest>>20)
	}
	return t.Prove(r.Context(), r.PathValue("id"), piece)
}
