package lp

// lanes is the number of cells that the kernels take at a time. Rows are padded to a multiple of it.
const lanes = 8

// addScaledGo adds factor * source to row, and returns the squared length of the result.
func addScaledGo(row, source []float64, factor float64) float64 {
	var even, odd float64 // two sums, so that the additions overlap
	source = source[:len(row)]
	for k := 1; k < len(row); k += 2 {
		a, b := row[k-1]+factor*source[k-1], row[k]+factor*source[k]
		row[k-1], row[k] = a, b
		even += a * a
		odd += b * b
	}
	return even + odd
}

// eliminateGo adds factors[r] * pivotRow to each row r whose factor is not 0, and stores the row's new squared length in
// norms[r].
func eliminateGo(cells []float64, stride int, pivotRow, factors, norms []float64) {
	for r, factor := range factors {
		if factor != 0 {
			norms[r] = addScaledGo(cells[r*stride:][:len(pivotRow)], pivotRow, factor)
		}
	}
}
