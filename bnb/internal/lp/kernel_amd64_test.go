//go:build !purego

package lp

import "testing"

func TestTheNarrowerKernelAgreesToo(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestKernelAgreesWithItsTwin(t)
}
