package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"strings"
)

// Role is what a token may do.
type Role string

// The roles. A stranger has none.
const (
	Stranger Role = ""
	Cluster  Role = "cluster" // everything
	Submit   Role = "submit"  // reading, and adding and changing jobs
	Read     Role = "read"
	Worker   Role = "worker"
	Monitor  Role = "monitor" // the metrics and the scaling signal
)

// Derived lists the roles whose tokens are derived from the cluster's.
var Derived = []Role{Read, Submit, Worker, Monitor}

// TokenFor derives a role's token from the cluster's, by a plain hash that a Helm template can compute too. All but a
// monitor's begin with their role.
func (k Keys) TokenFor(role Role) string {
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte(string(role)+":"+k.Token)))
	if role == Monitor {
		return hash
	}
	return string(role) + "." + hash
}

// Claims returns the role that the token's form suggests.
func (k Keys) Claims() Role {
	for _, role := range Derived {
		if hash, has := strings.CutPrefix(k.Token, string(role)+"."); has && len(hash) == 2*sha256.Size {
			return role
		}
	}
	return Cluster
}

// RoleOf returns the role of a token that was presented. It compares in constant time. Without a token of its own, the
// cluster is everybody's.
func (k Keys) RoleOf(token string) Role {
	presented := Keys{Token: token}.Sign(nil)
	if k.Token == "" || hmac.Equal(presented, k.Sign(nil)) {
		return Cluster
	}
	for _, role := range Derived {
		if hmac.Equal(presented, Keys{Token: k.TokenFor(role)}.Sign(nil)) {
			return role
		}
	}
	return Stranger
}
