package transport

import "github.com/muster/muster/internal/access"

// Credentials admit a process to a cluster. It is the same type as client.Credentials, where its fields are described.
type Credentials = access.Credentials
