package main

// The container image holds only the binary, and so has no CA certificates. This import compiles Mozilla's roots in, and Go
// uses them wherever the system has none: for an https:// notice, and for --nats-ca system.
import _ "golang.org/x/crypto/x509roots/fallback"
