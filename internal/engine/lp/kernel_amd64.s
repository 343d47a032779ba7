//go:build !purego

#include "textflag.h"

// UPDATE adds Y0 times the CX cells at SI to those at DI, and leaves their squared length in X1.
// CX is a positive multiple of 8.
#define UPDATE \
	VXORPD       Y1, Y1, Y1;           \
	VXORPD       Y2, Y2, Y2;           \
	XORQ         AX, AX;               \
cells:                                 \
	VMOVUPD      (DI)(AX*8), Y3;       \
	VMOVUPD      32(DI)(AX*8), Y4;     \
	VFMADD231PD  (SI)(AX*8), Y0, Y3;   \
	VFMADD231PD  32(SI)(AX*8), Y0, Y4; \
	VMOVUPD      Y3, (DI)(AX*8);       \
	VMOVUPD      Y4, 32(DI)(AX*8);     \
	VFMADD231PD  Y3, Y3, Y1;           \
	VFMADD231PD  Y4, Y4, Y2;           \
	ADDQ         $8, AX;               \
	CMPQ         AX, CX;               \
	JLT          cells;                \
	VADDPD       Y2, Y1, Y1;           \
	VEXTRACTF128 $1, Y1, X2;           \
	VADDPD       X2, X1, X1;           \
	VHADDPD      X1, X1, X1

// func addScaledAVX2(row, source []float64, factor float64) float64
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-64
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), CX
	MOVQ         source_base+24(FP), SI
	VBROADCASTSD factor+48(FP), Y0
	UPDATE
	VMOVSD       X1, ret+56(FP)
	VZEROUPPER
	RET

// func eliminateAVX2(cells []float64, stride int, pivotRow, factors, norms []float64)
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-104
	MOVQ cells_base+0(FP), DI
	MOVQ stride+24(FP), R8
	MOVQ pivotRow_base+32(FP), SI
	MOVQ pivotRow_len+40(FP), CX
	MOVQ factors_base+56(FP), R9
	MOVQ factors_len+64(FP), R10
	MOVQ norms_base+80(FP), R11
	XORQ BX, BX
	JMP  test

row:
	MOVQ         (R9)(BX*8), DX
	SHLQ         $1, DX          // drop the sign, so that -0 is 0
	JZ           next
	VBROADCASTSD (R9)(BX*8), Y0
	UPDATE
	VMOVSD       X1, (R11)(BX*8)

next:
	LEAQ (DI)(R8*8), DI
	INCQ BX

test:
	CMPQ BX, R10
	JLT  row
	VZEROUPPER
	RET
