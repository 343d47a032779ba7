package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"strings"
)

// Role says what the holder of a token may do.
type Role string

// The roles. Stranger is the role of a missing or wrong token.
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

// TokenFor derives a role's token from the cluster's token. The hash is the SHA-256 of "ROLE:TOKEN" in hex, which a Helm
// template can compute too. A monitor's token is the bare hash, and any other role's is "ROLE.HASH".
func (k Keys) TokenFor(role Role) string {
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte(string(role)+":"+k.Token)))
	if role == Monitor {
		return hash
	}
	return string(role) + "." + hash
}

// Claims returns the role that k.Token names in its prefix, without verifying it. A token without such a prefix, which
// includes a monitor's, gives Cluster.
func (k Keys) Claims() Role {
	for _, role := range Derived {
		if hash, has := strings.CutPrefix(k.Token, string(role)+"."); has && len(hash) == 2*sha256.Size {
			return role
		}
	}
	return Cluster
}

// RoleOf returns the role of a token that a caller presented, where k.Token is the cluster's token. It compares in constant
// time. If the cluster has no token, every caller has the role Cluster.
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
