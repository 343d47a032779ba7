//go:build !purego

package lp

import "golang.org/x/sys/cpu"

var hasAVX2, hasAVX512 = cpu.X86.HasAVX2 && cpu.X86.HasFMA, cpu.X86.HasAVX512F

func addScaled(row, source []float64, factor float64) float64 {
	if hasAVX2 && len(row) > 0 {
		return addScaledAVX2(row, source[:len(row)], factor)
	}
	return addScaledGo(row, source, factor)
}

func eliminate(cells []float64, stride int, pivotRow, factors, norms []float64) {
	switch cells, norms = cells[:len(factors)*stride], norms[:len(factors)]; {
	case hasAVX512:
		eliminateAVX512(cells, stride, pivotRow, factors, norms)
	case hasAVX2:
		eliminateAVX2(cells, stride, pivotRow, factors, norms)
	default:
		eliminateGo(cells, stride, pivotRow, factors, norms)
	}
}

//go:noescape
func addScaledAVX2(row, source []float64, factor float64) float64

//go:noescape
func eliminateAVX2(cells []float64, stride int, pivotRow, factors, norms []float64)

//go:noescape
func eliminateAVX512(cells []float64, stride int, pivotRow, factors, norms []float64)
