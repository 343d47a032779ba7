//go:build !amd64 || purego

package lp

func addScaled(row, source []float64, factor float64) float64 {
	return addScaledGo(row, source, factor)
}

func eliminate(cells []float64, stride int, pivotRow, factors, norms []float64) {
	eliminateGo(cells, stride, pivotRow, factors, norms)
}
