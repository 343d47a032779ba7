package transport

import (
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/access"
)

// authenticator decides who may use the embedded server. The cluster's token may use every subject, and a worker's token only
// the subjects that workers need. Tokens of other roles are refused.
type authenticator struct{ access.Keys }

// Check is server.Authentication.
func (d authenticator) Check(client server.ClientAuthentication) bool {
	role := d.RoleOf(client.GetOpts().Token)
	if role == access.Worker {
		client.RegisterUser(&server.User{Username: string(role), Permissions: &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: []string{string(Sync), string(PutChunk), string(GetChunk), string(Deliveries), string(Heartbeats), string(Teams)}},
			Subscribe: &server.SubjectPermission{Allow: []string{string(Teams), string(Notices), calls + "*", nats.InboxPrefix + ">"}},
		}})
	}
	return role == access.Worker || role == access.Cluster
}
